#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "core/space/metric.h"

namespace nearwalk {

/// faiss keeps its beam in a binary heap, whose layout decides which of several equally near nodes is expanded or
/// dropped first. Product codes make such ties common, so this follows that layout beside the beam.
class FaissHeap {
 public:
  void clear() { slots_.clear(); }

  void push(Neighbour node) {
    const Slot slot{node.key, node.node, true};
    std::size_t hole = slots_.size();
    slots_.push_back(slot);
    for (; hole > 0 && slots_[(hole - 1) / 2].rank() < slot.rank(); hole = (hole - 1) / 2)
      slots_[hole] = slots_[(hole - 1) / 2];
    slots_[hole] = slot;
  }

  NodeId drop_farthest() {
    const NodeId dropped = slots_.front().node;
    const Slot last = slots_.back();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < slots_.size(); hole = child, child = 2 * child + 1) {
      if (child + 1 < slots_.size() && slots_[child].rank() <= slots_[child + 1].rank()) ++child;
      if (slots_[child].rank() < last.rank()) break;
      slots_[hole] = slots_[child];
    }
    slots_[hole] = last;
    slots_.pop_back();
    return dropped;
  }

  /// Of the waiting nodes with this key, which is the least, the one that is expanded next.
  NodeId expand_one_at(float key) {
    const auto slot =
        std::find_if(slots_.rbegin(), slots_.rend() - 1, [&](const Slot& one) { return one.key == key && one.waits; });
    slot->waits = false;
    return slot->node;
  }

 private:
  struct Slot {
    float key;
    NodeId node;
    bool waits;
    [[nodiscard]] std::tuple<float, std::int64_t> rank() const { return {key, waits ? std::int64_t{node} : -1}; }
  };

  std::vector<Slot> slots_;
};

}  // namespace nearwalk
