#pragma once

#include <string>

#include "render/scene/layout.h"

namespace nearwalk {

/// What happened in a step, in plain text; for the last, also why the search stopped and whether it was right.
[[nodiscard]] std::string narrate(const Layout& layout, std::size_t step);

/// "11 steps · 140 distances · found", counting up to a step.
[[nodiscard]] std::string tally(const Layout& layout, std::size_t step);

}  // namespace nearwalk
