#pragma once

#include <memory>
#include <span>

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

}  // namespace nearwalk
