#pragma once

#include <span>
#include <vector>

#include "core/build/builders.h"
#include "core/build/hnswlib_beam.h"
#include "core/search/walk.h"

namespace nearwalk {

/// The lists of a graph that grows, in all of its layers.
class LayeredLists {
 public:
  LayeredLists(std::size_t nodes, std::size_t lowest_room, std::size_t upper_room);

  void add_node(NodeId node, int level);
  /// Takes over a graph of the first `count` nodes, whose lists must fit.
  void adopt(const Graph& graph, std::size_t count);

  /// -1 for a node that was not inserted.
  [[nodiscard]] int level(NodeId node) const { return levels_[node]; }
  [[nodiscard]] std::size_t room(int layer) const { return layer == 0 ? lowest_room_ : upper_room_; }
  [[nodiscard]] std::span<const NodeId> list(NodeId node, int layer) const {
    const NodeId* length = &slots_[place(node, layer)];
    return {length + 1, *length};
  }
  void set(NodeId node, int layer, std::span<const NodeId> ends);
  void append(NodeId node, int layer, NodeId end);

  /// Without the nodes that are `removed`, if that is not empty, and without the edges into them.
  [[nodiscard]] Graph graph(std::string name, const std::vector<bool>& removed, const Job& job) const;

  NodeId entry = 0;
  int top_layer = -1;

 private:
  /// Where a list begins in `slots_`: with its length, and then its nodes.
  [[nodiscard]] std::size_t place(NodeId node, int layer) const {
    return layer == 0 ? node * (1 + lowest_room_) : upper_places_[node] + (layer - 1) * (1 + upper_room_);
  }

  std::size_t lowest_room_;
  std::size_t upper_room_;
  std::vector<int> levels_;
  BulkVector<NodeId> slots_;
  std::vector<std::size_t> upper_places_;
};

/// Inserts a node at a time: as HNSW does (Malkov and Yashunin, 2018, algorithms 1, 2 and 4), or with an `alpha` as
/// Vamana does (Subramanya et al., 2019, algorithms 2 and 3). HNSW's lists are those of hnswlib under libstdc++, in
/// their order and on ties too.
class GraphGrower {
 public:
  GraphGrower(const Dataset& points, const BuildOptions& options, LayeredLists& lists);

  void insert(NodeId node, int level, BuildObserver* observer);
  /// Gives a node new edges in each layer where one of its own ends at a removed node. Searches still pass those.
  void repair(NodeId node, const std::vector<bool>& removed);

 private:
  struct Layer;

  template <class Watcher>
  void insert_watched(NodeId node, int level, Watcher& watcher);
  template <class Watcher>
  KeyHeap search(NodeId node, NodeId start, int layer, std::size_t width, Watcher& watcher);
  void link(NodeId node, int layer, KeyHeap candidates, std::size_t count);
  void link_back(NodeId from, NodeId to, int layer);
  void choose(NodeId node, std::size_t count);

  Dataset points_;  ///< As floats or bytes, since each is read thousands of times.
  BuildOptions options_;
  LayeredLists& lists_;
  std::unique_ptr<DistanceComputer> computer_;
  Walk<VisitedBits, HnswlibBeam> walk_;
  BuildObserver* observer_ = nullptr;
  const std::vector<bool>* removed_ = nullptr;
  std::vector<Neighbour> offered_;
  std::vector<Neighbour> chosen_;
  std::vector<std::optional<NodeId>> covered_by_;
  std::vector<NodeId> nodes_;
  std::vector<float> keys_;
};

}  // namespace nearwalk
