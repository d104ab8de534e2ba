#include "app/presenter/lecture_window.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fontconfig/fontconfig.h>
#include <imgui.h>

#include <memory>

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

}  // namespace

LectureWindow::LectureWindow(const Presentation& presentation) {
  if (glfwInit() == GLFW_FALSE) refuse_window("There is no display to open a window on.");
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
  if (presentation.windowed) {
    window_ =
        glfwCreateWindow(presentation.windowed->first, presentation.windowed->second, "Nearwalk", nullptr, nullptr);
  } else {
    GLFWmonitor* monitor = monitors[presentation.monitor];
    const GLFWvidmode* mode = glfwGetVideoMode(monitor);
    glfwWindowHint(GLFW_REFRESH_RATE, mode->refreshRate);
    window_ = glfwCreateWindow(mode->width, mode->height, "Nearwalk", monitor, nullptr);
  }
  if (window_ == nullptr) refuse_window("The presenter needs OpenGL 3.3, which this display does not offer.");
  glfwMakeContextCurrent(window_);
  glfwSwapInterval(1);
  listen();
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplGlfw_InitForOpenGL(window_, true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

LectureWindow::~LectureWindow() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

void LectureWindow::listen() {
  glfwSetWindowUserPointer(window_, this);
  glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int scancode, int action, int modifiers) {
    // GLFW numbers keys by their place on an American keyboard; a letter should be the one printed on it.
    const char* name = key < GLFW_KEY_ESCAPE && key != GLFW_KEY_UNKNOWN ? glfwGetKeyName(key, scancode) : nullptr;
    if (name != nullptr && name[0] >= 'a' && name[0] <= 'z') key = GLFW_KEY_A + (name[0] - 'a');
    if (action != GLFW_RELEASE) owner_of(window).on_key(key, (modifiers & GLFW_MOD_SHIFT) != 0);
  });
  glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int modifiers) {
    if (button == GLFW_MOUSE_BUTTON_LEFT)
      owner_of(window).on_button(owner_of(window).cursor(), action == GLFW_PRESS, (modifiers & GLFW_MOD_SHIFT) != 0);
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
  if (std::exchange(font_size_, font_size) != font_size) {
    static constexpr ImWchar latin_and_greek[] = {0x20, 0xFF, 0x391, 0x3C9, 0};
    const std::string file = font_file();
    io.Fonts->Clear();
    if (file.empty() || io.Fonts->AddFontFromFileTTF(file.c_str(), font_size, nullptr, latin_and_greek) == nullptr)
      io.Fonts->AddFontDefault();
    ImGui_ImplOpenGL3_DestroyDeviceObjects();
  }
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  io.DisplaySize = {size().x, size().y};
  io.DisplayFramebufferScale = {1, 1};
  io.MousePos = {cursor().x, cursor().y};
  ImGui::NewFrame();
}

void LectureWindow::end_frame() {
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
  glfwSwapBuffers(window_);
}

}  // namespace nearwalk
