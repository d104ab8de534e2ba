#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "core/graph/edges.h"
#include "core/graph/list_cache.h"

namespace nearwalk {

/// Edges whose lists are computed when first asked for, and cached. A kind of edge says only how to compute them.
class LazyEdges : public Edges {
 public:
  [[nodiscard]] NodeList of(NodeId node, const Job& job) const final;
  void prepare(std::span<const NodeId> nodes, const Job& job) const final;
  [[nodiscard]] bool lazy() const final { return true; }

 protected:
  using Ends = std::vector<NodeId>;

  /// With a `length`, every node has just so many edges: the first of any cached list that is long enough.
  explicit LazyEdges(std::shared_ptr<ListCache> cache, std::size_t length = any_length)
      : cache_(std::move(cache)), length_(length) {}

  [[nodiscard]] virtual std::vector<Ends> compute(std::span<const NodeId> nodes, const Job& job) const = 0;

 private:
  static constexpr std::size_t any_length = std::numeric_limits<std::size_t>::max();

  [[nodiscard]] ListCache::List cached(NodeId node) const;
  ListCache::List keep(NodeId node, Ends ends) const;

  std::shared_ptr<ListCache> cache_;
  std::size_t length_;
};

}  // namespace nearwalk
