#pragma once

#include <memory>

#include "core/graph/graph.h"
#include "core/graph/list_cache.h"
#include "core/space/exact_search.h"

namespace nearwalk {

/// Each node points to its k nearest others, nearest first, or to all if there are fewer. Graphs on the same points may
/// share a cache whatever their k, since a longer list begins with a shorter one.
[[nodiscard]] Graph knn_graph(std::shared_ptr<const ExactSearch> exact, std::size_t k,
                              std::shared_ptr<ListCache> cache);

/// G(M): each node is joined to all others within the distance `threshold`, nearest first.
[[nodiscard]] Graph threshold_graph(std::shared_ptr<const ExactSearch> exact, double threshold,
                                    std::size_t cache_bytes);

/// The threshold at which a sample of the nodes has this mean degree, for points whose law is not known.
[[nodiscard]] double measured_threshold(const ExactSearch& exact, double degree, const Job& job);

}  // namespace nearwalk
