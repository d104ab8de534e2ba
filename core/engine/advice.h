#pragma once

#include <string>
#include <vector>

#include "core/engine/engine.h"

namespace nearwalk {

/// What became of settings that ask for more than the points allow, or that leave almost no graph.
[[nodiscard]] std::vector<std::string> advice_on(const Engine& engine);

}  // namespace nearwalk
