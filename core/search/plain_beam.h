#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "core/runtime/memory.h"
#include "core/runtime/simd.h"
#include "core/space/metric.h"

namespace nearwalk {

/// What Beam does when every node counts and of two equally near the earlier goes first, with eight entries moved at a
/// time. Nodes must be below most_nodes.
class PlainBeam {
 public:
  static constexpr NodeId most_nodes = NodeId{1} << 31;

  template <class TieRules>
  void clear(std::size_t width, TieRules /*ties*/) {
    // A block before the first place stops an insertion, and an empty place compares as farther than any key.
    keys_.assign(width + 2 * lanes, std::numeric_limits<float>::quiet_NaN());
    std::fill_n(keys_.begin(), lanes, -infinity);
    nodes_.resize(keys_.size());
    end_ = unexpanded_ = lanes;
    full_end_ = lanes + width;
    bound_ = infinity;
  }

  [[nodiscard]] bool admits(float key) const { return key < bound_ || end_ < full_end_; }
  [[nodiscard]] float limit() const { return bound_; }

  template <class Evicted>
  void insert(Neighbour candidate, bool /*counts*/, Evicted&& evicted) {
    if (end_ == full_end_) evicted(nodes_[--end_] & ~expanded);
    const float key = candidate.key < infinity ? candidate.key : infinity;
    unexpanded_ = std::min(unexpanded_, vectorised([&] { return place(key, candidate.node); }));
    if (++end_ == full_end_) bound_ = keys_[end_ - 1];
  }

  [[nodiscard]] std::optional<NodeId> peek() const { return node_at(unexpanded_ = first_unexpanded(unexpanded_)); }
  /// The one after that, as things stand.
  [[nodiscard]] std::optional<NodeId> peek_further() const {
    return node_at(first_unexpanded(first_unexpanded(unexpanded_) + 1));
  }
  [[nodiscard]] static bool next_is_behind(std::size_t /*count*/) { return false; }

  NodeId pop() {
    unexpanded_ = first_unexpanded(unexpanded_);
    return (nodes_[unexpanded_++] |= expanded) & ~expanded;
  }

  /// Nearest first.
  void append_to(std::vector<Neighbour>& list) const {
    for (std::size_t at = lanes; at < end_; ++at) list.push_back({keys_[at], nodes_[at] & ~expanded});
  }

 private:
  static constexpr std::size_t lanes = 8;
  static constexpr NodeId expanded = most_nodes;
  static constexpr float infinity = std::numeric_limits<float>::infinity();
  using Keys = float __attribute__((vector_size(32), may_alias));
  using Nodes = NodeId __attribute__((vector_size(32), may_alias));

  /// From the last block down, each place keeps its entry, takes that of the place before it, or takes the newcomer.
  /// Gives the start of the newcomer's block.
  [[gnu::always_inline]] std::size_t place(float key, NodeId node) {
    auto* const keys = reinterpret_cast<Keys*>(keys_.data());
    auto* const nodes = reinterpret_cast<Nodes*>(nodes_.data());
    const Keys new_keys = {key, key, key, key, key, key, key, key};
    const Nodes new_nodes = Nodes{} + node;
    for (std::size_t block = end_ / lanes;; --block) {
      const Keys keys_before = __builtin_shufflevector(keys[block - 1], keys[block], 7, 8, 9, 10, 11, 12, 13, 14);
      const Nodes nodes_before = __builtin_shufflevector(nodes[block - 1], nodes[block], 7, 8, 9, 10, 11, 12, 13, 14);
      const auto stays = keys[block] <= new_keys;
      const auto follows = keys_before <= new_keys;
      keys[block] = stays ? keys[block] : follows ? new_keys : keys_before;
      nodes[block] = stays ? nodes[block] : follows ? new_nodes : nodes_before;
      if (keys_before[0] <= key) return block * lanes;
    }
  }

  [[nodiscard]] std::size_t first_unexpanded(std::size_t at) const {
    while (at < end_ && nodes_[at] >= expanded) ++at;
    return at;
  }
  [[nodiscard]] std::optional<NodeId> node_at(std::size_t at) const {
    return at < end_ ? std::optional(nodes_[at]) : std::nullopt;
  }

  BulkVector<float> keys_;
  BulkVector<NodeId> nodes_;
  std::size_t end_ = 0;
  std::size_t full_end_ = 0;
  mutable std::size_t unexpanded_ = 0;  ///< All before it are expanded.
  float bound_ = 0;
};

}  // namespace nearwalk
