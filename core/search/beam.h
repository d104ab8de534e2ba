#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "core/search/faiss_heap.h"

namespace nearwalk {

/// Which of two equally near nodes goes first.
enum class Ties {
  earlier,
  newcomer,
  lower_id,  ///< In the answers; in the beam, the earlier.
  as_faiss,  ///< See FaissHeap. The best K that were measured are gathered apart from the beam, the lower node first.
};

/// The nearest nodes seen so far, in order, with a note of which have been expanded.
class Beam {
 public:
  struct Entry {
    float key;
    NodeId node;
    bool expanded;
    bool
        counts;  ///< False for one that may be no answer, or a kept tie: it is expanded in its turn but takes no place.
  };

  struct TieRules {
    bool keeps;  ///< A node that is pushed out stays to be expanded while it is as near as the farthest.
    Ties order;  ///< Under as_faiss every node must count.
  };

  void clear(std::size_t width, TieRules ties = {}) {
    ties_ = ties;
    entries_.clear();
    far_.clear();
    faiss_.clear();
    counted_ = unexpanded_ = 0;
    width_ = width;
    bound_ = std::numeric_limits<float>::infinity();
  }

  /// A node enters if there is room, or if it is strictly nearer than the farthest.
  [[nodiscard]] bool admits(float key) const { return key < bound_ || counted_ < width_; }

  /// No greater key is admitted, now or later.
  [[nodiscard]] float limit() const { return bound_; }

  /// Adds a node that is admitted, and calls `evicted` with each node that must leave.
  template <class Evicted>
  void insert(Neighbour candidate, bool counts, Evicted&& evicted) {
    if (!counts && put_aside(candidate)) return;
    if (ties_.order == Ties::as_faiss) [[unlikely]]
      follow_faiss(candidate);
    place(candidate, counts);
    counted_ += counts ? 1 : 0;
    if (counted_ < width_) return;
    if (!far_.empty()) [[unlikely]]
      take_back_far();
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

  /// Marks the node that peek() gives, or one that ties with it, as expanded.
  NodeId pop() {
    if (ties_.order == Ties::as_faiss) [[unlikely]]
      move_to(unexpanded_, faiss_.expand_one_at(entries_[unexpanded_].key));
    const NodeId node = entries_[unexpanded_].node;
    entries_[unexpanded_].expanded = true;
    while (unexpanded_ < entries_.size() && entries_[unexpanded_].expanded) ++unexpanded_;
    if (!far_.empty() && (unexpanded_ == entries_.size() || far_.front().key < entries_[unexpanded_].key)) {
      std::ranges::pop_heap(far_, std::greater());
      place(far_.back(), false);
      far_.pop_back();
    }
    return node;
  }

  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }

 private:
  void place(Neighbour candidate, bool counts) {
    const std::size_t at =
        make_room(ties_.order == Ties::newcomer ? std::nextafter(candidate.key, -INFINITY) : candidate.key);
    entries_[at] = {candidate.key, candidate.node, false, counts};
    unexpanded_ = std::min(unexpanded_, at);
  }

  /// Under a strict filter all of the graph may wait before the beam is full, which is too much to keep in order.
  bool put_aside(Neighbour candidate) {
    constexpr std::size_t kept_in_order = 256;
    if (counted_ >= width_ || entries_.size() <= unexpanded_ + kept_in_order ||
        candidate.key <= entries_[unexpanded_ + kept_in_order].key) {
      return false;
    }
    far_.push_back(candidate);
    std::ranges::push_heap(far_, std::greater());
    return true;
  }

  void take_back_far() {
    std::ranges::sort(far_);
    const auto ordered = std::ssize(entries_);
    for (const Neighbour one : far_) entries_.push_back({one.key, one.node, false, false});
    std::ranges::inplace_merge(entries_, entries_.begin() + ordered, {}, &Entry::key);
    far_.clear();
  }

  void follow_faiss(Neighbour candidate) {
    if (const NodeId last = counted_ == width_ ? faiss_.drop_farthest() : candidate.node;
        counted_ == width_ && last != entries_.back().node) {
      move_to(entries_.size() - 1, last);
      unexpanded_ = std::ranges::find(entries_, false, &Entry::expanded) - entries_.begin();
    }
    faiss_.push(candidate);
  }

  /// Swaps a node with the one at a place, which is as near.
  void move_to(std::size_t at, NodeId node) {
    if (entries_[at].node != node) std::swap(entries_[at], *std::ranges::find(entries_, node, &Entry::node));
  }

  [[nodiscard]] std::size_t counted_before(std::size_t place) const {
    while (!entries_[--place].counts) {
    }
    return place;
  }

  /// Moves the farther entries back by one. In a short beam one pass from the end is quickest; a long one is halved
  /// without branches, which the processor could not guess.
  std::size_t make_room(float key) {
    constexpr std::size_t short_beam = 48;
    std::size_t place = entries_.size();
    entries_.emplace_back();
    Entry* entries = entries_.data();
    if (place > short_beam) {
      Entry* at = entries;
      for (std::size_t left = place; left > 1; left -= left / 2) at += key < at[left / 2 - 1].key ? 0 : left / 2;
      at += key < at->key ? 0 : 1;
      std::copy_backward(at, entries + place, entries + place + 1);
      return static_cast<std::size_t>(at - entries);
    }
    for (; place > 0 && key < entries[place - 1].key; --place) entries[place] = entries[place - 1];
    return place;
  }

  std::vector<Entry> entries_;
  std::vector<Neighbour>
      far_;  ///< A heap of waiting nodes that do not count, none nearer than the next to be expanded.
  FaissHeap faiss_;
  std::size_t width_ = 1;
  std::size_t counted_ = 0;
  std::size_t unexpanded_ = 0;
  float bound_ = 0;
  TieRules ties_{};
};

}  // namespace nearwalk
