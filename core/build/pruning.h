#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/build/builders.h"

namespace nearwalk {

/// Neighbour diversification. Of the candidates for a node's edges, given nearest first, keeps at most `most`: each
/// unless a kept one is clearly nearer to it than the node is, or is a copy of it.
void diversify(const Dataset& points, NodeId node, std::span<const Neighbour> candidates, std::size_t most,
               std::vector<NodeId>& kept, BuildObserver* observer = nullptr);

/// How many of a node's k edges diversification may fill. A list that it left full would be diversified again for every
/// reverse edge that came, which would be most of the cost of the build.
[[nodiscard]] constexpr std::size_t diversified_degree(std::size_t k) { return k - k / 3; }

/// Why a node of a pruned graph has no edge to a point near it.
enum class PruneReason {
  covered,      ///< A nearer neighbour that it keeps is clearly nearer to the point, and leads there.
  no_room,      ///< Nothing covers it, but the node has as many edges as diversification keeps.
  not_offered,  ///< Neither: the build did not meet the point, or later dropped the edge that had covered it.
};

struct PrunedEdge {
  NodeId to = 0;
  PruneReason reason = PruneReason::covered;
  std::optional<NodeId> by;  ///< The nearest kept neighbour that covers it.
};

/// For each node, those of its `candidates` nearest points to which it has no edge, nearest first, each judged by the
/// rule of diversify() against the edges that it has. `exact` searches the points on which the graph was built.
[[nodiscard]] std::vector<std::vector<PrunedEdge>> pruned_edges(const ExactSearch& exact, const Graph& graph,
                                                                std::span<const NodeId> nodes, std::size_t candidates,
                                                                const Job& job);

}  // namespace nearwalk
