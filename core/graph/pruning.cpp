#include "core/graph/pruning.h"

#include <algorithm>

#include "core/graph/stored_edges.h"

namespace nearwalk {
namespace {

/// "Clearly nearer" as a factor on keys, which are squared distances. A little slack keeps some second ways to a
/// point, which cost fewer distances than the wider beam that would make up for them.
constexpr float covering_slack = 1.2F;

bool covers(const Dataset& points, NodeId kept, Neighbour candidate) {
  const float between = points.key(points[kept], candidate.node);
  if (points.metric == Metric::inner_product) return between < candidate.key;  // Such keys have no natural zero.
  return covering_slack * between < candidate.key || between == 0;
}

std::vector<PrunedEdge> judge_candidates(const Dataset& points, const Graph& graph, NodeId node,
                                         std::span<const Neighbour> candidates, const Job& job) {
  const Point from = points[node];
  const NodeList ends = graph.local->of(node, job);
  std::vector<Neighbour> kept;
  for (const NodeId end : ends) kept.push_back({points.key(from, end), end});
  std::ranges::sort(kept);
  const auto* stored = dynamic_cast<const StoredEdges*>(graph.local.get());
  const bool full = stored != nullptr && ends.size() >= diversified_degree(stored->capacity());

  std::vector<PrunedEdge> pruned;
  for (const Neighbour candidate : candidates) {
    if (candidate.node == node || std::ranges::find(ends, candidate.node) != ends.end()) continue;
    const auto cover = std::ranges::find_if(
        kept, [&](Neighbour near) { return near.key <= candidate.key && covers(points, near.node, candidate); });
    if (cover != kept.end()) {
      pruned.push_back({candidate.node, PruneReason::covered, cover->node});
    } else {
      pruned.push_back({candidate.node, full ? PruneReason::no_room : PruneReason::not_offered, std::nullopt});
    }
  }
  return pruned;
}

}  // namespace

void diversify(const Dataset& points, std::span<const Neighbour> candidates, std::size_t most,
               std::vector<NodeId>& kept) {
  kept.clear();
  for (const Neighbour candidate : candidates) {
    if (kept.size() == most) return;
    if (std::ranges::none_of(kept, [&](NodeId nearer) { return covers(points, nearer, candidate); })) {
      kept.push_back(candidate.node);
    }
  }
}

std::vector<std::vector<PrunedEdge>> pruned_edges(const ExactSearch& exact, const Graph& graph,
                                                  std::span<const NodeId> nodes, std::size_t candidates,
                                                  const Job& job) {
  std::vector<Point> places(nodes.size());
  std::ranges::transform(nodes, places.begin(), [&](NodeId node) { return exact.points()[node]; });
  const ExactSearch::Lists nearest = exact.nearest(places, candidates + 1, job);
  std::vector<std::vector<PrunedEdge>> pruned(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    pruned[i] = judge_candidates(exact.points(), graph, nodes[i], nearest[i], job);
  return pruned;
}

}  // namespace nearwalk
