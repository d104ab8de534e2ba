#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/node_map.h"

namespace nearwalk {

/// The nodes that a walk has measured, as a bit for every node of the graph: no hashing and no branch, in an eighth of
/// the cache that marks of a byte would take. Clearing touches only the words that were used.
class VisitedBits {
 public:
  explicit VisitedBits(std::size_t nodes) : words_(nodes / 32 + 1) {}

  [[nodiscard]] static double bytes_for(std::size_t nodes) { return static_cast<double>(nodes) / 4; }

  void clear() {
    if (met_count_ > words_.size()) {
      std::ranges::fill(words_, 0);
    } else {
      for (std::size_t i = 0; i < met_count_; ++i) words_[met_[i] / 32] = 0;
    }
    met_count_ = 0;
  }

  /// Adds the nodes, and gives those that are new. They are valid until the next call.
  std::span<const NodeId> insert_all(std::span<const NodeId> nodes) {
    // Once there are more nodes than words, all words will be cleared, and the earlier nodes may be forgotten.
    met_count_ = std::min(met_count_, words_.size() + 1);
    if (met_.size() < met_count_ + nodes.size()) met_.resize(met_count_ + nodes.size() + 1024);
    std::uint32_t* const words = words_.data();
    NodeId* const fresh = met_.data() + met_count_;
    std::size_t count = 0;
    for (const NodeId node : nodes) {
      const std::uint32_t word = words[node / 32];
      words[node / 32] = word | (1U << (node % 32));
      fresh[count] = node;
      count += ~word >> (node % 32) & 1;
    }
    met_count_ += count;
    return {fresh, count};
  }

 private:
  std::vector<std::uint32_t> words_;
  std::vector<NodeId> met_;
  std::size_t met_count_ = 0;
};

/// The same in memory that goes by the nodes met, for when many walks are under way at once.
class VisitedSet {
 public:
  void clear() { nodes_.clear(); }

  std::span<const NodeId> insert_all(std::span<const NodeId> nodes) {
    fresh_.clear();
    for (const NodeId node : nodes) {
      if (nodes_.insert(node)) fresh_.push_back(node);
    }
    return fresh_;
  }

 private:
  NodeSet nodes_;
  std::vector<NodeId> fresh_;
};

}  // namespace nearwalk
