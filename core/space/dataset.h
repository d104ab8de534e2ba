#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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
  std::string name;  ///< The file's name, for messages and captions; empty for generated points.

  [[nodiscard]] std::size_t size() const { return vectors.size(); }
  [[nodiscard]] std::size_t dim() const { return vectors.dim(); }
  [[nodiscard]] Point operator[](std::size_t node) const { return vectors[node]; }
  [[nodiscard]] bool is_deleted(NodeId node) const { return !deleted.empty() && deleted[node]; }

  /// What users call a node: its row in the file, or its label in an imported index.
  [[nodiscard]] std::int64_t id(NodeId node) const { return ids.empty() ? std::int64_t{node} : ids[node]; }
  [[nodiscard]] std::string_view label(NodeId node) const { return labels.empty() ? std::string_view() : labels[node]; }

  /// Takes time in proportion to the size, if there are ids.
  [[nodiscard]] std::optional<NodeId> node_with_id(std::int64_t wanted) const {
    const std::int64_t at = ids.empty() ? wanted : std::find(ids.begin(), ids.end(), wanted) - ids.begin();
    if (at < 0 || at >= static_cast<std::int64_t>(size())) return std::nullopt;
    return static_cast<NodeId>(at);
  }

  [[nodiscard]] float key(Point from, NodeId node) const { return key_between(metric, from, vectors[node]); }
  [[nodiscard]] double distance(Point from, NodeId node) const { return distance_of_key(metric, key(from, node)); }
};

}  // namespace nearwalk
