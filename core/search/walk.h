#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/graph.h"
#include "core/search/beam.h"
#include "core/search/observers.h"
#include "core/search/visited.h"

namespace nearwalk {

struct WalkOptions {
  std::size_t beam = 1;
  bool long_links_first = false;
  std::size_t long_steps = 0;  ///< Long links are used in this many first steps; 0 means in all.
  int top_layer = 0;           ///< The walk comes down from this layer greedily, and widens its beam in layer 0.
  std::size_t reach = std::numeric_limits<std::size_t>::max();       ///< Only so many of the beam may be expanded.
  std::size_t step_limit = std::numeric_limits<std::size_t>::max();  ///< In layer 0.

  /// Sets the beam and the limits for a search that is to give `top` answers.
  void set_width(std::size_t asked, std::size_t top, StopRule rule) {
    beam = std::max(asked, top);
    if (rule != StopRule::beam) reach = asked;
    if (rule == StopRule::faiss_1_7_3) step_limit = beam;
  }
};

/// The search, written once: keep the `beam` nearest nodes seen, expand the nearest not yet expanded, and stop when
/// all are expanded. It can be run a step at a time, and keeps its memory from one query to the next.
///
/// A Ground is what it walks on, for one query:
///   neighbours(node, layer), long_links(node)   ranges of nodes
///   measure(nodes, keys)                        writes each node's key
///   counts(node)                                false for a deleted node
///   expect(node)                                optional: hears of a node that may soon be expanded
template <class Visited = VisitedSet>
class Walk {
 public:
  explicit Walk(WalkOptions options, Visited visited = {}) : options_(options), visited_(std::move(visited)) {}

  template <class Ground, class Observer>
  void begin(Ground& ground, std::span<const NodeId> starts, Observer& observer) {
    steps_ = steps_above_ = distances_ = 0;
    enter_layer(options_.top_layer);
    offer(ground, starts, Via::start, observer);
  }

  /// The node that the next step expands; nothing when the search is over.
  [[nodiscard]] std::optional<NodeId> next() const {
    if (beam_.place_of_next() >= options_.reach || steps_ - steps_above_ >= options_.step_limit) return std::nullopt;
    return beam_.peek();
  }

  template <class Ground, class Observer>
  void step(Ground& ground, Observer& observer) {
    const NodeId node = *beam_.peek();
    beam_.pop();
    observer.expand(node, layer_);
    const bool jumped = uses_long_links() && offer(ground, ground.long_links(node), Via::long_link, observer);
    if (jumped && options_.long_links_first) {
      observer.skip_local_edges();
    } else {
      offer(ground, ground.neighbours(node, layer_), Via::local_edge, observer);
    }
    ++steps_;
    if (layer_ == 0) return;
    ++steps_above_;
    if (!beam_.peek()) descend(ground);
  }

  template <class Ground, class Observer>
  void run(Ground& ground, std::span<const NodeId> starts, Observer& observer) {
    begin(ground, starts, observer);
    while (next()) step(ground, observer);
  }

  [[nodiscard]] bool uses_long_links() const {
    return layer_ == 0 && (options_.long_steps == 0 || steps_ < options_.long_steps);
  }
  [[nodiscard]] const Beam& beam() const { return beam_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] std::size_t distances() const { return distances_; }

 private:
  /// Measures those of the nodes that are new, and tells whether any entered the beam.
  template <class Ground, class Observer>
  bool offer(Ground& ground, std::span<const NodeId> nodes, Via via, Observer& observer) {
    if (fresh_.size() < nodes.size()) {
      fresh_.resize(nodes.size());
      keys_.resize(nodes.size());
    }
    std::size_t count = 0;
    for (const NodeId node : nodes) {
      fresh_[count] = node;
      count += visited_.visit(node) ? 1 : 0;
    }
    ground.measure(std::span<const NodeId>(fresh_.data(), count), keys_.data());
    distances_ += count;

    bool any_entered = false;
    for (std::size_t i = 0; i < count; ++i) {
      const Neighbour measured{keys_[i], fresh_[i]};
      const bool enters = beam_.admits(measured.key);
      observer.probe(measured, via, enters);
      if (!enters) continue;
      if constexpr (requires { ground.expect(measured.node); }) ground.expect(measured.node);
      beam_.insert(measured, layer_ > 0 || ground.counts(measured.node), [&](NodeId out) { observer.evict(out); });
      any_entered = true;
    }
    return any_entered;
  }

  void enter_layer(int layer) {
    layer_ = layer;
    beam_.clear(layer == 0 ? options_.beam : 1);
    visited_.clear();
  }

  /// Carries the best node one layer down, where the others may be met again.
  template <class Ground>
  void descend(Ground& ground) {
    const Beam::Entry best = beam_.entries().front();
    enter_layer(layer_ - 1);
    visited_.visit(best.node);
    beam_.insert({best.key, best.node}, layer_ > 0 || ground.counts(best.node), [](NodeId) {});
  }

  WalkOptions options_;
  Beam beam_;
  Visited visited_;
  std::vector<NodeId> fresh_;
  std::vector<float> keys_;
  int layer_ = 0;
  std::size_t steps_ = 0;
  std::size_t steps_above_ = 0;  ///< Those of them that were taken in upper layers.
  std::size_t distances_ = 0;
};

}  // namespace nearwalk
