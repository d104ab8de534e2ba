#pragma once

#include <cstdint>
#include <vector>

#include "core/space/exact_search.h"

namespace nearwalk {

/// How far some random points lie from their neighbours, along straight lines. Copies of a point are passed over.
struct NeighbourDistances {
  std::vector<double> nearest;
  double typical = 0;  ///< The root mean square distance between two random points.
  /// Levina and Bickel's maximum-likelihood estimate from 20 neighbours, with the inverses averaged over the points as
  /// MacKay and Ghahramani advise. NaN if no point has two neighbours at different distances.
  double intrinsic_dimension = 0;
};

/// The inner product is no distance, and is an InputError.
[[nodiscard]] NeighbourDistances neighbour_distances(const ExactSearch& exact, std::size_t count, std::int64_t seed,
                                                     const Job& job);

}  // namespace nearwalk
