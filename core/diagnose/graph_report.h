#pragma once

#include <string>
#include <vector>

#include "core/index/index.h"

namespace nearwalk {

struct Hub {
  NodeId node = 0;
  std::size_t in_degree = 0;
};

/// What a graph's shape does to its searches. Edges are those of layer 0 and the long links, and lists of nodes are in
/// ascending order. Deleted nodes carry paths and count in components and degrees, but are not listed as faults.
struct GraphReport {
  std::size_t nodes = 0;
  std::size_t edges = 0;
  std::size_t deleted = 0;
  std::vector<std::size_t> layer_sizes;  ///< From layer 0 up.

  std::vector<NodeId> no_incoming;
  std::vector<NodeId> no_outgoing;
  /// No path leads to these from the entry, through any layer; or, without an entry, from the largest strong component.
  std::vector<NodeId> unreachable;

  std::vector<std::size_t> components;         ///< Their sizes, largest first, with edges taken both ways.
  std::vector<std::size_t> strong_components;  ///< Likewise, of the sets within which every node reaches every other.

  std::vector<std::vector<NodeId>> duplicates;  ///< Groups of equal vectors, largest first.
  std::vector<NodeId> repeated_ids;             ///< Those that bear the id of an earlier one.

  std::vector<std::size_t> in_degrees;  ///< How many nodes have in-degree 0, 1, 2, …
  double in_degree_skewness = 0;        ///< The usual measure of hubness.
  std::vector<Hub> hubs;                ///< The ten highest in-degrees.

  /// The nodes that repeat an earlier one.
  [[nodiscard]] std::size_t duplicate_count() const;
};

/// Needs every edge: a lazy graph is computed in full, or refused if that would not fit in memory.
[[nodiscard]] GraphReport report_graph(const Index& index, const Job& job = {});

/// The findings for a reader, in plain text.
[[nodiscard]] std::vector<std::string> report_in_words(const GraphReport& report, const Index& index);

}  // namespace nearwalk
