#pragma once

#include <memory>
#include <span>

#include "core/space/candidate_filter.h"
#include "core/space/exact_search.h"
#include "core/space/shortlist.h"

namespace nearwalk {

/// Exact search under a Euclidean key, by nanoflann's k-d tree over a copy of the points.
class KdTree {
 public:
  KdTree(const Dataset& points, const Job& job);
  KdTree(KdTree&&) noexcept;
  ~KdTree();

  [[nodiscard]] ExactSearch::Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const;

 private:
  struct Index;
  std::unique_ptr<Index> index_;
};

/// Exact search by looking at every point: a filter rules out nearly all, and key_between decides among the rest.
/// The points must outlive it.
class Scan {
 public:
  Scan(const Dataset& points, std::unique_ptr<CandidateFilter> filter) : points_(&points), filter_(std::move(filter)) {}

  [[nodiscard]] ExactSearch::Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const;

 private:
  /// One pass over every `stride`-th tile of the points, for what is wanted of each query.
  [[nodiscard]] ExactSearch::Lists pass(std::span<const Point> queries, std::span<const Wanted> wanted,
                                        std::size_t stride, const Job& job) const;

  const Dataset* points_;
  std::unique_ptr<CandidateFilter> filter_;
};

}  // namespace nearwalk
