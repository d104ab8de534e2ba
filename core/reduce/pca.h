#pragma once

#include <span>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

struct Components {
  std::vector<float> mean;
  Vectors axes;                   ///< Orthonormal rows; each one's largest coordinate is positive.
  std::vector<double> variances;  ///< Along each axis, largest first.
  double total_variance = 0;
};

/// The `count` directions in which the rows vary most, or as many as they have coordinates. Where the rows span fewer,
/// the rest are filled in with a variance of 0. Without any row there is no dimension, and the result is empty.
[[nodiscard]] Components principal_components(std::span<const Point> rows, std::size_t count, const Job& job = {});

}  // namespace nearwalk
