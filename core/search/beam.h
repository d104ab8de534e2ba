#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "core/space/metric.h"

namespace nearwalk {

/// The nearest nodes seen so far, in order, with a note of which have been expanded.
class Beam {
 public:
  struct Entry {
    float key;
    NodeId node;
    bool expanded;
    bool counts;  ///< False for an index's deleted node, which is expanded in its turn but takes up no place.
  };

  void clear(std::size_t width) {
    entries_.clear();
    counted_ = unexpanded_ = 0;
    width_ = width;
    bound_ = std::numeric_limits<float>::infinity();
  }

  /// A node enters if there is room, or if it is strictly nearer than the farthest.
  [[nodiscard]] bool admits(float key) const { return key < bound_ || counted_ < width_; }

  /// Adds a node that is admitted, after those as near, and calls `evicted` with each node that must leave.
  template <class Evicted>
  void insert(Neighbour candidate, bool counts, Evicted&& evicted) {
    const auto place = std::ranges::upper_bound(entries_, candidate.key, {}, &Entry::key);
    unexpanded_ = std::min(unexpanded_, static_cast<std::size_t>(place - entries_.begin()));
    entries_.insert(place, {candidate.key, candidate.node, false, counts});
    counted_ += counts ? 1 : 0;
    while (counted_ > width_ || (counted_ == width_ && !entries_.back().counts)) {
      counted_ -= entries_.back().counts ? 1 : 0;
      evicted(entries_.back().node);
      entries_.pop_back();
    }
    if (counted_ == width_) bound_ = entries_.back().key;
  }

  /// The nearest node that has not been expanded.
  [[nodiscard]] std::optional<NodeId> peek() const {
    return unexpanded_ < entries_.size() ? std::optional(entries_[unexpanded_].node) : std::nullopt;
  }

  /// How many nodes of the beam come before the one that peek() gives.
  [[nodiscard]] std::size_t place_of_next() const { return unexpanded_; }

  /// Marks the node that peek() gives as expanded.
  void pop() {
    entries_[unexpanded_].expanded = true;
    while (unexpanded_ < entries_.size() && entries_[unexpanded_].expanded) ++unexpanded_;
  }

  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
  std::size_t width_ = 1;
  std::size_t counted_ = 0;
  std::size_t unexpanded_ = 0;
  float bound_ = 0;
};

}  // namespace nearwalk
