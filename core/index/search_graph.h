#pragma once

#include <iterator>

#include "core/index/searcher.h"

namespace nearwalk {

/// Whether the node, or a copy that it holds, passes the filter.
[[nodiscard]] inline bool holds_answer(const Index& index, const SearchOptions& options, NodeId node) {
  bool any = false;
  index.graph->for_each_held(node, [&](NodeId row) { any = any || options.passes(row); });
  return any;
}

/// Whether a node that enters the beam takes one of its places.
[[nodiscard]] inline bool takes_place(const Index& index, const SearchOptions& options, Filtering rule, NodeId node) {
  if (options.allowed && rule != Filtering::answers && rule != Filtering::after)
    return holds_answer(index, options, node);
  return !index.points->is_deleted(node) || index.rules.keeps_deleted;
}

/// Parts a node's neighbours into those that pass, and the passing neighbours of the others.
inline void step_over_failing(const Index& index, const SearchOptions& options, std::span<const NodeId> ends,
                              std::vector<NodeId>& passing, std::vector<NodeId>& beyond, const Job& job) {
  const auto passes = [&](NodeId node) { return holds_answer(index, options, node); };
  std::vector<NodeId> failing;
  passing.clear();
  beyond.clear();
  std::ranges::partition_copy(ends, std::back_inserter(passing), std::back_inserter(failing), passes);
  index.graph->local->prepare(failing, job);
  for (const NodeId over : failing)
    std::ranges::copy_if(index.graph->local->of(over, job), std::back_inserter(beyond), passes);
}

/// An index as a walk sees it, for the query that `computer` has. See Walk.
class SearchGraph {
 public:
  /// Given the walk's beam, it looks ahead to the nodes that are likely to be expanded next: lazy edges compute their
  /// lists in the same scan, and stored ones are fetched from memory meanwhile.
  SearchGraph(const Index& index, const SearchOptions& options, DistanceComputer& computer, const Job& job,
              const Beam* beam = nullptr)
      : index_(index),
        options_(options),
        rule_(options.rule(index)),
        stored_(dynamic_cast<const StoredEdges*>(index.graph->local.get())),
        computer_(computer),
        job_(job),
        beam_(beam),
        lists_a_pass_(index.graph->local->lists_a_pass()) {}

  [[nodiscard]] NodeList neighbours(NodeId node, int layer) {
    job_.check();
    if (layer > 0) return index_.graph->layer(layer).of(node, job_);
    if (rule_ == Filtering::scan) return {};
    if (beam_ != nullptr && lists_a_pass_ > 1 && asked_.insert(node)) prepare_ahead(node);
    NodeList ends = stored_ != nullptr ? NodeList{(*stored_)[node], nullptr} : index_.graph->local->of(node, job_);
    if (rule_ != Filtering::two_hop) return ends;
    step_over_failing(index_, options_, ends, passing_, beyond_, job_);
    return {passing_, nullptr};
  }
  /// Of the node whose neighbours were last asked for.
  [[nodiscard]] std::span<const NodeId> beyond(NodeId /*node*/) const { return beyond_; }
  [[nodiscard]] NodeList long_links(NodeId node) {
    NodeList ends = index_.links && rule_ != Filtering::scan ? index_.links->of(node, job_) : NodeList{};
    if (rule_ != Filtering::two_hop) return ends;
    passing_.clear();
    std::ranges::copy_if(ends, std::back_inserter(passing_),
                         [&](NodeId end) { return holds_answer(index_, options_, end); });
    return {passing_, nullptr};
  }
  [[nodiscard]] bool counts(NodeId node) const { return takes_place(index_, options_, rule_, node); }
  void measure(std::span<const NodeId> nodes, float* keys) const {
    if (const auto next = beam_ != nullptr ? beam_->peek() : std::nullopt) expect(*next);
    computer_.measure(nodes, keys);
  }
  void expect(NodeId node) const {
    if (stored_ != nullptr) stored_->prefetch_list(node);
  }

 private:
  void prepare_ahead(NodeId node) {
    const Edges& local = *index_.graph->local;
    std::vector<NodeId> likely{node};
    for (const Beam::Entry& entry : beam_->entries()) {
      if (likely.size() == lists_a_pass_) break;
      if (!entry.expanded && asked_.insert(entry.node)) likely.push_back(entry.node);
    }
    local.prepare(likely, job_);
  }

  const Index& index_;
  const SearchOptions& options_;
  Filtering rule_;
  const StoredEdges* stored_;
  DistanceComputer& computer_;
  const Job& job_;
  const Beam* beam_;
  std::size_t lists_a_pass_;
  NodeSet asked_;
  std::vector<NodeId> passing_;
  std::vector<NodeId> beyond_;
};

/// The same where there is nothing to it but stored edges: no layers, links, filter or deleted points. Such a walk
/// spends its time in waiting for memory, so this asks early for all that the next steps are likely to read.
class PlainSearchGraph {
 public:
  PlainSearchGraph(const StoredEdges& edges, DistanceComputer& computer, const PlainBeam& beam)
      : edges_(edges), computer_(computer), beam_(beam) {}

  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node, int /*layer*/) const { return edges_[node]; }
  [[nodiscard]] static std::span<const NodeId> long_links(NodeId /*node*/) { return {}; }
  [[nodiscard]] static bool counts(NodeId /*node*/) { return true; }
  void measure(std::span<const NodeId> nodes, float* keys) const {
    const auto next = beam_.peek();
    if (const auto further = beam_.peek_further()) edges_.prefetch_list(*further);
    computer_.measure_expecting(nodes, keys, next ? edges_[*next] : std::span<const NodeId>());
  }
  void expect(NodeId node) const { edges_.prefetch_list(node); }

 private:
  const StoredEdges& edges_;
  DistanceComputer& computer_;
  const PlainBeam& beam_;
};

}  // namespace nearwalk
