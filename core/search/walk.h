#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "core/search/beam.h"
#include "core/search/trace.h"
#include "core/search/visited.h"

namespace nearwalk {

/// How a search keeps to the points that may be answers.
enum class Filtering {
  automatic,  ///< As its index's library does.
  beam,       ///< A failing node is expanded, but takes no place in the beam.
  answers,    ///< The walk is unchanged, and the best allowed nodes that it measures are the answers.
  two_hop,    ///< A failing node is not measured, but stepped over to its neighbours (ACORN, Patel et al., 2024).
  after,      ///< The walk is unchanged, and what fails is dropped from its last beam.
  scan,       ///< Every allowed node is a start, and no edge is followed.
};

/// How a search goes, beyond the paper's "until all of the beam is expanded". An index keeps its library's rules.
struct SearchRules {
  bool top_widens = true;      ///< Asking for more answers than the beam holds widens the search, not only the list.
  bool expands_ties = false;   ///< A node exactly as near as the last that may be expanded is expanded too.
  bool limits_steps = false;   ///< Layer 0 gets as many steps as the beam is wide.
  bool caps_answers = false;   ///< There are no more answers than the beam holds, whatever K is.
  bool keeps_deleted = false;  ///< A deleted node takes a place in the beam, and is dropped from the answers.
  bool starts_full = false;    ///< The beam begins with the entry's neighbours, and random nodes for the rest.
  Ties ties = Ties::earlier;
  Filtering filtering = Filtering::beam;

  bool operator==(const SearchRules&) const = default;
};

inline constexpr SearchRules hnswlib_rules{.expands_ties = true, .ties = Ties::lower_id};
inline constexpr SearchRules faiss_rules{
    .top_widens = false, .expands_ties = true, .ties = Ties::as_faiss, .filtering = Filtering::answers};
inline constexpr SearchRules faiss_1_7_3_rules{.top_widens = false,
                                               .expands_ties = true,
                                               .limits_steps = true,
                                               .ties = Ties::as_faiss,
                                               .filtering = Filtering::answers};
inline constexpr SearchRules nsg_rules{.starts_full = true, .filtering = Filtering::answers};
inline constexpr SearchRules usearch_rules{.expands_ties = true, .ties = Ties::newcomer};
inline constexpr SearchRules pgvector_rules{.expands_ties = true,
                                            .caps_answers = true,
                                            .keeps_deleted = true,
                                            .ties = Ties::newcomer,
                                            .filtering = Filtering::after};

struct WalkOptions {
  std::size_t beam = 1;
  bool long_links_first = false;
  std::size_t long_steps = 0;  ///< Long links are used in this many first steps; 0 means in all.
  int top_layer = 0;           ///< The walk comes down from this layer greedily, and widens its beam in layer 0.
  Beam::TieRules ties;
  std::size_t reach = std::numeric_limits<std::size_t>::max();       ///< It stops at a node with so many nearer ones.
  std::size_t step_limit = std::numeric_limits<std::size_t>::max();  ///< In layer 0.

  /// Sets the beam and the limits for a search that is to give `top` answers.
  void set_width(std::size_t asked, std::size_t top, SearchRules rules) {
    beam = rules.caps_answers ? asked : std::max(asked, top);
    ties = {rules.top_widens && rules.expands_ties, rules.ties};
    if (!rules.top_widens) reach = asked;
    if (rules.limits_steps) step_limit = beam;
  }
};

/// The search, written once: keep the `beam` nearest nodes seen, expand the nearest not yet expanded, and stop when
/// all are expanded. It can be run a step at a time, and keeps its memory from one query to the next.
///
/// A SearchGraph is what it walks on, for one query:
///   neighbours(node, layer), long_links(node)   ranges of nodes
///   measure(nodes, keys)                        writes each node's key
///   counts(node)                                false for a node that takes no place in the beam
///   beyond(node)                                optional: the nodes that are reached by stepping over a neighbour
///   expect(node)                                optional: hears of a node that has become the next to be expanded
/// `Nearest` keeps the beam. Another than Beam serves in one layer only.
template <class Visited = VisitedSet, class Nearest = Beam>
class Walk {
 public:
  explicit Walk(WalkOptions options, Visited visited = {}) : options_(options), visited_(std::move(visited)) {}

  /// For the searches that begin from now on.
  void set_options(WalkOptions options) { options_ = options; }

  template <class SearchGraph, class Observer>
  void begin(SearchGraph& graph, std::span<const NodeId> starts, Observer& observer) {
    steps_ = steps_above_ = distances_ = 0;
    enter_layer(options_.top_layer);
    offer(graph, starts, Via::start, observer);
  }

  /// The node that the next step expands; nothing when the search is over.
  [[nodiscard]] std::optional<NodeId> next() const {
    if (beam_.next_is_behind(options_.reach) || steps_ - steps_above_ >= options_.step_limit) return std::nullopt;
    return beam_.peek();
  }

  template <class SearchGraph, class Observer>
  void step(SearchGraph& graph, Observer& observer) {
    const NodeId node = beam_.pop();
    observer.expand(node, layer_);
    const bool jumped = uses_long_links() && offer(graph, graph.long_links(node), Via::long_link, observer);
    if (jumped && options_.long_links_first) {
      observer.skip_local_edges();
    } else {
      offer(graph, graph.neighbours(node, layer_), Via::local_edge, observer);
      if constexpr (requires { graph.beyond(node); }) {
        if (!graph.beyond(node).empty()) offer(graph, graph.beyond(node), Via::two_hops, observer);
      }
    }
    ++steps_;
    if (layer_ == 0) return;
    ++steps_above_;
    if constexpr (std::is_same_v<Nearest, Beam>) {
      if (!beam_.peek()) descend(graph);
    }
  }

  template <class SearchGraph, class Observer>
  void run(SearchGraph& graph, std::span<const NodeId> starts, Observer& observer) {
    begin(graph, starts, observer);
    while (next()) step(graph, observer);
  }

  [[nodiscard]] bool uses_long_links() const {
    return layer_ == 0 && (options_.long_steps == 0 || steps_ < options_.long_steps);
  }
  [[nodiscard]] const Nearest& beam() const { return beam_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] std::size_t distances() const { return distances_; }

 private:
  /// Measures those of the nodes that are new, and tells whether any entered the beam.
  template <class SearchGraph, class Observer>
  bool offer(SearchGraph& graph, std::span<const NodeId> nodes, Via via, Observer& observer) {
    const std::span<const NodeId> fresh = visited_.insert_all(nodes);
    if (keys_.size() < fresh.size()) {
      keys_.resize(fresh.size());
      hopeful_.resize(fresh.size());
    }
    graph.measure(fresh, keys_.data());
    distances_ += fresh.size();

    // What the beam refuses now it would refuse later. Unless someone watches, that is dropped without a branch.
    constexpr bool watched = !std::is_same_v<decltype(&Observer::probe), decltype(&NoObserver::probe)>;
    const float limit = watched ? std::numeric_limits<float>::infinity() : beam_.limit();
    std::size_t count = 0;
    for (std::size_t i = 0; i < fresh.size(); ++i) {
      hopeful_[count] = {keys_[i], fresh[i]};
      count += keys_[i] > limit ? 0 : 1;
    }

    bool any_entered = false;
    for (const Neighbour measured : std::span(hopeful_.data(), count)) {
      const bool enters = beam_.admits(measured.key);
      observer.probe(measured, via, enters);
      if (!enters) continue;
      beam_.insert(measured, layer_ > 0 || graph.counts(measured.node), [&](NodeId out) { observer.evict(out); });
      any_entered = true;
    }
    if constexpr (requires { graph.expect(NodeId{}); }) {
      if (const auto next = beam_.peek()) graph.expect(*next);
    }
    return any_entered;
  }

  void enter_layer(int layer) {
    layer_ = layer;
    beam_.clear(layer == 0 ? options_.beam : 1, layer == 0 ? options_.ties : Beam::TieRules{});
    visited_.clear();
  }

  /// Carries the best node one layer down, where the others may be met again.
  template <class SearchGraph>
  void descend(SearchGraph& graph) {
    const Beam::Entry best = beam_.entries().front();
    enter_layer(layer_ - 1);
    visited_.insert_all({&best.node, 1});
    beam_.insert({best.key, best.node}, layer_ > 0 || graph.counts(best.node), [](NodeId) {});
  }

  WalkOptions options_;
  Nearest beam_;
  Visited visited_;
  std::vector<float> keys_;
  std::vector<Neighbour> hopeful_;
  int layer_ = 0;
  std::size_t steps_ = 0;
  std::size_t steps_above_ = 0;  ///< Those of them that were taken in upper layers.
  std::size_t distances_ = 0;
};

}  // namespace nearwalk
