#include "core/build/pruning.h"

#include <algorithm>

#include "core/space/shortlist.h"

namespace nearwalk {
namespace {

/// Whether a kept node that is at the key `between` from a candidate covers it.
bool covers(Metric metric, PruningRule rule, float between, float candidate_key) {
  if (metric == Metric::inner_product) return between < candidate_key;  // Such keys have no natural zero.
  return (rule.slack * between < candidate_key) | (between == 0);
}

std::vector<PrunedEdge> judge_candidates(const Dataset& points, const Graph& graph, PruningRule rule, NodeId node,
                                         std::span<const Neighbour> candidates, const Job& job) {
  const Row from = points[node];
  const NodeList ends = graph.local->of(node, job);
  std::vector<Neighbour> kept;
  for (const NodeId end : ends) kept.push_back({points.key(from, end), end});
  std::ranges::sort(kept);
  const bool full = ends.size() >= rule.most;

  std::vector<PrunedEdge> pruned;
  for (const Neighbour candidate : candidates) {
    if (candidate.node == node || std::ranges::find(ends, candidate.node) != ends.end()) continue;
    const auto cover = std::ranges::find_if(kept, [&](Neighbour near) {
      return near.key <= candidate.key &&
             covers(points.metric, rule, points.key_of_pair(candidate.node, near.node), candidate.key);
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

std::span<const NodeId> Pruner::prune(NodeId node, std::span<const NodeId> offered) {
  keys_.resize(offered.size());
  between_.resize(offered.size());
  computer_->set_query_to_row(points_.vectors, node);
  computer_->measure(offered, keys_.data());
  candidates_.clear();
  for (std::size_t i = 0; i < offered.size(); ++i) {
    if (offered[i] != node) candidates_.push_back({keys_[i], offered[i]});
  }
  std::ranges::sort(candidates_, comes_before);
  nodes_.resize(candidates_.size());
  std::ranges::transform(candidates_, nodes_.begin(), &Neighbour::node);
  std::ranges::transform(candidates_, keys_.begin(), &Neighbour::key);

  // Each node that is kept strikes out all that it covers, with one batch of distances.
  const Metric metric = points_.metric;
  for (std::size_t kept = 1; kept < std::min(rule_.most, nodes_.size()); ++kept) {
    computer_->set_query_to_row(points_.vectors, nodes_[kept - 1]);
    computer_->measure(std::span(nodes_).subspan(kept), between_.data() + kept);
    std::size_t left = kept;
    for (std::size_t i = kept; i < nodes_.size(); ++i) {
      const bool covered = covers(metric, rule_, between_[i], keys_[i]);
      nodes_[left] = nodes_[i];
      keys_[left] = keys_[i];
      left += covered ? 0 : 1;
    }
    nodes_.resize(left);
  }
  nodes_.resize(std::min(rule_.most, nodes_.size()));
  if (observer_ != nullptr) tell_observer(node);
  return nodes_;
}

void Pruner::tell_observer(NodeId node) const {
  std::vector<float> between(nodes_.size());
  for (std::size_t kept = 0; const Neighbour candidate : candidates_) {
    if (kept == rule_.most) return;
    computer_->set_query_to_row(points_.vectors, candidate.node);
    computer_->measure(std::span(nodes_).first(kept), between.data());
    std::size_t cover = 0;
    while (cover < kept && !covers(points_.metric, rule_, between[cover], candidate.key)) ++cover;
    observer_->judge(node, candidate, cover < kept ? std::optional(nodes_[cover]) : std::nullopt);
    kept += kept < nodes_.size() && nodes_[kept] == candidate.node ? 1 : 0;
  }
}

std::vector<std::vector<PrunedEdge>> pruned_edges(const ExactSearch& exact, const Graph& graph, PruningRule rule,
                                                  std::span<const NodeId> nodes, std::size_t candidates,
                                                  const Job& job) {
  const ExactSearch::Lists nearest = exact.nearest(exact.points().vectors.rows(nodes), candidates + 1, job);
  std::vector<std::vector<PrunedEdge>> pruned(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    pruned[i] = judge_candidates(exact.points(), graph, rule, nodes[i], nearest[i], job);
  return pruned;
}

}  // namespace nearwalk
