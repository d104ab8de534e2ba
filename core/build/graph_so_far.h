#pragma once

#include "core/build/builders.h"
#include "core/search/walk.h"

namespace nearwalk {

/// What the walks that build a graph walk on: one layer of stored edges, and exact keys. See Walk.
struct GraphSoFar {
  const Dataset& points;
  const StoredEdges& edges;
  Row query;

  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node, int /*layer*/) const { return edges[node]; }
  [[nodiscard]] static std::span<const NodeId> long_links(NodeId /*node*/) { return {}; }
  [[nodiscard]] static bool counts(NodeId /*node*/) { return true; }
  void measure(std::span<const NodeId> nodes, float* keys) const { points.keys(query, nodes, keys); }
  void expect(NodeId node) const { edges.prefetch_list(node); }

  /// Walks from `start`. With an observer, it tells that of the walk as the search for `node`.
  template <class Watcher>
  void search(Walk<VisitedBits>& walk, NodeId start, Watcher& watcher, NodeId node, BuildObserver* observer) {
    if (observer != nullptr) {
      Trace trace{.query = {query.begin(), query.end()}};
      Recorder recorder(trace);
      walk.run(*this, {&start, 1}, recorder);
      observer->search(node, trace);
    }
    walk.run(*this, {&start, 1}, watcher);
  }
};

[[nodiscard]] NodeId nearest_to_mean(const Dataset& points);

/// Adds and redirects a few edges, within the lists' capacity, until a path leads from `entry` to every node and back.
/// Pruning alone strands some nodes, above all among copies of one point and in tight clusters.
void connect_strongly(const Dataset& points, StoredEdges& edges, NodeId entry, BuildObserver* observer, const Job& job);

}  // namespace nearwalk
