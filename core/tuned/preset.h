#pragma once

#include "core/settings/settings.h"
#include "core/space/exact_search.h"

namespace nearwalk {

/// What --preset fast chooses for some points, beside a pruned graph.
struct FastChoice {
  int k = 0;
  int reduce_dim = 0;  ///< Of PCA; 0 for no reduction.
  bool quantize = false;

  /// The settings with the choice written in, as flags would have.
  [[nodiscard]] Settings applied_to(Settings settings) const;
};

/// Tries PCA to ever more dimensions, then codes, on the true neighbourhoods of a few points, and takes the cheapest
/// that leaves them nearly in order.
[[nodiscard]] FastChoice choose_fast(const ExactSearch& exact, std::int64_t seed, const Job& job);

}  // namespace nearwalk
