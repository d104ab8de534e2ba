#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/engine/engine.h"
#include "core/runtime/job.h"

namespace nearwalk {

struct Interval {
  double low = 0;
  double high = 1;
};

/// The 95% Wilson score interval of a share that was seen in so many trials.
[[nodiscard]] Interval wilson_interval(double share, std::size_t trials);

/// How one of many searches went.
struct QueryResult {
  float recall = 0;      ///< The share of the K answers that are as near as the true K-th neighbour.
  bool success = false;  ///< Whether the first answer lies within c·R.
  std::uint32_t steps = 0;
  std::uint32_t distances = 0;
  float answer_distance = 0;
  float nearest_distance = 0;
};

/// Means over the queries measured so far.
struct Evaluation {
  std::vector<QueryResult> results;   ///< Of the engine's first queries, in order.
  std::vector<std::int64_t> answers;  ///< K ids a query, with −1 where the search found fewer.
  double recall = 0;
  Interval recall_interval;
  double success = 0;
  double steps = 0;
  double distances = 0;
  double reranked = 0;
  double degree = 0;
  double search_seconds = 0;  ///< In the searches alone, on lists that were ready.
  double lazy_seconds = 0;    ///< In computing those lists.

  [[nodiscard]] double qps() const { return static_cast<double>(results.size()) / search_seconds; }
};

/// Searches for all of the engine's queries, in batches that start small and grow; `so_far` hears the result after
/// each.
[[nodiscard]] Evaluation evaluate(const Engine& engine, const Job& job = {},
                                  const std::function<void(const Evaluation&)>& so_far = {});

}  // namespace nearwalk
