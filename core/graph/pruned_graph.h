#pragma once

#include <cstdint>

#include "core/graph/graph.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// A graph of diversified edges and their reverses, at most k a node, in which every node can be reached from every
/// other. Its edges are StoredEdges, and its entry is the point nearest the mean.
[[nodiscard]] Graph pruned_graph(const Dataset& points, std::size_t k, std::int64_t seed, const Job& job);

}  // namespace nearwalk
