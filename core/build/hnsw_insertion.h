#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// An HNSW graph that grows a node at a time (Malkov and Yashunin, 2018, algorithms 1, 2 and 4). Its lists are those
/// of hnswlib under libstdc++, in their order and on ties too, since scenes depend on them.
class GrowingHnsw {
 public:
  /// A node gets up to `degree` edges in a layer, chosen from the `beam` nearest that a search finds.
  GrowingHnsw(const Dataset& points, std::size_t degree, std::size_t beam);

  /// Begins with a graph of the first `count` points, whose lists must fit.
  void adopt(const Graph& graph, std::size_t count);
  void insert(NodeId node, int level);

  /// -1 for a node that was not inserted.
  [[nodiscard]] int level(NodeId node) const { return levels_[node]; }
  [[nodiscard]] std::span<const NodeId> list(NodeId node, int layer) const;
  [[nodiscard]] NodeId entry() const { return entry_; }
  [[nodiscard]] int top_layer() const { return top_layer_; }

 private:
  class Heap;

  [[nodiscard]] float key(NodeId a, NodeId b) const;
  /// Where a list begins in `lists_`: with its length, and then its nodes.
  [[nodiscard]] std::size_t place(NodeId node, int layer) const;
  [[nodiscard]] std::size_t room(int layer) const { return layer == 0 ? 2 * degree_ : degree_; }
  void make_room(NodeId node, int level);
  [[nodiscard]] Neighbour descend(NodeId node, Neighbour from, int layer) const;
  Heap search(NodeId node, NodeId start, int layer);
  void link(NodeId node, int layer, Heap candidates, std::size_t count);
  void link_back(NodeId from, NodeId to, int layer);

  Metric metric_;
  Vectors rows_;  ///< As floats, since each is read thousands of times.
  std::size_t degree_;
  std::size_t beam_;
  std::vector<int> levels_;
  std::vector<NodeId> lists_;
  std::vector<std::size_t> upper_places_;
  std::vector<std::uint32_t> seen_in_;  ///< The last search that saw each node.
  std::uint32_t searches_ = 0;
  NodeId entry_ = 0;
  int top_layer_ = -1;
};

}  // namespace nearwalk
