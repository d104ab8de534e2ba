#pragma once

#include <string>
#include <vector>

#include "app/session/scene.h"

namespace nearwalk {

inline constexpr std::string_view lesson_extension = ".nearwalk-lesson";

/// What a slide shows beside the view.
enum class Aside { none, distance, recall, steps, cost, code, response };

[[nodiscard]] std::span<const Choice> aside_choices();

struct Slide {
  std::string title;
  std::string caption;  ///< Plain text, in which a name in braces stands for a number of the running search.
  Scene scene;
  bool play = true;                  ///< From the start; else it stands at the scene's step.
  std::vector<std::string> sliders;  ///< The names of up to three numeric settings.
  Aside aside = Aside::distance;

  bool operator==(const Slide&) const = default;
};

struct Lesson {
  std::string title;
  std::vector<Slide> slides;

  bool operator==(const Lesson&) const = default;
};

/// The lessons of assets/lessons, in order.
[[nodiscard]] std::vector<Lesson> built_in_lessons();

/// Whether a file is meant as a lesson, by its name or its first bytes.
[[nodiscard]] bool is_lesson_file(const std::string& path);

/// A slide whose data has changed or is gone gets a warning; the rest of the lesson still opens.
[[nodiscard]] Lesson read_lesson(const std::string& path, std::vector<std::string>& warnings, const Job& job = {});

void save_lesson(const Lesson& lesson, const std::string& path, const Job& job = {});

/// A slide of a scene, with a caption and sliders that suit any search.
[[nodiscard]] Slide slide_of(const Scene& scene);

}  // namespace nearwalk
