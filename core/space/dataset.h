#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/space/attributes.h"
#include "core/space/metric.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// How a row is laid out when it is a picture: rows of pixels, with a pixel's channels together.
struct ImageShape {
  int width = 0;
  int height = 0;
  int channels = 1;
};

/// Points, or queries, with all that is known about each.
struct Dataset {
  Vectors vectors;
  Metric metric = Metric::l2;
  std::vector<std::int64_t> ids;    ///< By node; empty when each node is its own id.
  std::vector<std::string> labels;  ///< By node, in UTF-8; empty when there are none.
  std::vector<bool> deleted;        ///< By node, or empty: an index's nodes that are walked through but never answers.
  std::optional<ImageShape> image;
  std::string name;           ///< The file's name, for messages and captions; empty for generated points.
  bool unsigned_ids = false;  ///< A negative id stands for one from 2^63 up.
  Attributes attributes;      ///< By node.
  /// By node, where a library's ids are texts. Then `ids` is empty, unless every one is a number too.
  std::vector<std::string> text_ids;
  std::vector<double> lengths;  ///< Of queries that are scaled to length 1, as they were given; else empty.

  [[nodiscard]] std::size_t size() const { return vectors.size(); }
  [[nodiscard]] std::size_t dim() const { return vectors.dim(); }
  [[nodiscard]] Row operator[](std::size_t node) const { return vectors[node]; }
  [[nodiscard]] bool is_deleted(NodeId node) const { return !deleted.empty() && deleted[node]; }

  /// What users call a node: its row in the file, or its label in an imported index.
  [[nodiscard]] std::int64_t id(NodeId node) const { return ids.empty() ? std::int64_t{node} : ids[node]; }
  [[nodiscard]] std::string_view label(NodeId node) const { return labels.empty() ? std::string_view() : labels[node]; }

  /// The id as its library prints it.
  [[nodiscard]] std::string id_text(NodeId node) const;
  /// Takes ids as texts, one a node.
  void set_text_ids(std::vector<std::string> texts);
  /// The first live node with this id, or else a deleted one. It takes time in proportion to the size.
  [[nodiscard]] std::optional<NodeId> node_with_id(std::int64_t wanted) const;
  [[nodiscard]] std::optional<NodeId> node_with_id(std::string_view text) const;
  /// The live nodes that bear the id of an earlier one, in ascending order.
  [[nodiscard]] std::vector<NodeId> repeated_ids() const;

  /// Some of the nodes, with their ids and all else. No vector is copied.
  [[nodiscard]] Dataset select(std::span<const NodeId> nodes) const;

  [[nodiscard]] float key(Point from, NodeId node) const { return key_between(metric, from, vectors.peek(node)); }
  [[nodiscard]] double distance(Point from, NodeId node) const { return distance_of_key(metric, key(from, node)); }
  /// The same between two of the points. Rows of bytes are compared as they are.
  [[nodiscard]] float key_of_pair(NodeId a, NodeId b) const;
  /// Writes key() for each of the nodes, asking for their rows well before they are read so that the waits overlap.
  void keys(Point from, std::span<const NodeId> nodes, float* keys) const;
  void all_keys(Point from, float* keys) const;
  /// What a walk measures with: keys(), or the codec's own way. It must not outlive this.
  [[nodiscard]] std::unique_ptr<DistanceComputer> computer() const;
};

/// 0 … count − 1.
[[nodiscard]] std::vector<NodeId> first_nodes(std::size_t count);

}  // namespace nearwalk
