#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// Exact neighbours among the points that are not deleted: by a k-d tree in low dimension, else by a scan.
/// Either way a list is what sorting every Neighbour would give. Asking for many at once is much cheaper than asking
/// one by one. Making one costs nothing until it is first asked, and it is safe to share between threads.
class ExactSearch {
 public:
  using Lists = std::vector<std::vector<Neighbour>>;

  explicit ExactSearch(std::shared_ptr<const Dataset> points);
  ~ExactSearch();

  [[nodiscard]] const Dataset& points() const;
  /// The number of points that are not deleted.
  [[nodiscard]] std::size_t size() const;
  /// How many queries cost little more than one: the product filter's SIMD lanes, or 1 for the tree and the grid
  /// filter, which take each query by itself.
  [[nodiscard]] std::size_t queries_a_pass() const;

  /// Says that hundreds of lists will follow, so that it pays to prepare for them with the first.
  void expect_many_queries() const;

  /// For each query its `count` nearest points, or all if there are fewer.
  [[nodiscard]] Lists nearest(std::span<const Point> queries, std::size_t count, const Job& job) const;

  /// For each of the nodes its `count` nearest others.
  [[nodiscard]] Lists nearest_others(std::span<const NodeId> nodes, std::size_t count, const Job& job) const;

  /// For each query the points whose key is at most `key`.
  [[nodiscard]] Lists within(std::span<const Point> queries, float key, const Job& job) const;

 private:
  struct Method;
  std::unique_ptr<Method> method_;
};

}  // namespace nearwalk
