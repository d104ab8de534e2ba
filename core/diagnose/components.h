#pragma once

#include <span>
#include <vector>

#include "core/index/index.h"

namespace nearwalk {

/// Every edge of layer 0 and every long link, in one array.
class Adjacency {
 public:
  Adjacency(const Index& index, const Job& job);

  [[nodiscard]] std::size_t size() const { return first_.size() - 1; }
  [[nodiscard]] std::span<const NodeId> all_ends() const { return ends_; }
  [[nodiscard]] std::span<const NodeId> operator[](NodeId node) const {
    return all_ends().subspan(first_[node], first_[node + 1] - first_[node]);
  }

 private:
  std::vector<std::size_t> first_{0};
  std::vector<NodeId> ends_;
};

/// For each node, a node that stands for its component when edges are taken both ways.
[[nodiscard]] std::vector<NodeId> weak_components(const Adjacency& edges, const Job& job);

/// For each node, a node that stands for all those that it reaches and that reach it.
[[nodiscard]] std::vector<NodeId> strong_components(const Adjacency& edges, const Job& job);

/// For each node, whether a path leads to it from `start` along these edges and those of the upper layers.
[[nodiscard]] std::vector<bool> reached_from(NodeId start, const Adjacency& edges, std::span<const UpperLayer> upper,
                                             const Job& job);

}  // namespace nearwalk
