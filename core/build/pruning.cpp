#include "core/build/pruning.h"

#include <algorithm>

namespace nearwalk {
namespace {

/// "Clearly nearer" as a factor on keys, which are squared distances. A little slack keeps some second ways to a
/// point, which cost fewer distances than the wider beam that would make up for them.
constexpr float covering_slack = 1.2F;

bool covers(const Dataset& points, NodeId kept, Neighbour candidate, Point place) {
  const float between = points.key(place, kept);
  if (points.metric == Metric::inner_product) return between < candidate.key;  // Such keys have no natural zero.
  return covering_slack * between < candidate.key || between == 0;
}

std::vector<PrunedEdge> judge_candidates(const Dataset& points, const Graph& graph, NodeId node,
                                         std::span<const Neighbour> candidates, const Job& job) {
  const Row from = points[node];
  const NodeList ends = graph.local->of(node, job);
  std::vector<Neighbour> kept;
  for (const NodeId end : ends) kept.push_back({points.key(from, end), end});
  std::ranges::sort(kept);
  const auto* stored = dynamic_cast<const StoredEdges*>(graph.local.get());
  const bool full = stored != nullptr && ends.size() >= diversified_degree(stored->capacity());

  std::vector<PrunedEdge> pruned;
  for (const Neighbour candidate : candidates) {
    if (candidate.node == node || std::ranges::find(ends, candidate.node) != ends.end()) continue;
    const auto cover = std::ranges::find_if(kept, [&](Neighbour near) {
      return near.key <= candidate.key && covers(points, near.node, candidate, points[candidate.node]);
    });
    if (cover != kept.end()) {
      pruned.push_back({candidate.node, PruneReason::covered, cover->node});
    } else {
      pruned.push_back({candidate.node, full ? PruneReason::no_room : PruneReason::not_offered, std::nullopt});
    }
  }
  return pruned;
}

}  // namespace

void diversify(const Dataset& points, NodeId node, std::span<const Neighbour> candidates, std::size_t most,
               std::vector<NodeId>& kept, BuildObserver* observer) {
  kept.clear();
  for (const Neighbour candidate : candidates) {
    if (kept.size() == most) return;
    const Row place = points[candidate.node];
    const auto cover = std::ranges::find_if(kept, [&](NodeId near) { return covers(points, near, candidate, place); });
    if (observer != nullptr)
      observer->judge(node, candidate, cover == kept.end() ? std::nullopt : std::optional(*cover));
    if (cover == kept.end()) kept.push_back(candidate.node);
  }
}

std::vector<std::vector<PrunedEdge>> pruned_edges(const ExactSearch& exact, const Graph& graph,
                                                  std::span<const NodeId> nodes, std::size_t candidates,
                                                  const Job& job) {
  const ExactSearch::Lists nearest = exact.nearest(exact.points().vectors.rows(nodes), candidates + 1, job);
  std::vector<std::vector<PrunedEdge>> pruned(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    pruned[i] = judge_candidates(exact.points(), graph, nodes[i], nearest[i], job);
  return pruned;
}

}  // namespace nearwalk
