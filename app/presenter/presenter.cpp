#include "app/presenter/presenter.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include <cmath>

#include "app/lesson/lesson_player.h"
#include "app/lesson/student_walk.h"
#include "app/presenter/lecture_window.h"
#include "app/presenter/slide_canvas.h"
#include "app/session/pointer.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

constexpr std::string_view presenter_keys = R"(Page Down, →: next slide
Page Up, ←: the one before
Space: play or pause
Comma, full stop: a step back, on
Tab: choose a slider
− and +: move it
N, M: next query, next miss
R: reset the slide
Y: try it yourself
C: pseudocode
G: the slider's curves
F: follow the search
T: white theme
B: black screen
Esc: leave)";

class Presenter {
 public:
  explicit Presenter(const Presentation& presentation) : window_(presentation) {
    session_.viewer.set_theme(presentation.theme);
    player_.set_lesson(presentation.lesson, 0);
    player_.on_change = [this] { text_is_old_ = true; };
    walk_.on_change = [this] {
      text_is_old_ = true;
      pointer_.on_pick =
          walk_.active() ? std::function<void(NodeId)>([this](NodeId node) { walk_.hop(node); }) : nullptr;
    };
    subscription_ = session_.events.subscribe([this](unsigned changes) {
      text_is_old_ = text_is_old_ || (changes & ~(change::playhead | change::view | change::backdrop)) != 0;
    });
    window_.on_key = [this](int key, bool shift) { take_key(key, shift); };
    window_.on_button = [this](glm::vec2 at, bool down, bool shift) { take_button(at, down, shift); };
    window_.on_move = [this](glm::vec2 at) { scrubbing_ ? scrub(at) : pointer_.drag(at); };
    window_.on_wheel = [this](glm::vec2 at, double notches) { pointer_.zoom(std::pow(1.25, notches), at); };
    session_.viewer.set_surface(layout().surface());
    go_to(presentation.first_slide);
  }

  void run(const std::stop_token& stop) {
    const std::stop_callback on_stop(stop, LectureWindow::wake);
    while (window_.open() && !stop.stop_requested()) {
      const double began = glfwGetTime();
      const bool was_moving = session_.playback.moving();
      session_.events.poll();
      draw();
      // ImGui sees a click one frame late, so after anything has happened there is one more frame before the wait.
      const bool settled = !session_.playback.moving() && !std::exchange(stirred_, false);
      window_.take_events(settled ? 3600 : 1.0 / 60 - (glfwGetTime() - began));
      stirred_ = stirred_ || settled;
      if (was_moving) session_.playback.advance(std::min(0.25, glfwGetTime() - began));
    }
  }

 private:
  [[nodiscard]] SlideLayout layout() const {
    return {{window_.size().x, window_.size().y},
            session_.viewer.shown().searches.size(),
            player_.slide()->sliders.size(),
            session_.viewer.theme().kind};
  }

  [[nodiscard]] std::string line_below() const {
    if (session_.events.notice().kind == Notice::Kind::error && !session_.events.notice().text.empty())
      return session_.events.notice().text;
    if (const auto activity = session_.activity(); activity && session_.searching())
      return fmt::format("{}… {:.0f}%", activity->activity, 100 * activity->share);
    if (!session_.events.notice().text.empty()) return session_.events.notice().text;
    return step_sentence(session_.viewer.shown());
  }

  void refresh_text(const SlideLayout& at) {
    const Slide& slide = *player_.slide();
    ShownScene shown = session_.viewer.shown();
    SlideText text{
        slide.title,
        fmt::format("{} of {} · {}", player_.position() + 1, player_.lesson().slides.size(),
                    player_.altered()                                         ? "changed: R resets the slide"
                    : player_.position() + 1 < player_.lesson().slides.size() ? "→ goes on · H shows the keys"
                                                                              : "Esc leaves · H shows the keys"),
        helping_         ? std::string(presenter_keys)
        : walk_.active() ? walk_.verdict()
                         : player_.caption(),
        line_below(), legend_of(session_.viewer.frame().pictures())};
    if (!helping_ && session_.viewer.ready() && !charting_ && (slide.aside == Aside::code) != code_switched_)
      text.code = pseudocode_of(shown);
    const bool same = text.step == text_.step && text.code == text_.code && text.legend == text_.legend &&
                      window_.size() == text_size_;
    if (same && !text_is_old_) return;
    shown.playhead = std::ceil(shown.playhead);
    if (!helping_)
      text.chart =
          aside_chart(slide.aside == Aside::code || slide.aside == Aside::response ? Aside::distance : slide.aside,
                      shown, session_.statistics.evaluation().get(), session_.statistics.trials());
    if (!helping_ && charting_) text.response = session_.response.charts(session_.request.in_force());
    text_ = std::move(text);
    text_size_ = window_.size();
    text_is_old_ = false;
    plots_ = canvas_.set_text(text_size_, at, text_);
    const char* state = session_.searching() ? "searching" : session_.playback.playing() ? "playing" : "paused";
    window_.set_title(fmt::format("Nearwalk: slide {} of {}, {}, step {}, {}", player_.position() + 1,
                                  player_.lesson().slides.size(), slide.title, shown.playhead, state));
  }

  void draw() {
    const SlideLayout at = layout();
    session_.viewer.set_surface(at.surface());
    text_is_old_ =
        text_is_old_ || std::exchange(was_playing_, session_.playback.playing()) != session_.playback.playing();
    refresh_text(at);
    window_.begin_frame(std::round(0.95F * static_cast<float>(at.em)));
    if (black_) {
      SlideCanvas::draw_black();
    } else {
      const bool following = session_.playback.moving() && session_.viewer.view().camera_mode == CameraMode::follow;
      if (!canvas_.draw(session_.viewer, at, pointer_.turning() || following)) stirred_ = true;
      const auto held = show_sliders(session_.request, player_.slide()->sliders, slider_, at);
      if (held && held != held_) touch(*held);
      held_ = held;
    }
    window_.end_frame();
  }

  void show_curves(bool shown) {
    charting_ = shown;
    text_is_old_ = stirred_ = true;
    session_.response.set_watched("presenter", shown);
  }

  void touch(std::size_t slider) {
    slider_ = slider;
    const Setting& setting = setting_named(player_.slide()->sliders[slider]);
    session_.touch(setting);
    if (has_response(setting)) show_curves(true);
  }

  void nudge(int by) {
    if (player_.slide()->sliders.empty()) return;
    touch(slider_);
    nudge_slider(session_.request, player_.slide()->sliders[slider_], by);
  }

  void scrub(glm::vec2 at) {
    const ResponseCurves& curves = session_.response.curves();
    if (curves.empty() || plots_.empty() || plots_.front().plot.isEmpty()) return;
    const double value = response_value_at(curves, plots_.front().x_at(at.x));
    session_.request.set(curves.back().against->name, fmt::format("{}", value), "curve");
  }

  void take_button(glm::vec2 at, bool down, bool shift) {
    if (!down && std::exchange(scrubbing_, false)) return session_.request.end_gesture();
    scrubbing_ = down && !black_ &&
                 std::ranges::any_of(plots_, [&](const ChartFrame& frame) { return frame.plot.contains(at.x, at.y); });
    if (scrubbing_) return scrub(at);
    if (!down) return pointer_.release(at);
    if (!session_.viewer.ready() || !layout().view.contains(at.x, at.y)) return;
    if (!shift) return pointer_.press(at);
    if (const auto node = pointer_.node_under(at)) pointer_.start_at(*node);
  }

  void go_to(std::size_t position) {
    walk_.end();
    slider_ = 0;
    black_ = helping_ = code_switched_ = false;
    player_.go_to(position);
    session_.response.set_against(first_slider(*player_.slide()));
    show_curves(player_.slide()->aside == Aside::response);
  }

  void take_key(int key, bool shift) {
    const std::vector<std::string>& sliders = player_.slide()->sliders;
    const std::size_t position = player_.position();
    const auto is = [key](std::initializer_list<int> keys) { return std::ranges::count(keys, key) > 0; };
    text_is_old_ = true;
    if (is({GLFW_KEY_PAGE_DOWN, GLFW_KEY_RIGHT, GLFW_KEY_DOWN, GLFW_KEY_ENTER}) &&
        position + 1 < player_.lesson().slides.size())
      return go_to(position + 1);
    if (is({GLFW_KEY_PAGE_UP, GLFW_KEY_LEFT, GLFW_KEY_UP, GLFW_KEY_BACKSPACE}) && position > 0)
      return go_to(position - 1);
    if (is({GLFW_KEY_HOME, GLFW_KEY_END, GLFW_KEY_R}))
      return go_to(key == GLFW_KEY_HOME ? 0 : key == GLFW_KEY_R ? position : player_.lesson().slides.size());
    if (key == GLFW_KEY_SPACE) return session_.playback.play_or_pause();
    if (is({GLFW_KEY_COMMA, GLFW_KEY_PERIOD})) return session_.playback.step(key == GLFW_KEY_COMMA ? -1 : 1);
    if (is({GLFW_KEY_LEFT_BRACKET, GLFW_KEY_RIGHT_BRACKET}))
      return session_.playback.set_speed(session_.playback.speed() * (key == GLFW_KEY_LEFT_BRACKET ? 0.5 : 2));
    if (key == GLFW_KEY_TAB && !sliders.empty()) slider_ = (slider_ + 1) % sliders.size();
    if (key == GLFW_KEY_TAB && !sliders.empty() && charting_) return touch(slider_);
    if (is({GLFW_KEY_MINUS, GLFW_KEY_KP_SUBTRACT})) return nudge(-1);
    if (is({GLFW_KEY_EQUAL, GLFW_KEY_KP_ADD})) return nudge(1);
    if (key == GLFW_KEY_N) return session_.next_query(shift ? -1 : 1);
    if (key == GLFW_KEY_M) return session_.next_miss();
    if (key == GLFW_KEY_Y) return walk_.active() ? walk_.end() : walk_.begin();
    if (key == GLFW_KEY_T)
      return session_.viewer.set_theme(session_.viewer.theme().kind == ThemeKind::dark ? ThemeKind::white
                                                                                       : ThemeKind::dark);
    if (key == GLFW_KEY_F) {
      View view = session_.viewer.view();
      view.camera_mode = view.camera_mode == CameraMode::follow ? CameraMode::fit : CameraMode::follow;
      return session_.viewer.set_view(view);
    }
    if (key == GLFW_KEY_C) {
      code_switched_ = charting_ ? player_.slide()->aside != Aside::code : !code_switched_;
      show_curves(false);
    }
    if (key == GLFW_KEY_G) show_curves(!charting_);
    if (key == GLFW_KEY_B) black_ = !black_;
    if (is({GLFW_KEY_H, GLFW_KEY_F1})) helping_ = !helping_;
    if (is({GLFW_KEY_ESCAPE, GLFW_KEY_Q})) window_.close();
  }

  LectureWindow window_;
  SlideCanvas canvas_;
  Session session_{LectureWindow::wake};
  Pointer pointer_{session_};
  LessonPlayer player_{session_};
  StudentWalk walk_{session_};
  Events::Subscription subscription_;

  SlideText text_;
  glm::vec2 text_size_{0};
  bool text_is_old_ = true;
  bool was_playing_ = false;
  bool stirred_ = true;
  std::size_t slider_ = 0;
  std::optional<std::size_t> held_;  ///< The slider under the mouse's button.
  std::vector<ChartFrame> plots_;
  bool charting_ = false;  ///< The slider's curves stand in place of the slide's own aside.
  bool scrubbing_ = false;
  bool code_switched_ = false;
  bool black_ = false;
  bool helping_ = false;
};

}  // namespace

void run_presenter(const Presentation& presentation, const std::stop_token& stop) {
  if (presentation.lesson.slides.empty()) throw InputError("The lesson has no slides.");
  const OffscreenQt qt;
  Presenter(presentation).run(stop);
}

}  // namespace nearwalk
