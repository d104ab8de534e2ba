#pragma once

#include <string>
#include <vector>

#include "render/scene/layout.h"

namespace nearwalk {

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
[[nodiscard]] Pseudocode pseudocode_at(const Layout& layout, double playhead);

}  // namespace nearwalk
