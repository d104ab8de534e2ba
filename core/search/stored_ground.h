#pragma once

#include <algorithm>
#include <span>

#include "core/graph/stored_edges.h"
#include "core/runtime/prefetch.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// The keys of some nodes from one point. Memory is asked for well before it is read, so that the waits overlap.
inline void measure_ahead(const Dataset& points, Point from, std::span<const NodeId> nodes, float* keys) {
  const std::size_t bytes = points.dim() * sizeof(float);
  const std::size_t lead = std::min(nodes.size(), 1 + 2048 / bytes);
  for (std::size_t i = 0; i < lead; ++i) prefetch(points[nodes[i]].data(), bytes);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i + lead < nodes.size()) prefetch(points[nodes[i + lead]].data(), bytes);
    keys[i] = points.key(from, nodes[i]);
  }
}

/// What the walks that build a graph stand on: one layer of stored edges, and exact keys.
struct StoredGround {
  const Dataset& points;
  const StoredEdges& edges;
  Point query;

  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node, int /*layer*/) const { return edges[node]; }
  [[nodiscard]] static std::span<const NodeId> long_links(NodeId /*node*/) { return {}; }
  [[nodiscard]] static bool counts(NodeId /*node*/) { return true; }
  void measure(std::span<const NodeId> nodes, float* keys) const { measure_ahead(points, query, nodes, keys); }
  void expect(NodeId node) const { edges.prefetch_list(node); }
};

}  // namespace nearwalk
