#include "core/build/hnsw_insertion.h"

#include <algorithm>
#include <utility>

namespace nearwalk {

/// The greatest key first. Standard libraries differ in which of two equal keys leaves a std::priority_queue first;
/// here it is the one that would leave libstdc++'s.
class GrowingHnsw::Heap {
 public:
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] const Neighbour& top() const { return items_.front(); }
  [[nodiscard]] std::vector<Neighbour> take() { return std::exchange(items_, {}); }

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

GrowingHnsw::GrowingHnsw(const Dataset& points, std::size_t degree, std::size_t beam)
    : metric_(points.metric),
      rows_(points.vectors.plain() ? points.vectors : Vectors(points.vectors.floats())),
      degree_(degree),
      beam_(std::max(beam, degree)),
      levels_(points.size(), -1),
      upper_places_(points.size()),
      seen_in_(points.size()) {
  // A node is in 1 / (degree − 1) upper layers on average.
  lists_.reserve(points.size() * (1 + room(0) + 4));
  lists_.resize(points.size() * (1 + room(0)));
}

float GrowingHnsw::key(NodeId a, NodeId b) const { return key_between(metric_, rows_.peek(a), rows_.peek(b)); }

std::size_t GrowingHnsw::place(NodeId node, int layer) const {
  return layer == 0 ? node * (1 + room(0)) : upper_places_[node] + (layer - 1) * (1 + room(layer));
}

std::span<const NodeId> GrowingHnsw::list(NodeId node, int layer) const {
  const NodeId* length = &lists_[place(node, layer)];
  return {length + 1, *length};
}

void GrowingHnsw::make_room(NodeId node, int level) {
  levels_[node] = level;
  upper_places_[node] = lists_.size();
  lists_.resize(lists_.size() + level * (1 + room(1)));
}

void GrowingHnsw::adopt(const Graph& graph, std::size_t count) {
  entry_ = graph.entry.value_or(0);
  top_layer_ = static_cast<int>(graph.upper.size());
  for (NodeId node = 0; node < count; ++node) {
    int level = 0;
    while (level < top_layer_ && std::ranges::binary_search(graph.upper[level].members, node)) ++level;
    make_room(node, level);
    for (int layer = 0; layer <= level; ++layer) {
      const NodeList ends = graph.layer(layer).of(node, {});
      NodeId* slot = &lists_[place(node, layer)];
      *slot = static_cast<NodeId>(std::min(ends.size(), room(layer)));
      std::copy_n(ends.begin(), *slot, slot + 1);
    }
  }
}

void GrowingHnsw::insert(NodeId node, int level) {
  make_room(node, level);
  Neighbour nearest{top_layer_ < 0 ? 0 : key(node, entry_), entry_};
  for (int layer = top_layer_; layer > level; --layer) nearest = descend(node, nearest, layer);
  NodeId start = nearest.node;
  for (int layer = std::min(level, top_layer_); layer >= 0; --layer) {
    link(node, layer, search(node, start, layer), degree_);
    for (const NodeId end : list(node, layer)) link_back(end, node, layer);
    start = list(node, layer).back();
  }
  if (level > top_layer_) {
    entry_ = node;
    top_layer_ = level;
  }
}

Neighbour GrowingHnsw::descend(NodeId node, Neighbour from, int layer) const {
  for (;;) {
    const NodeId expanded = from.node;
    for (const NodeId end : list(expanded, layer)) {
      if (const float to_end = key(node, end); to_end < from.key) from = {to_end, end};
    }
    if (from.node == expanded) return from;
  }
}

GrowingHnsw::Heap GrowingHnsw::search(NodeId node, NodeId start, int layer) {
  if (++searches_ == 0) {
    std::ranges::fill(seen_in_, 0);
    searches_ = 1;
  }
  Heap found;
  Heap waiting;  // By the negative of the key, so that the nearest comes first.
  const auto admit = [&](float to_end, NodeId end) {
    waiting.push({-to_end, end});
    found.push({to_end, end});
    if (found.size() > beam_) found.pop();
  };
  seen_in_[start] = searches_;
  admit(key(node, start), start);
  while (waiting.size() > 0 && (found.size() < beam_ || -waiting.top().key <= found.top().key)) {
    for (const NodeId end : list(waiting.pop().node, layer)) {
      if (std::exchange(seen_in_[end], searches_) == searches_) continue;
      if (const float to_end = key(node, end); found.size() < beam_ || to_end < found.top().key) admit(to_end, end);
    }
  }
  return found;
}

/// Sets a node's list, the farthest first, to those candidates that are no nearer to a chosen one than to the node.
void GrowingHnsw::link(NodeId node, int layer, Heap candidates, std::size_t count) {
  if (candidates.size() >= count) {
    std::vector<Neighbour> offered = candidates.take();
    std::ranges::sort(offered,
                      [](Neighbour a, Neighbour b) { return a.key != b.key ? a.key < b.key : a.node > b.node; });
    std::vector<NodeId> chosen;
    for (const Neighbour& candidate : offered) {
      if (chosen.size() == count) break;
      if (std::ranges::any_of(chosen, [&](NodeId other) { return key(other, candidate.node) < candidate.key; }))
        continue;
      chosen.push_back(candidate.node);
      candidates.push(candidate);
    }
  }
  NodeId* slot = &lists_[place(node, layer)];
  *slot = static_cast<NodeId>(candidates.size());
  while (candidates.size() > 0) *++slot = candidates.pop().node;
}

void GrowingHnsw::link_back(NodeId from, NodeId to, int layer) {
  NodeId* length = &lists_[place(from, layer)];
  if (*length < room(layer)) {
    ++*length;
    length[*length] = to;
    return;
  }
  Heap candidates;
  candidates.push({key(to, from), to});
  for (const NodeId end : list(from, layer)) candidates.push({key(end, from), end});
  link(from, layer, std::move(candidates), room(layer));
}

}  // namespace nearwalk
