#pragma once

#include <span>
#include <vector>

#include "core/space/exact_search.h"
#include "core/space/shortlist.h"

namespace nearwalk {

/// Exact search by looking at every point. Inner products, for many queries at once, rule out nearly all points with a
/// margin for rounding; key_between decides among the rest. The points must outlive it.
class Scan {
 public:
  Scan(const Dataset& points, const Job& job);

  [[nodiscard]] ExactSearch::Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const;

 private:
  class Group;

  /// One pass over every `stride`-th tile of the points, with a limit on the key for each query.
  [[nodiscard]] ExactSearch::Lists pass(std::span<const Point> queries, std::span<const Wanted> wanted,
                                        std::size_t stride, const Job& job) const;

  const Dataset* points_;
  double margin_;  ///< Bounds the rounding of a key, as a share of the two squared lengths.
  BulkVector<float> biases_;
  bool overflows_ = false;  ///< Some point is too long for inner products in floats.
};

}  // namespace nearwalk
