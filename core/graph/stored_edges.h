#pragma once

#include <algorithm>
#include <span>

#include "core/graph/edges.h"
#include "core/runtime/memory.h"
#include "core/runtime/prefetch.h"

namespace nearwalk {

/// Edges that are all built, in one flat array: for each node its degree, then room for `capacity` ends.
class StoredEdges final : public Edges {
 public:
  StoredEdges(std::size_t nodes, std::size_t capacity) : stride_(capacity + 1), slots_(nodes * stride_, 0) {}

  [[nodiscard]] std::size_t size() const { return slots_.size() / stride_; }
  [[nodiscard]] std::size_t capacity() const { return stride_ - 1; }

  [[nodiscard]] std::span<const NodeId> operator[](NodeId node) const {
    const NodeId* row = slots_.data() + node * stride_;
    return {row + 1, row[0]};
  }

  /// Asks for the start of a list that may soon be read.
  void prefetch_list(NodeId node) const {
    prefetch(slots_.data() + node * stride_, std::min<std::size_t>(stride_, 64) * sizeof(NodeId));
  }

  /// Takes at most capacity() ends.
  void set(NodeId node, std::span<const NodeId> ends) {
    NodeId* row = slots_.data() + node * stride_;
    row[0] = static_cast<NodeId>(std::min(ends.size(), capacity()));
    std::copy_n(ends.begin(), row[0], row + 1);
  }

  [[nodiscard]] NodeList of(NodeId node, const Job& /*job*/) const override { return {(*this)[node], nullptr}; }

  [[nodiscard]] double mean_degree(const Job& /*job*/) const override {
    double total = 0;
    for (std::size_t at = 0; at < slots_.size(); at += stride_) total += slots_[at];
    return slots_.empty() ? 0 : total / static_cast<double>(size());
  }

 private:
  std::size_t stride_;
  BulkVector<NodeId> slots_;
};

}  // namespace nearwalk
