#pragma once

#include <algorithm>
#include <cmath>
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
    bool counts;  ///< False for a deleted node or a kept tie: it is expanded in its turn but takes up no place.
  };

  struct TieRules {
    bool keeps;           ///< A node that is pushed out stays to be expanded while it is as near as the farthest.
    bool newcomer_first;  ///< Else it goes after those that are as near.
  };

  void clear(std::size_t width, TieRules ties = {}) {
    ties_ = ties;
    entries_.clear();
    counted_ = unexpanded_ = 0;
    width_ = width;
    bound_ = std::numeric_limits<float>::infinity();
  }

  /// A node enters if there is room, or if it is strictly nearer than the farthest.
  [[nodiscard]] bool admits(float key) const { return key < bound_ || counted_ < width_; }

  /// Adds a node that is admitted, and calls `evicted` with each node that must leave.
  template <class Evicted>
  void insert(Neighbour candidate, bool counts, Evicted&& evicted) {
    const std::size_t place =
        make_room(ties_.newcomer_first ? std::nextafter(candidate.key, -INFINITY) : candidate.key);
    entries_[place] = {candidate.key, candidate.node, false, counts};
    unexpanded_ = std::min(unexpanded_, place);
    counted_ += counts ? 1 : 0;
    if (counted_ < width_) return;
    std::size_t last = counted_before(entries_.size());
    if (counted_ > width_) {
      entries_[last].counts = false;
      --counted_;
      last = counted_before(last);
    }
    bound_ = entries_[last].key;
    while (entries_.size() > last + 1 && !(ties_.keeps && entries_.back().key == bound_)) {
      evicted(entries_.back().node);
      entries_.pop_back();
    }
  }

  /// The nearest node that has not been expanded.
  [[nodiscard]] std::optional<NodeId> peek() const {
    return unexpanded_ < entries_.size() ? std::optional(entries_[unexpanded_].node) : std::nullopt;
  }

  /// Whether at least `count` nodes are strictly nearer than the one that peek() gives.
  [[nodiscard]] bool next_is_behind(std::size_t count) const {
    return count <= unexpanded_ && unexpanded_ < entries_.size() && entries_[count - 1].key < entries_[unexpanded_].key;
  }

  /// Marks the node that peek() gives as expanded.
  void pop() {
    entries_[unexpanded_].expanded = true;
    while (unexpanded_ < entries_.size() && entries_[unexpanded_].expanded) ++unexpanded_;
  }

  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }

 private:
  [[nodiscard]] std::size_t counted_before(std::size_t place) const {
    while (!entries_[--place].counts) {
    }
    return place;
  }

  /// Moves the farther entries back by one. In a short beam one pass from the end is quickest, since the processor
  /// guesses wrong once and not at every halving.
  std::size_t make_room(float key) {
    constexpr std::size_t short_beam = 96;
    std::size_t place = entries_.size();
    if (place > short_beam) {
      const auto after = std::ranges::upper_bound(entries_, key, {}, &Entry::key);
      const auto opened = entries_.insert(after, Entry{});
      return static_cast<std::size_t>(opened - entries_.begin());
    }
    entries_.emplace_back();
    Entry* entries = entries_.data();
    for (; place > 0 && key < entries[place - 1].key; --place) entries[place] = entries[place - 1];
    return place;
  }

  std::vector<Entry> entries_;
  std::size_t width_ = 1;
  std::size_t counted_ = 0;
  std::size_t unexpanded_ = 0;
  float bound_ = 0;
  TieRules ties_{};
};

}  // namespace nearwalk
