#pragma once

#include <memory>
#include <span>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// The ends of one node's edges. It stays valid when the cache that it came from lets it go.
struct NodeList : std::span<const NodeId> {
  std::shared_ptr<const void> owner;  ///< Empty when the graph itself holds the list.
};

/// Directed edges of one kind, for every node. Safe to share between threads.
class Edges {
 public:
  virtual ~Edges() = default;

  /// Distinct nodes other than `node`. Lazy edges compute the list now if they do not have it.
  [[nodiscard]] virtual NodeList of(NodeId node, const Job& job) const = 0;

  /// Has the lists of many nodes computed in one pass, on all cores, so that of() finds them ready.
  virtual void prepare(std::span<const NodeId> /*nodes*/, const Job& /*job*/) const {}

  /// Whether of() may have to compute.
  [[nodiscard]] virtual bool lazy() const { return false; }

  /// Edges a node: exact where that is known, else estimated on random nodes.
  [[nodiscard]] virtual double mean_degree(const Job& job) const = 0;
};

}  // namespace nearwalk
