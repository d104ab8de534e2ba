#pragma once

#include <array>
#include <deque>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "core/space/vectors.h"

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
    std::unordered_map<NodeId, Entry> entries;
    std::deque<NodeId> turns;
    std::size_t bytes = 0;
  };

  void make_room(Shard& shard) const;

  std::size_t shard_budget_;
  std::array<Shard, shard_count> shards_;
};

}  // namespace nearwalk
