#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// The ends of one node's edges. It stays valid when the cache that it came from lets it go.
struct NodeList : std::span<const NodeId> {
  std::shared_ptr<const void> owner;  ///< Empty when the graph itself holds the list.
};

/// Directed edges of one kind, for every node. Safe to share between threads.
class Edges {
 public:
  virtual ~Edges() = default;

  /// Distinct nodes other than `node`. Lazy edges compute the list now if they do not have it.
  [[nodiscard]] virtual NodeList of(NodeId node, const Job& job) const = 0;

  /// Has the lists of many nodes computed in one pass, on all cores, so that of() finds them ready.
  virtual void prepare(std::span<const NodeId> /*nodes*/, const Job& /*job*/) const {}

  /// Whether of() may have to compute.
  [[nodiscard]] virtual bool lazy() const { return false; }

  /// How many lists prepare() computes for little more than the price of one.
  [[nodiscard]] virtual std::size_t lists_a_pass() const { return 1; }

  /// Edges a node: exact where that is known, else estimated on random nodes.
  [[nodiscard]] virtual double mean_degree(const Job& job) const = 0;
};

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
    prefetch(slots_.data() + node * stride_, std::min<std::size_t>(stride_, 96) * sizeof(NodeId));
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

/// One of HNSW's sparser layers above the graph proper.
struct UpperLayer {
  std::vector<NodeId> members;         ///< In ascending order.
  std::shared_ptr<const Edges> edges;  ///< A node that is not a member has none.
};

struct Insertion;

/// The local edges of the points. Long links are a stage of their own.
struct Graph {
  std::shared_ptr<const Edges> local;
  std::vector<UpperLayer> upper;    ///< Layers 1, 2, …; empty but for HNSW.
  std::optional<NodeId> entry;      ///< Where its searches are meant to begin, if it has such a node.
  std::vector<NodeId> starts;       ///< If they begin at the nearest of several: those, and the entry among them.
  std::optional<double> threshold;  ///< The distance within which G(M) joins two nodes.
  std::optional<double> accuracy;   ///< For an approximate kNN graph, the measured share of true neighbours.
  std::optional<std::size_t> k;     ///< Of an exact kNN graph, whose edges can be told without listing them.
  std::string name;                 ///< For captions and the status line: "exact kNN graph".

  /// Some libraries keep several rows with one vector in one node. The further rows are the last nodes, from
  /// `first_copy` on; they have no edges, and are answers whenever their holder is.
  std::vector<NodeId> holders;  ///< Of each of those, in ascending order.
  NodeId first_copy = 0;

  std::vector<bool> absent;  ///< By node, or empty: not inserted yet, or taken out. They count as deleted points.
  std::shared_ptr<const Insertion> insertion;  ///< That of the next point, if it was watched.

  [[nodiscard]] bool lacks(NodeId node) const { return !absent.empty() && absent[node]; }
  [[nodiscard]] NodeId holder_of(NodeId node) const {
    return holders.empty() || node < first_copy ? node : holders[node - first_copy];
  }
  /// Calls `visit` with the node, and then with each copy that it holds.
  template <class Visit>
  void for_each_held(NodeId node, Visit&& visit) const {
    visit(node);
    for (auto at = std::ranges::lower_bound(holders, node); at != holders.end() && *at == node; ++at) {
      visit(first_copy + static_cast<NodeId>(at - holders.begin()));
    }
  }
  [[nodiscard]] const Edges& layer(int level) const { return level == 0 ? *local : *upper[level - 1].edges; }
};

}  // namespace nearwalk
