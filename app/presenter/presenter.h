#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "app/lesson/lesson.h"

namespace nearwalk {

struct Presentation {
  Lesson lesson;
  std::size_t first_slide = 0;
  std::size_t monitor = 0;                      ///< 0 is the primary.
  std::optional<std::pair<int, int>> windowed;  ///< A window of this size, in place of the full screen.
  ThemeKind theme = ThemeKind::dark;
};

/// Runs the lecture window until it is closed, or `stop` is requested.
void run_presenter(const Presentation& presentation, const std::stop_token& stop);

}  // namespace nearwalk
