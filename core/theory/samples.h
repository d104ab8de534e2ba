#pragma once

#include <vector>

#include "core/engine/engine.h"
#include "core/measure/evaluation.h"

// Measurements of an engine's graph on random nodes, to hold against chances.h. They depend on its seed alone.

namespace nearwalk {

/// The numbers of local edges of `count` random nodes.
[[nodiscard]] std::vector<std::int64_t> sample_degrees(const Engine& engine, std::size_t count, const Job& job);

struct SampledLink {
  double length = 0;
  std::int64_t rank = 0;  ///< Of its end among the others by distance, from 1.
};

/// For each of `laws`, one long link of each of `count` random nodes. It reads all the points a few times for each
/// node.
[[nodiscard]] std::vector<std::vector<SampledLink>> sample_links(const Engine& engine, std::span<const LinkLaw> laws,
                                                                 std::size_t count, const Job& job);

/// How often a node at about this distance from a query had a local edge to a nearer one.
struct ProgressShare {
  double distance = 0;
  double share = 0;
  std::size_t trials = 0;
};

/// For points on a sphere: a query is put at each of the angles from each of `count` random nodes.
[[nodiscard]] std::vector<ProgressShare> sample_progress_at(const Engine& engine, std::span<const double> angles,
                                                            std::size_t count, const Job& job);

/// For any points: the 1st, 2nd, 4th … 256th nearest nodes of the first `count` queries, at their mean distances.
[[nodiscard]] std::vector<ProgressShare> sample_progress_by_rank(const Engine& engine, std::size_t count,
                                                                 const Job& job);

struct StepsAtSize {
  double n = 0;
  double steps = 0;
  Interval interval;  ///< 95%, of the mean.
  double recall = 0;  ///< Searches that get stuck take fewer steps.
};

/// The engine's search on all of its points, half of them, and so on down to a 64th, smallest first.
/// Sizes at which it cannot work are left out.
[[nodiscard]] std::vector<StepsAtSize> sample_steps_by_size(const Engine& engine, std::size_t queries, const Job& job);

}  // namespace nearwalk
