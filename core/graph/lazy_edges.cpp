#include "core/graph/lazy_edges.h"

#include <algorithm>

namespace nearwalk {

ListCache::List LazyEdges::cached(NodeId node) const {
  ListCache::List list = cache_->find(node);
  return list && (length_ == any_length || list->size() >= length_) ? list : nullptr;
}

ListCache::List LazyEdges::keep(NodeId node, Ends ends) const {
  ends.shrink_to_fit();
  auto list = std::make_shared<const Ends>(std::move(ends));
  cache_->keep(node, list);
  return list;
}

NodeList LazyEdges::of(NodeId node, const Job& job) const {
  ListCache::List list = cached(node);
  if (!list) list = keep(node, std::move(compute({&node, 1}, job).front()));
  const std::span<const NodeId> ends(list->data(), std::min(list->size(), length_));
  return {ends, std::move(list)};
}

void LazyEdges::prepare(std::span<const NodeId> nodes, const Job& job) const {
  std::vector<NodeId> missing;
  for (const NodeId node : nodes) {
    if (!cached(node)) missing.push_back(node);
  }
  std::ranges::sort(missing);
  missing.erase(std::unique(missing.begin(), missing.end()), missing.end());

  // Lists take several times their final memory while they are computed, so long ones are done fewer at a time.
  constexpr std::size_t ends_a_pass = 8'000'000;
  std::size_t longest = length_ == any_length ? ends_a_pass / 64 : length_;
  for (std::span<const NodeId> rest = missing; !rest.empty();) {
    const auto now = rest.first(std::min(rest.size(), 1 + ends_a_pass / (longest + 256)));
    std::vector<Ends> lists = compute(now, job);
    longest = 0;
    for (std::size_t i = 0; i < now.size(); ++i) longest = std::max(longest, keep(now[i], std::move(lists[i]))->size());
    rest = rest.subspan(now.size());
  }
}

ListCache::List ListCache::find(NodeId node) {
  Shard& shard = shards_[node % shard_count];
  const std::scoped_lock lock(shard.mutex);
  Entry* found = shard.entries.find(node);
  if (found == nullptr) return nullptr;
  found->wanted_again = true;
  return found->list;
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
  ++unsaved_;
  shard.bytes += bytes_of(list->size());
  make_room(shard);
}

std::vector<std::pair<NodeId, ListCache::List>> ListCache::all() {
  std::vector<std::pair<NodeId, List>> lists;
  for (Shard& shard : shards_) {
    const std::scoped_lock lock(shard.mutex);
    for (const NodeId node : shard.turns) lists.emplace_back(node, shard.entries[node].list);
  }
  return lists;
}

void ListCache::make_room(Shard& shard) const {
  while (shard.bytes > shard_budget_) {
    const NodeId oldest = shard.turns.front();
    Entry& entry = shard.entries[oldest];
    shard.turns.pop_front();
    if (std::exchange(entry.wanted_again, false)) {
      shard.turns.push_back(oldest);
    } else {
      shard.bytes -= bytes_of(entry.list->size());
      shard.entries.erase(oldest);
    }
  }
}

}  // namespace nearwalk
