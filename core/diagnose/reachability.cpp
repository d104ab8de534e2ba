#include <algorithm>
#include <limits>

#include "core/diagnose/reach.h"

namespace nearwalk {

bool is_walled_off(const Engine& engine, NodeId node, const NodeSet& met, std::size_t& passes, const Job& job) {
  std::vector<NodeId> behind{node};
  for (std::size_t at = 0; at < behind.size(); ++at) {
    if (behind.size() - at > passes) return false;
    --passes;
    const auto sources = nodes_pointing_to(engine, behind[at], job);
    if (!sources) return false;
    for (const NodeId source : *sources) {
      if (met.contains(source)) return false;
      if (std::ranges::find(behind, source) == behind.end()) behind.push_back(source);
    }
  }
  return true;
}

bool Reachability::is_cut_off(const UnboundedWalk& begun, NodeId node, const Job& job) const {
  const Edges& edges = *engine_.graph->local;
  if (edges.lazy() || engine_.links) {
    std::size_t passes = most_backward_steps;
    return is_walled_off(engine_, node, begun.met(), passes, job);
  }
  const auto spread = [&](std::vector<NodeId> pending, const auto& mark) {
    while (!pending.empty()) {
      job.check();
      const NodeId from = pending.back();
      pending.pop_back();
      std::ranges::copy_if(edges.of(from, job), std::back_inserter(pending), mark);
    }
  };
  const std::vector<bool>& closed = closed_.get(job, [&] {
    std::vector<bool> reached(engine_.points->size());
    const NodeId first = begun.seen().front().at.node;
    reached[first] = true;
    spread({first}, [&](NodeId end) { return !reached[end] && (reached[end] = true); });
    return reached;
  });
  if (closed[node]) return false;
  NodeSet outside;
  std::vector<NodeId> starts;
  const auto is_new = [&](NodeId end) { return !closed[end] && outside.insert(end); };
  for (const UnboundedWalk::Seen& seen : begun.seen()) {
    if (is_new(seen.at.node)) starts.push_back(seen.at.node);
  }
  spread(std::move(starts), is_new);
  return !outside.contains(node);
}

bool Reachability::leads_to(const OneSearch& search, NodeId node, const Job& job) const {
  node = engine_.graph->holder_of(node);
  UnboundedWalk unbounded(search, true);
  if (unbounded.walk_to(node, engine_.graph->local->lazy() ? steps_before_doubt : 200, job)) return true;
  if (unbounded.exhausted() || is_cut_off(unbounded, node, job)) return false;
  return unbounded.walk_to(node, std::numeric_limits<std::size_t>::max(), job).has_value();
}

}  // namespace nearwalk
