#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/engine/engine.h"
#include "core/runtime/job.h"
#include "core/space/exact_search.h"

namespace nearwalk {

struct Interval {
  double low = 0;
  double high = 1;
};

/// The 95% Wilson score interval of a share that was seen in so many trials.
[[nodiscard]] Interval wilson_interval(double share, std::size_t trials);

/// How one of many searches went.
struct QueryResult {
  float recall = 0;      ///< The share of the true neighbours that were found; see count_found().
  bool success = false;  ///< Whether the first answer lies within c·R.
  std::uint32_t steps = 0;
  std::uint32_t distances = 0;
  float answer_distance = 0;
  float nearest_distance = 0;
};

/// Means over the queries measured so far.
struct Evaluation {
  std::vector<QueryResult> results;  ///< Of the engine's first queries, in order.
  std::vector<NodeId> answers;       ///< K a query, with no_answer where the search found fewer.
  double recall = 0;
  Interval recall_interval;
  double success = 0;
  double steps = 0;
  double distances = 0;
  double reranked = 0;
  std::size_t short_answers = 0;  ///< Queries that got fewer answers than there are to give.
  double degree = 0;
  double search_seconds = 0;  ///< In the searches alone, on lists that were ready.
  double lazy_seconds = 0;    ///< In computing those lists.

  [[nodiscard]] double qps() const { return static_cast<double>(results.size()) / search_seconds; }
};

/// Searches for all of the engine's queries, in batches that start small and grow; `so_far` hears the result after
/// each.
[[nodiscard]] Evaluation evaluate(const Engine& engine, const Job& job = {},
                                  const std::function<void(const Evaluation&)>& so_far = {});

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

/// Of the local edges, over the nodes that are in the graph: a deleted one that has no edges is not.
[[nodiscard]] double mean_degree_of(const Index& index, const Job& job = {});

}  // namespace nearwalk
