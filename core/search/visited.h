#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "core/space/vectors.h"

namespace nearwalk {

/// The nodes that a walk has measured, in memory that grows with the walk and not with the graph,
/// so that thousands of walks can be under way at once.
class VisitedSet {
 public:
  void clear() {
    std::ranges::fill(slots_, vacant);
    size_ = 0;
  }

  /// Adds the node, and tells whether it is new.
  bool visit(NodeId node) {
    if (2 * size_ >= slots_.size()) grow();
    NodeId& slot = slot_for(node);
    if (slot == node) return false;
    slot = node;
    ++size_;
    return true;
  }

 private:
  static constexpr NodeId vacant = std::numeric_limits<NodeId>::max();

  NodeId& slot_for(NodeId node) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = ((node * 0x9e3779b97f4a7c15) >> 32) & mask;
    while (slots_[at] != vacant && slots_[at] != node) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    std::vector<NodeId> old(std::max<std::size_t>(1024, 2 * slots_.size()), vacant);
    old.swap(slots_);
    for (const NodeId node : old) {
      if (node != vacant) slot_for(node) = node;
    }
  }

  std::vector<NodeId> slots_;
  std::size_t size_ = 0;
};

}  // namespace nearwalk
