#pragma once

#include "app/lesson/caption.h"
#include "app/lesson/lesson.h"
#include "app/session/session.h"

namespace nearwalk {

/// Shows the slides of a lesson in a session, in either window, and keeps the caption true as the sliders move.
class LessonPlayer {
 public:
  explicit LessonPlayer(Session& session);

  [[nodiscard]] const Lesson& lesson() const { return lesson_; }
  [[nodiscard]] std::size_t position() const { return position_; }
  /// Null in a lesson with no slides.
  [[nodiscard]] const Slide* slide() const {
    return position_ < lesson_.slides.size() ? &lesson_.slides[position_] : nullptr;
  }

  /// Takes a lesson, or an edit of this one, and leaves the session as it is.
  void set_lesson(Lesson lesson, std::size_t position);
  /// Shows a slide afresh; a position beyond the end is the last.
  void go_to(std::size_t position);
  /// Goes on or back, if there is a slide there.
  void turn(int by);

  /// Empty while the slide's search is on its way, or if it failed.
  [[nodiscard]] std::string caption() const;
  /// Whether the settings are no longer the slide's own.
  [[nodiscard]] bool altered() const { return slide() != nullptr && session_.request.settings() != slide_settings_; }

  std::function<void()> on_change;  ///< Of the position or the caption.

 private:
  void measure();

  Session& session_;
  Lesson lesson_;
  std::size_t position_ = 0;
  bool arrived_ = true;
  Settings slide_settings_;
  std::string measured_key_;
  Measurements measured_;
  Task task_;
  Events::Subscription subscription_;
};

/// What is happening in the last pane; nothing on a slide that shows no search.
[[nodiscard]] std::string step_sentence(const ShownScene& shown);

/// The setting that a slide's curves run along until a slider is touched: its first slider, or else the beam.
[[nodiscard]] const Setting& first_slider(const Slide& slide);

/// The chart beside a slide, if it has one.
[[nodiscard]] std::optional<Chart> aside_chart(Aside aside, const ShownScene& shown, const Evaluation* evaluation,
                                               std::span<const Trial> trials);

}  // namespace nearwalk
