#pragma once

#include <cstdint>

#include "core/graph/graph.h"
#include "core/space/exact_search.h"

namespace nearwalk {

/// A kNN graph of all the points at once, each list found by a search of a pruned graph that begins at the node itself.
/// Its accuracy is measured against exact search on random nodes, and stands in its name.
[[nodiscard]] Graph approximate_knn_graph(const ExactSearch& exact, std::size_t k, std::int64_t seed, const Job& job);

}  // namespace nearwalk
