#pragma once

#include <functional>
#include <glm/ext/vector_float2.hpp>
#include <string>

#include "app/presenter/presenter.h"

struct GLFWwindow;

namespace nearwalk {

/// A GLFW window with an OpenGL 3.3 context and Dear ImGui. Positions and sizes are in the framebuffer's pixels.
class LectureWindow {
 public:
  /// With no display, no such monitor or no OpenGL 3.3, it is an InputError.
  explicit LectureWindow(const Presentation& presentation);
  ~LectureWindow();
  LectureWindow(const LectureWindow&) = delete;
  LectureWindow& operator=(const LectureWindow&) = delete;

  /// Takes in what the user did, after waiting for it, or for wake(), for up to so many seconds.
  void take_events(double seconds);
  /// From any thread.
  static void wake();
  [[nodiscard]] bool open() const;
  void close();
  [[nodiscard]] glm::vec2 size() const;
  void set_title(const std::string& title);

  /// Begins ImGui's frame, with Inter at this size; end_frame() draws it and shows all.
  void begin_frame(float font_size);
  void end_frame();

  /// Gives GLFW's code of the American key with the same letter or symbol, whatever the keyboard's layout.
  std::function<void(int key, bool shift)> on_key;
  std::function<void(glm::vec2 at, bool down, bool shift)> on_button;
  std::function<void(glm::vec2 at)> on_move;
  std::function<void(glm::vec2 at, double notches)> on_wheel;

 private:
  void listen();
  [[nodiscard]] glm::vec2 cursor() const;

  GLFWwindow* window_ = nullptr;
  float font_size_ = 0;
  double frame_began_ = 0;
  bool pressed_ = false;  ///< Since the last frame.
  std::string title_;
};

}  // namespace nearwalk
