#pragma once

#include "core/index/index.h"

namespace nearwalk {

/// An index as a walk sees it, for the query that `computer` has. See Walk.
class SearchGraph {
 public:
  /// A scan computes the lists of several nodes for the price of one. So given the walk's beam, this asks for the list
  /// that is needed together with those of the nodes that are likely to be expanded next.
  SearchGraph(const Index& index, DistanceComputer& computer, const Job& job, const Beam* beam = nullptr)
      : index_(index),
        stored_(dynamic_cast<const StoredEdges*>(index.graph->local.get())),
        computer_(computer),
        job_(job),
        beam_(index.graph->local->lists_a_pass() > 1 ? beam : nullptr) {}

  [[nodiscard]] NodeList neighbours(NodeId node, int layer) {
    job_.check();
    if (layer == 0 && stored_ != nullptr) return {(*stored_)[node], nullptr};
    if (beam_ != nullptr && asked_.insert(node)) prepare_ahead(node);
    return index_.graph->layer(layer).of(node, job_);
  }
  [[nodiscard]] NodeList long_links(NodeId node) const {
    return index_.links ? index_.links->of(node, job_) : NodeList{};
  }
  [[nodiscard]] bool counts(NodeId node) const {
    return !index_.points->is_deleted(node) || index_.rules.keeps_deleted;
  }
  void measure(std::span<const NodeId> nodes, float* keys) const { computer_.measure(nodes, keys); }
  void expect(NodeId node) const {
    if (stored_ != nullptr) stored_->prefetch_list(node);
  }

 private:
  void prepare_ahead(NodeId node) {
    const Edges& local = *index_.graph->local;
    std::vector<NodeId> likely{node};
    for (const Beam::Entry& entry : beam_->entries()) {
      if (likely.size() == local.lists_a_pass()) break;
      if (!entry.expanded && asked_.insert(entry.node)) likely.push_back(entry.node);
    }
    local.prepare(likely, job_);
  }

  const Index& index_;
  const StoredEdges* stored_;
  DistanceComputer& computer_;
  const Job& job_;
  const Beam* beam_;
  NodeSet asked_;
};

}  // namespace nearwalk
