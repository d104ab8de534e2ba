#pragma once

#include <array>
#include <atomic>
#include <deque>
#include <limits>
#include <memory>
#include <mutex>
#include <vector>

#include "core/graph/graph.h"
#include "core/graph/node_map.h"

namespace nearwalk {

/// Lists of nodes, by node, within a budget of memory. When it is full, a list that has not been asked for since its
/// last turn makes room (the "second chance" rule). Safe to share between threads.
class ListCache {
 public:
  using List = std::shared_ptr<const std::vector<NodeId>>;

  explicit ListCache(std::size_t budget_bytes) : shard_budget_(budget_bytes / shard_count) {}

  /// Null if there is none.
  [[nodiscard]] List find(NodeId node);
  /// Of two lists for one node the longer is kept.
  void keep(NodeId node, const List& list);

  /// Every list, with its node.
  [[nodiscard]] std::vector<std::pair<NodeId, List>> all();

  /// How many lists have come since it was last written to disk; absent until it has been read from there.
  [[nodiscard]] std::optional<std::size_t> unsaved() const {
    return restored_ ? std::optional(unsaved_.load()) : std::nullopt;
  }
  void mark_saved() {
    unsaved_ = 0;
    restored_ = true;
  }

  /// The memory that a list of this length takes here, with the bookkeeping.
  [[nodiscard]] static std::size_t bytes_of(std::size_t length) { return 128 + length * sizeof(NodeId); }

 private:
  static constexpr std::size_t shard_count = 16;

  struct Entry {
    List list;
    bool wanted_again = false;
  };
  struct Shard {
    std::mutex mutex;
    NodeMap<Entry> entries;
    std::deque<NodeId> turns;
    std::size_t bytes = 0;
  };

  void make_room(Shard& shard) const;

  std::size_t shard_budget_;
  std::atomic<std::size_t> unsaved_ = 0;
  std::atomic<bool> restored_ = false;
  std::array<Shard, shard_count> shards_;
};

/// Edges whose lists are computed when first asked for, and cached. A kind of edge says only how to compute them.
class LazyEdges : public Edges {
 public:
  [[nodiscard]] NodeList of(NodeId node, const Job& job) const final;
  void prepare(std::span<const NodeId> nodes, const Job& job) const final;
  [[nodiscard]] bool lazy() const final { return true; }
  [[nodiscard]] const std::shared_ptr<ListCache>& cache() const { return cache_; }

 protected:
  using Ends = std::vector<NodeId>;

  /// With a `length`, every node has just so many edges: the first of any cached list that is long enough.
  explicit LazyEdges(std::shared_ptr<ListCache> cache, std::size_t length = any_length)
      : cache_(std::move(cache)), length_(length) {}

  [[nodiscard]] virtual std::vector<Ends> compute(std::span<const NodeId> nodes, const Job& job) const = 0;

 private:
  static constexpr std::size_t any_length = std::numeric_limits<std::size_t>::max();

  [[nodiscard]] ListCache::List cached(NodeId node) const;
  ListCache::List keep(NodeId node, Ends ends) const;

  std::shared_ptr<ListCache> cache_;
  std::size_t length_;
};

}  // namespace nearwalk
