#pragma once

#include <cstdint>
#include <vector>

#include "core/space/vectors.h"

namespace nearwalk {

/// The nodes that a walk has measured, as a bit for every node of the graph: no hashing and no branch, in an eighth of
/// the cache that marks of a byte would take. Clearing touches only the words that were used.
class VisitedBits {
 public:
  explicit VisitedBits(std::size_t nodes) : words_(nodes / 32 + 1), used_(nodes / 32 + 2) {}

  [[nodiscard]] static double bytes_for(std::size_t nodes) { return static_cast<double>(nodes) / 4; }

  void clear() {
    for (std::size_t i = 0; i < used_count_; ++i) words_[used_[i]] = 0;
    used_count_ = 0;
  }

  /// Adds the node, and tells whether it is new.
  bool visit(NodeId node) {
    const std::uint32_t at = node / 32;
    const std::uint32_t word = words_[at];
    words_[at] = word | (1U << (node % 32));
    used_[used_count_] = at;
    used_count_ += word == 0 ? 1 : 0;
    return ((word >> (node % 32)) & 1) == 0;
  }

 private:
  std::vector<std::uint32_t> words_;
  std::vector<std::uint32_t> used_;
  std::size_t used_count_ = 0;
};

}  // namespace nearwalk
