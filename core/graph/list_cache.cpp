#include "core/graph/list_cache.h"

namespace nearwalk {

ListCache::List ListCache::find(NodeId node) {
  Shard& shard = shards_[node % shard_count];
  const std::scoped_lock lock(shard.mutex);
  const auto found = shard.entries.find(node);
  if (found == shard.entries.end()) return nullptr;
  found->second.wanted_again = true;
  return found->second.list;
}

void ListCache::keep(NodeId node, const List& list) {
  Shard& shard = shards_[node % shard_count];
  const std::scoped_lock lock(shard.mutex);
  Entry& entry = shard.entries[node];
  if (!entry.list) {
    shard.turns.push_back(node);
  } else if (entry.list->size() < list->size()) {
    shard.bytes -= bytes_of(entry.list->size());
  } else {
    return;
  }
  entry = {list, true};
  shard.bytes += bytes_of(list->size());
  make_room(shard);
}

void ListCache::make_room(Shard& shard) const {
  while (shard.bytes > shard_budget_) {
    const auto oldest = shard.entries.find(shard.turns.front());
    shard.turns.pop_front();
    if (std::exchange(oldest->second.wanted_again, false)) {
      shard.turns.push_back(oldest->first);
    } else {
      shard.bytes -= bytes_of(oldest->second.list->size());
      shard.entries.erase(oldest);
    }
  }
}

}  // namespace nearwalk
