#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/build/builders.h"

namespace nearwalk {

struct PruningRule {
  /// "Clearly nearer" as a factor on keys, which are squared distances. A little slack keeps some second ways to a
  /// point, which cost fewer distances than the wider beam that would make up for them.
  float slack;
  std::size_t most;  ///< Edges that it keeps.
};

/// A list that pruning left full would be pruned again for every reverse edge that came, which would be most of the
/// cost of the build.
[[nodiscard]] constexpr PruningRule rule_of_pruned_graph(std::size_t k) { return {1.2F, k - k / 3}; }
/// The other half of a list is for reverse edges.
[[nodiscard]] constexpr PruningRule rule_of_refined_graph(std::size_t k) { return {1.3F, k - k / 2}; }

/// Neighbour diversification, in memory that it keeps. Each thread needs its own.
class alignas(128) Pruner {
 public:
  Pruner(const Dataset& points, PruningRule rule, BuildObserver* observer = nullptr)
      : points_(points), rule_(rule), observer_(observer), computer_(points.computer()) {}

  /// Goes through the offered nodes, nearest first, and keeps each unless a kept one is clearly nearer to it than the
  /// node is, or is a copy of it. The result is valid until the next call.
  std::span<const NodeId> prune(NodeId node, std::span<const NodeId> offered);

 private:
  void tell_observer(NodeId node) const;

  const Dataset& points_;
  PruningRule rule_;
  BuildObserver* observer_;
  std::unique_ptr<DistanceComputer> computer_;
  std::vector<Neighbour> candidates_;
  std::vector<NodeId> nodes_;  ///< Those that are kept, then those that nothing has covered yet.
  std::vector<float> keys_;    ///< Theirs.
  std::vector<float> between_;
};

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
/// rule against the edges that it has. `exact` searches the points on which the graph was built.
[[nodiscard]] std::vector<std::vector<PrunedEdge>> pruned_edges(const ExactSearch& exact, const Graph& graph,
                                                                PruningRule rule, std::span<const NodeId> nodes,
                                                                std::size_t candidates, const Job& job);

}  // namespace nearwalk
