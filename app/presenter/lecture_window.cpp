#include "app/presenter/lecture_window.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <fontconfig/fontconfig.h>
#include <imgui.h>
#include <imgui_impl_opengl3.h>

#include <QtGlobal>
#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

namespace nearwalk {
namespace {

[[noreturn]] void refuse_window(std::string_view cause) {
  glfwTerminate();
  throw InputError("{} `nearwalk present -o slides.pdf` and `nearwalk figure` need no display and no OpenGL.", cause);
}

/// The file of the usual typeface, or of what the system offers in its place.
std::string font_file() {
  using Pattern = std::unique_ptr<FcPattern, void (*)(FcPattern*)>;
  const std::string name = fmt::format("{},sans-serif:regular", default_font_family);
  const Pattern wanted(FcNameParse(reinterpret_cast<const FcChar8*>(name.c_str())), FcPatternDestroy);
  FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
  FcDefaultSubstitute(wanted.get());
  FcResult result{};
  const Pattern found(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
  FcChar8* file = nullptr;
  return found && FcPatternGetString(found.get(), FC_FILE, 0, &file) == FcResultMatch
             ? reinterpret_cast<const char*>(file)
             : "";
}

LectureWindow& owner_of(GLFWwindow* window) { return *static_cast<LectureWindow*>(glfwGetWindowUserPointer(window)); }

/// GLFW numbers keys by their place on an American keyboard. This gives the key of the letter that is printed on it, or
/// GLFW_KEY_UNKNOWN for one that has a symbol. In another alphabet the place counts, as the Latin letter is printed
/// too.
int key_as_printed(GLFWwindow* window, int key, int scancode) {
  if (key == GLFW_KEY_SPACE || (key >= GLFW_KEY_ESCAPE && key < GLFW_KEY_KP_0)) return key;
  const bool alt_gr = glfwGetKey(window, GLFW_KEY_RIGHT_ALT) == GLFW_PRESS;
  const char* name = key == GLFW_KEY_UNKNOWN || alt_gr ? nullptr : glfwGetKeyName(key, scancode);
  if (name == nullptr) return GLFW_KEY_UNKNOWN;
  if (name[0] >= 'a' && name[0] <= 'z') return GLFW_KEY_A + (name[0] - 'a');
  const bool beyond_latin = static_cast<unsigned char>(name[0]) >= 0xCE;  // In UTF-8, Greek and all that follows it.
  return beyond_latin && key >= GLFW_KEY_A && key <= GLFW_KEY_Z ? key : GLFW_KEY_UNKNOWN;
}

/// Symbols are known by what was typed, since a layout may put them behind Shift or AltGr.
int key_of_symbol(unsigned symbol) {
  if (symbol == '+') return GLFW_KEY_EQUAL;
  // GLFW's numbers for these keys are their ASCII codes.
  return symbol < 128 && std::string_view(",.[]-=").find(static_cast<char>(symbol)) != std::string_view::npos
             ? static_cast<int>(symbol)
             : GLFW_KEY_UNKNOWN;
}

// ImGui's own back end for GLFW would report the mouse in the window's units, which are not pixels on a scaled screen.
#if IMGUI_VERSION_NUM >= 18700
void tell_imgui_of_mouse(glm::vec2 at) { ImGui::GetIO().AddMousePosEvent(at.x, at.y); }
void tell_imgui_of_button(bool down) { ImGui::GetIO().AddMouseButtonEvent(0, down); }
#else
void tell_imgui_of_mouse(glm::vec2 at) { ImGui::GetIO().MousePos = {at.x, at.y}; }
void tell_imgui_of_button(bool down) { ImGui::GetIO().MouseDown[0] = down; }
#endif

void load_imgui_font(float size) {
  static constexpr ImWchar latin_and_greek[] = {0x20, 0xFF, 0x391, 0x3C9, 0};
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
#if IMGUI_VERSION_NUM >= 19200
  ImGui::GetStyle().FontSizeBase = size;  // From here on ImGui draws a font at any size.
  if (!fonts.Fonts.empty()) return;
#else
  fonts.Clear();
  ImGui_ImplOpenGL3_DestroyDeviceObjects();
#endif
  const std::string file = font_file();
  if (file.empty() || fonts.AddFontFromFileTTF(file.c_str(), size, nullptr, latin_and_greek) == nullptr)
    fonts.AddFontDefault();
}

}  // namespace

LectureWindow::LectureWindow(const Presentation& presentation) {
  if (glfwInit() == GLFW_FALSE) {
    const bool needs_xwayland =
        !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") && std::strstr(glfwGetVersionString(), "Wayland") == nullptr;
    refuse_window(needs_xwayland ? "This GLFW needs XWayland. Start that, or install libglfw3-wayland."
                                 : "There is no display to open a window on.");
  }
  int count = 0;
  GLFWmonitor** monitors = glfwGetMonitors(&count);
  if (!presentation.windowed && presentation.monitor >= static_cast<std::size_t>(count)) {
    glfwTerminate();
    throw InputError("--monitor {} is not connected: this display has {}.", presentation.monitor + 1, count);
  }
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);  // The lecturer may click on the other screen.
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "nearwalk");
#ifdef GLFW_WAYLAND_APP_ID
  glfwWindowHintString(GLFW_WAYLAND_APP_ID, "nearwalk");
#endif
  if (presentation.windowed) {
    window_ =
        glfwCreateWindow(presentation.windowed->first, presentation.windowed->second, "Nearwalk", nullptr, nullptr);
  } else {
    GLFWmonitor* monitor = monitors[presentation.monitor];
    const GLFWvidmode* mode = glfwGetVideoMode(monitor);
    glfwWindowHint(GLFW_REFRESH_RATE, mode->refreshRate);
    float scale = 1;
#ifdef GLFW_PLATFORM_WAYLAND
    // There a mode is in pixels and a window is not, and one that is larger than the screen is an error.
    if (glfwGetPlatform() == GLFW_PLATFORM_WAYLAND) glfwGetMonitorContentScale(monitor, &scale, nullptr);
#endif
    const int whole_scale = std::max(1, static_cast<int>(scale));
    window_ = glfwCreateWindow(mode->width / whole_scale, mode->height / whole_scale, "Nearwalk", monitor, nullptr);
  }
  if (window_ == nullptr) refuse_window("The presenter needs OpenGL 3.3, which this display does not offer.");
  glfwMakeContextCurrent(window_);
  glfwSwapInterval(1);
  listen();
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

LectureWindow::~LectureWindow() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

void LectureWindow::listen() {
  glfwSetWindowUserPointer(window_, this);
  glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int scancode, int action, int modifiers) {
    if (action == GLFW_RELEASE) return;
    if (const int printed = key_as_printed(window, key, scancode); printed != GLFW_KEY_UNKNOWN)
      owner_of(window).on_key(printed, (modifiers & GLFW_MOD_SHIFT) != 0);
  });
  glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned symbol) {
    if (const int key = key_of_symbol(symbol); key != GLFW_KEY_UNKNOWN) owner_of(window).on_key(key, false);
  });
  glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int modifiers) {
    if (button != GLFW_MOUSE_BUTTON_LEFT) return;
    LectureWindow& owner = owner_of(window);
    owner.pressed_ = owner.pressed_ || action == GLFW_PRESS;
    owner.on_button(owner.cursor(), action == GLFW_PRESS, (modifiers & GLFW_MOD_SHIFT) != 0);
  });
  glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double /*x*/, double /*y*/) {
    owner_of(window).on_move(owner_of(window).cursor());
  });
  glfwSetScrollCallback(window_, [](GLFWwindow* window, double /*across*/, double notches) {
    owner_of(window).on_wheel(owner_of(window).cursor(), notches);
  });
}

glm::vec2 LectureWindow::cursor() const {
  double x = 0;
  double y = 0;
  int width = 1;
  glfwGetCursorPos(window_, &x, &y);
  glfwGetWindowSize(window_, &width, nullptr);
  return glm::vec2(x, y) * (size().x / static_cast<float>(std::max(width, 1)));
}

glm::vec2 LectureWindow::size() const {
  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_, &width, &height);
  return {std::max(width, 64), std::max(height, 64)};
}

void LectureWindow::take_events(double seconds) { seconds > 0 ? glfwWaitEventsTimeout(seconds) : glfwPollEvents(); }
void LectureWindow::wake() { glfwPostEmptyEvent(); }
bool LectureWindow::open() const { return glfwWindowShouldClose(window_) == GLFW_FALSE; }
void LectureWindow::close() { glfwSetWindowShouldClose(window_, GLFW_TRUE); }

void LectureWindow::set_title(const std::string& title) {
  if (std::exchange(title_, title) != title) glfwSetWindowTitle(window_, title.c_str());
}

void LectureWindow::begin_frame(float font_size) {
  ImGuiIO& io = ImGui::GetIO();
  if (std::exchange(font_size_, font_size) != font_size) load_imgui_font(font_size);
  ImGui_ImplOpenGL3_NewFrame();
  io.DisplaySize = {size().x, size().y};
  const double now = glfwGetTime();
  io.DeltaTime = std::max(1e-4F, static_cast<float>(now - std::exchange(frame_began_, now)));
  tell_imgui_of_mouse(cursor());
  // A click that ended within one frame counts too.
  tell_imgui_of_button(std::exchange(pressed_, false) ||
                       glfwGetMouseButton(window_, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS);
  ImGui::NewFrame();
}

void LectureWindow::end_frame() {
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
  glfwSwapBuffers(window_);
}

}  // namespace nearwalk
