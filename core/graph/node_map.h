#pragma once

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "core/space/vectors.h"

namespace nearwalk {

/// The hash table of nodes, by open addressing. Its memory grows with what it holds, not with the graph.
template <class Value>
class NodeMap {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool contains(NodeId node) const { return find(node) != nullptr; }

  /// Null if the node is absent. It is valid until the table changes.
  [[nodiscard]] const Value* find(NodeId node) const {
    const Slot* slot = size_ == 0 ? nullptr : &slots_[place_of(node)];
    return slot != nullptr && slot->node == node ? &slot->value : nullptr;
  }
  [[nodiscard]] Value* find(NodeId node) { return const_cast<Value*>(std::as_const(*this).find(node)); }

  /// Adds the node if it is absent.
  Value& operator[](NodeId node) {
    if (2 * size_ >= slots_.size()) grow();
    Slot& slot = slots_[place_of(node)];
    size_ += std::exchange(slot.node, node) == vacant ? 1 : 0;
    return slot.value;
  }

  /// Adds the node, and tells whether it is new.
  bool insert(NodeId node) {
    const std::size_t before = size_;
    (*this)[node];
    return size_ != before;
  }

  /// The node must be present. Those that had to pass over its slot are placed again.
  void erase(NodeId node) {
    std::size_t at = place_of(node);
    slots_[at] = {};
    --size_;
    while (slots_[at = next(at)].node != vacant) place(std::exchange(slots_[at], {}));
  }

  void clear() {
    std::ranges::fill(slots_, Slot{});
    size_ = 0;
  }

 private:
  static constexpr NodeId vacant = std::numeric_limits<NodeId>::max();

  struct Slot {
    NodeId node = vacant;
    [[no_unique_address]] Value value{};
  };

  [[nodiscard]] std::size_t next(std::size_t at) const { return (at + 1) & (slots_.size() - 1); }

  [[nodiscard]] std::size_t place_of(NodeId node) const {
    std::size_t at = next((node * 0x9e3779b97f4a7c15) >> 32);
    while (slots_[at].node != vacant && slots_[at].node != node) at = next(at);
    return at;
  }

  void place(Slot&& slot) { slots_[place_of(slot.node)] = std::move(slot); }

  void grow() {
    for (Slot& slot : std::exchange(slots_, std::vector<Slot>(std::max<std::size_t>(512, 2 * slots_.size())))) {
      if (slot.node != vacant) place(std::move(slot));
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

struct NoValue {};
using NodeSet = NodeMap<NoValue>;

/// Union–find over 0 … count − 1. A set is named by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), NodeId{0}); }

  NodeId root(NodeId member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void unite(NodeId one, NodeId other) {
    one = root(one);
    other = root(other);
    parents_[std::max(one, other)] = std::min(one, other);
  }

 private:
  std::vector<NodeId> parents_;
};

}  // namespace nearwalk
