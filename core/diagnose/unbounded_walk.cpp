#include "core/diagnose/reach.h"

#include <algorithm>

#include "core/index/search_graph.h"

namespace nearwalk {

UnboundedWalk::UnboundedWalk(const OneSearch& search, bool plainly)
    : search_(search),
      engine_(*search.engine),
      rule_(plainly ? Filtering::after : engine_.search.rule(engine_)),
      lazy_(engine_.graph->local->lazy() || (engine_.links && engine_.links->lazy())) {
  const std::vector<Step>& steps = search.trace.steps;
  const auto landing = std::ranges::find(steps, 0, &Step::layer);
  steps_above_ = static_cast<std::size_t>(landing - steps.begin());
  if (steps_above_ > 0) {
    meet(landing->node, 0);
  } else {
    for (const Probe& start : search.trace.probes_of(0)) meet(start.node, seen_.size());
  }
  const std::size_t long_steps = std::min<std::size_t>(engine_.search.long_steps, steps.size());
  for (std::size_t step = steps_above_; step < long_steps; ++step) linked_.push_back(steps[step].node);
  std::ranges::sort(linked_);
}

bool UnboundedWalk::expand(const Job& job) {
  if (frontier_.empty()) return false;
  const Place next = frontier_.top();
  if (!unprepared_.empty() && unprepared_.top() == next) prepare_ahead(job);
  frontier_.pop();
  widen_for(next);
  const NodeId node = seen_[next.second].at.node;
  if (may_use_links(node)) {
    for (const NodeId end : engine_.links->of(node, job)) {
      if (rule_ != Filtering::two_hop || engine_.search.passes(end)) meet(end, next.second);
    }
  }
  const NodeList ends = engine_.graph->local->of(node, job);
  std::vector<NodeId> passing(ends.begin(), ends.end());
  std::vector<NodeId> beyond;
  if (rule_ == Filtering::two_hop) step_over_failing(engine_, engine_.search, ends, passing, beyond, job);
  passing.insert(passing.end(), beyond.begin(), beyond.end());
  for (const NodeId end : passing) meet(end, next.second);
  ++steps_;
  return true;
}

std::optional<std::size_t> UnboundedWalk::walk_to(NodeId node, std::size_t most_steps, const Job& job) {
  while (!visited_.contains(node)) {
    job.check();
    if (steps_ >= most_steps || !expand(job)) return std::nullopt;
  }
  return std::ranges::find(seen_, node, [](const Seen& one) { return one.at.node; }) - seen_.begin();
}

std::vector<Neighbour> UnboundedWalk::path_to(std::size_t position) const {
  std::vector<Neighbour> path{seen_[position].at};
  while (seen_[position].parent != position) {
    position = seen_[position].parent;
    path.push_back(seen_[position].at);
  }
  std::ranges::reverse(path);
  return path;
}

void UnboundedWalk::meet(NodeId node, std::size_t parent) {
  if (!visited_.insert(node)) return;
  const Place place{engine_.points->key(search_.trace.query, node), seen_.size()};
  seen_.push_back({{place.first, node}, parent});
  frontier_.push(place);
  if (lazy_) unprepared_.push(place);
  if (!is_true_neighbour(seen_.back().at, search_.nearest)) return;
  engine_.graph->for_each_held(node, [&](NodeId row) {
    if (engine_.points->is_deleted(row) || !engine_.search.passes(row)) return;
    if (row != node) seen_.push_back({{place.first, row}, parent == place.second ? seen_.size() : parent});
    goals_.push_back(row == node ? place.second : seen_.size() - 1);
  });
}

// Every node nearer than the next has been expanded, so the expanded ones alone decide its place in the beam.
void UnboundedWalk::widen_for(Place next) {
  while (kept_.size() == width_ && kept_.top() < next) {
    ++width_;
    if (spilt_.empty()) break;
    kept_.push(spilt_.top());
    spilt_.pop();
  }
  if (!takes_place(engine_, engine_.search, rule_, seen_[next.second].at.node)) return;
  kept_.push(next);
  if (kept_.size() > width_) {
    spilt_.push(kept_.top());
    kept_.pop();
  }
}

// Going downhill, each step leaves the frontier behind and lists made ahead are wasted; filling a basin, they are all
// used. So a batch is sized by how long the last one lasted.
void UnboundedWalk::prepare_ahead(const Job& job) {
  const std::size_t wanted = std::clamp<std::size_t>(4 * (steps_ - prepared_at_), 4, 2048);
  prepared_at_ = steps_;
  std::vector<NodeId> batch;
  for (; batch.size() < wanted && !unprepared_.empty(); unprepared_.pop()) {
    batch.push_back(seen_[unprepared_.top().second].at.node);
  }
  engine_.graph->local->prepare(batch, job);
  if (engine_.links && engine_.search.long_steps == 0) engine_.links->prepare(batch, job);
}

bool UnboundedWalk::may_use_links(NodeId node) const {
  if (!engine_.links) return false;
  const std::size_t long_steps = engine_.search.long_steps;
  return long_steps == 0 || steps_above_ + steps_ < long_steps || std::ranges::binary_search(linked_, node);
}

}  // namespace nearwalk
