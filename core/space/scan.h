#pragma once

#include <memory>
#include <span>

#include "core/space/exact_search.h"
#include "core/space/shortlist.h"
#include "core/space/sieve.h"

namespace nearwalk {

/// Exact search by looking at every point: a sieve rules out nearly all, and key_between decides among the rest.
/// The points must outlive it.
class Scan {
 public:
  Scan(const Dataset& points, std::unique_ptr<Sieve> sieve) : points_(&points), sieve_(std::move(sieve)) {}

  [[nodiscard]] ExactSearch::Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const;

 private:
  /// One pass over every `stride`-th tile of the points, for what is wanted of each query.
  [[nodiscard]] ExactSearch::Lists pass(std::span<const Point> queries, std::span<const Wanted> wanted,
                                        std::size_t stride, const Job& job) const;

  const Dataset* points_;
  std::unique_ptr<Sieve> sieve_;
};

}  // namespace nearwalk
