#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/graph/graph.h"

namespace nearwalk {

/// Gathers the lists of an HNSW graph, from a file or a library, and lets nothing through that a walk could trip on.
/// What is wrong is an InputError that begins with `source`.
class HnswLayers {
 public:
  /// With M = 2, a graph of 10^8 nodes has about 27.
  static constexpr int most_layers = 64;

  /// `capacity` is the most edges of a node in layer 0.
  HnswLayers(std::string source, std::size_t nodes, std::size_t capacity, int top_layer);
  ~HnswLayers();

  /// In each layer the nodes must come in ascending order. Loops and repeats, which no search notices, are dropped.
  void add(NodeId node, int layer, std::span<const NodeId> ends);

  [[nodiscard]] Graph finish(NodeId entry, std::string name) &&;

 private:
  class Sparse;

  std::string source_;
  std::shared_ptr<StoredEdges> lowest_;
  std::vector<std::shared_ptr<Sparse>> upper_;
  std::vector<bool> listed_;  ///< All false between lists.
  std::vector<NodeId> distinct_;
};

}  // namespace nearwalk
