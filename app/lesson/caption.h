#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/session/scene.h"
#include "core/measure/evaluation.h"

namespace nearwalk {

/// The numbers of a caption that take longer than one search, for each pane. One that is not in yet is null or absent.
struct Measurements {
  std::vector<std::shared_ptr<const Evaluation>> evaluations;
  std::optional<double> intrinsic_dimension;
};

/// The names that a caption may put in braces, beside those of the settings. {recall} is of the last pane of a
/// comparison, and {1.recall} of the first.
[[nodiscard]] std::span<const Choice> caption_names();

/// The caption with its names replaced by what the searches did, and by "…" where that is still being measured.
/// Braces around anything else stay as they are.
[[nodiscard]] std::string filled_caption(std::string_view caption, const ShownScene& shown,
                                         const Measurements& measured);

/// Measures all that the caption needs. The last pane is evaluated if and only if `with_last`.
[[nodiscard]] Measurements measure_for_caption(std::string_view caption, const ShownScene& shown, bool with_last,
                                               const Job& job);

/// Whether the caption has a number from many searches of a pane.
[[nodiscard]] bool needs_evaluation(std::string_view caption, const ShownScene& shown, std::size_t pane);

/// The search in words, with only the lines that its settings use.
struct Pseudocode {
  struct Line {
    int indent = 0;
    std::string text;
    bool running = false;
    bool operator==(const Line&) const = default;
  };
  std::vector<Line> lines;
  bool operator==(const Pseudocode&) const = default;
};

/// The line that runs follows the three parts of a step's animation: move, measure, and take the verdict.
[[nodiscard]] Pseudocode pseudocode_of(const ShownScene& shown);

}  // namespace nearwalk
