#pragma once

#include <string_view>

#include "core/reduce/reduction.h"

namespace nearwalk {

/// The name under which Job::plotter hears the mean loss of each epoch, with the epoch counted from 1.
inline constexpr std::string_view loss_curve = "loss";

/// Trains the paper's uniformising map, a perceptron of three layers with outputs on the sphere, on a sample of the
/// points. It follows `reduce-dim`, `epochs` and `seed`.
[[nodiscard]] Reduction learn_map(const Dataset& points, const Settings& settings, const Job& job);

}  // namespace nearwalk
