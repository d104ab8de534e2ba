#pragma once

#include "core/build/pruning.h"
#include "core/search/walk.h"

namespace nearwalk {

/// One thread's searches of a graph that is being built, for the points themselves: one layer of stored edges.
class alignas(128) GraphSoFar {
 public:
  GraphSoFar(const Dataset& points, const StoredEdges& edges, std::size_t beam)
      : points_(points),
        edges_(edges),
        computer_(points.computer()),
        walk_({.beam = beam}, VisitedBits(points.size())) {}

  /// Walks from `start` towards `node`, and gives the last beam. An observer hears of it as the search for that node.
  std::span<const Beam::Entry> search(NodeId node, NodeId start, BuildObserver* observer) {
    computer_->set_query_to_row(points_.vectors, node);
    if (observer != nullptr) {
      const Row query = points_[node];
      Trace trace{.query = {query.begin(), query.end()}};
      Recorder recorder(trace);
      walk_.run(*this, {&start, 1}, recorder);
      observer->search(node, trace);
    }
    expanded_.nodes.clear();
    walk_.run(*this, {&start, 1}, expanded_);
    return walk_.beam().entries();
  }
  /// Of the last search: its last beam, and the way there.
  [[nodiscard]] std::span<const NodeId> expanded() const { return expanded_.nodes; }

  // What Walk asks of a graph.
  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node, int /*layer*/) const { return edges_[node]; }
  [[nodiscard]] static std::span<const NodeId> long_links(NodeId /*node*/) { return {}; }
  [[nodiscard]] static bool counts(NodeId /*node*/) { return true; }
  void measure(std::span<const NodeId> nodes, float* keys) const {
    if (const auto next = walk_.beam().peek()) expect(*next);
    computer_->measure(nodes, keys);
  }
  void expect(NodeId node) const { edges_.prefetch_list(node); }

 private:
  struct ExpandedNodes : NoObserver {
    std::vector<NodeId> nodes;
    void expand(NodeId node, int /*layer*/) { nodes.push_back(node); }
  };

  const Dataset& points_;
  const StoredEdges& edges_;
  std::unique_ptr<DistanceComputer> computer_;
  Walk<VisitedBits> walk_;
  ExpandedNodes expanded_;
};

/// The edges that end at each node, from the last source to the first.
class IncomingEdges {
 public:
  explicit IncomingEdges(const StoredEdges& edges);

  [[nodiscard]] std::span<const NodeId> operator[](NodeId node) const {
    return std::span(sources_).subspan(firsts_[node], firsts_[node + 1] - firsts_[node]);
  }

 private:
  std::vector<std::size_t> firsts_;
  BulkVector<NodeId> sources_;
};

[[nodiscard]] NodeId nearest_to_mean(const Dataset& points);

/// A pruned graph, with the degree and the beam of the options.
[[nodiscard]] Graph graph_by_insertions(const Dataset& points, const BuildOptions& options, PruningRule rule,
                                        const Job& job);

/// The nodes that the entry reaches, depth first, so that a search for each finds much of what it reads still in the
/// cache from the one before.
[[nodiscard]] std::vector<NodeId> neighbourly_order(const StoredEdges& edges, NodeId entry);

/// Adds and redirects a few edges, within the lists' capacity, until a path leads from `entry` to every node and back.
/// Pruning alone strands some nodes, above all among copies of one point and in tight clusters.
void connect_strongly(const Dataset& points, StoredEdges& edges, NodeId entry, BuildObserver* observer, const Job& job);

}  // namespace nearwalk
