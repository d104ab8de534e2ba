#pragma once

#include <optional>
#include <vector>

#include "core/search/beam.h"

namespace nearwalk {

/// The greatest key first. Standard libraries differ in which of two equal keys leaves a std::priority_queue first;
/// here it is the one that would leave libstdc++'s.
class KeyHeap {
 public:
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] const Neighbour& top() const { return items_.front(); }
  [[nodiscard]] const std::vector<Neighbour>& items() const { return items_; }
  void clear() { items_.clear(); }

  void push(Neighbour item) {
    items_.push_back(item);
    rise(items_.size() - 1, item);
  }

  Neighbour pop() {
    const Neighbour greatest = items_.front();
    const Neighbour last = items_.back();
    items_.pop_back();
    if (items_.empty()) return greatest;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < items_.size(); hole = child, child = 2 * child + 1) {
      if (child + 1 < items_.size() && items_[child + 1].key >= items_[child].key) ++child;
      items_[hole] = items_[child];
    }
    rise(hole, last);
    return greatest;
  }

 private:
  void rise(std::size_t hole, Neighbour item) {
    for (; hole > 0 && items_[(hole - 1) / 2].key < item.key; hole = (hole - 1) / 2)
      items_[hole] = items_[(hole - 1) / 2];
    items_[hole] = item;
  }

  std::vector<Neighbour> items_;
};

/// A beam for Walk that is kept in two heaps, and so breaks ties as hnswlib does. Scenes depend on that.
class HnswlibBeam {
 public:
  void clear(std::size_t width, Beam::TieRules /*ties*/) {
    width_ = width;
    found_.clear();
    waiting_.clear();
  }

  [[nodiscard]] bool admits(float key) const { return found_.size() < width_ || key < found_.top().key; }

  [[nodiscard]] float limit() const { return found_.size() < width_ ? INFINITY : found_.top().key; }

  template <class Evicted>
  void insert(Neighbour candidate, bool counts, Evicted&& evicted) {
    waiting_.push({-candidate.key, candidate.node});
    if (counts) found_.push(candidate);
    if (found_.size() > width_) evicted(found_.pop().node);
  }

  [[nodiscard]] std::optional<NodeId> peek() const {
    const bool goes_on = waiting_.size() > 0 && (found_.size() < width_ || -waiting_.top().key <= found_.top().key);
    return goes_on ? std::optional(waiting_.top().node) : std::nullopt;
  }
  [[nodiscard]] static bool next_is_behind(std::size_t /*count*/) { return false; }
  NodeId pop() { return waiting_.pop().node; }

  [[nodiscard]] const KeyHeap& found() const { return found_; }

 private:
  KeyHeap found_;
  KeyHeap waiting_;  ///< By the negative of the key, so that the nearest comes first.
  std::size_t width_ = 1;
};

}  // namespace nearwalk
