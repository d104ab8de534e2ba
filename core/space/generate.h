#pragma once

#include <cstddef>

#include "core/runtime/job.h"
#include "core/settings/settings.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// InputErrors if what the two functions below make, and what is then made from it, would not fit in memory.
void require_room_for_points(const Settings& settings);
void require_room_for_queries(std::size_t count, std::size_t dim);

/// The n points on S^d that the seed and the distribution give. A greater n keeps the earlier points.
[[nodiscard]] Dataset generate_points(const Settings& settings, const Job& job);

/// Queries `first` … `first + count − 1`: planted near random `points` if the settings say so, else drawn as generated
/// points are, and independently of them.
[[nodiscard]] Dataset generate_queries(const Settings& settings, const Dataset& points, std::size_t first,
                                       std::size_t count, const Job& job);

}  // namespace nearwalk
