#include "core/build/growing_graph.h"

#include <algorithm>
#include <utility>

#include "core/graph/hnsw_layers.h"

namespace nearwalk {
namespace {

struct Unwatched : NoObserver {
  static void enter(int /*layer*/, NodeId /*start*/) {}
};

/// Writes an insertion's walks, one a layer, as one trace that comes down through the layers.
class LayerRecorder : public Recorder {
 public:
  explicit LayerRecorder(Trace& trace) : Recorder(trace), trace_(trace) {}

  void enter(int layer, NodeId start) {
    layer_ = layer;
    for (Probe& probe : trace_.probes) {
      if (probe.entered && probe.evicted == Probe::never && probe.node != start)
        probe.evicted = static_cast<std::uint32_t>(trace_.steps.size() + 1);
    }
  }
  void expand(NodeId node, int /*layer*/) { Recorder::expand(node, layer_); }
  void probe(Neighbour measured, Via via, bool entered) {
    if (via != Via::start || trace_.probes.empty()) Recorder::probe(measured, via, entered);
  }

 private:
  Trace& trace_;
  int layer_ = 0;
};

Dataset quick_to_compare(const Dataset& points) {
  const RowLayout& layout = points.vectors.layout();
  const bool as_stored =
      points.vectors.plain() || (layout.type == uint8 && !layout.codec && points.metric == Metric::l2);
  return {.vectors = as_stored ? points.vectors : points.vectors.quick_to_read(), .metric = points.metric};
}

}  // namespace

LayeredLists::LayeredLists(std::size_t nodes, std::size_t lowest_room, std::size_t upper_room)
    : lowest_room_(lowest_room), upper_room_(upper_room), levels_(nodes, -1), upper_places_(nodes) {
  // A node is in 1 / (upper_room − 1) upper layers on average.
  slots_.reserve(nodes * (1 + lowest_room + 4));
  slots_.resize(nodes * (1 + lowest_room), 0);
}

void LayeredLists::add_node(NodeId node, int level) {
  levels_[node] = level;
  upper_places_[node] = slots_.size();
  slots_.resize(slots_.size() + level * (1 + upper_room_), 0);
}

void LayeredLists::adopt(const Graph& graph, std::size_t count) {
  entry = graph.entry.value_or(0);
  top_layer = static_cast<int>(graph.upper.size());
  for (NodeId node = 0; node < count; ++node) {
    int level = 0;
    while (level < top_layer && std::ranges::binary_search(graph.upper[level].members, node)) ++level;
    add_node(node, level);
    for (int layer = 0; layer <= level; ++layer) set(node, layer, graph.layer(layer).of(node, {}));
  }
}

void LayeredLists::set(NodeId node, int layer, std::span<const NodeId> ends) {
  NodeId* length = &slots_[place(node, layer)];
  *length = static_cast<NodeId>(std::min(ends.size(), room(layer)));
  std::copy_n(ends.begin(), *length, length + 1);
}

void LayeredLists::append(NodeId node, int layer, NodeId end) {
  NodeId* length = &slots_[place(node, layer)];
  ++*length;
  length[*length] = end;
}

Graph LayeredLists::graph(std::string name, const std::vector<bool>& removed, const Job& job) const {
  const auto stays = [&](NodeId node) { return removed.empty() || !removed[node]; };
  NodeId first = entry;
  for (NodeId node = 0; node < levels_.size() && !stays(entry); ++node) {
    if (stays(node) && (!stays(first) || levels_[node] > levels_[first])) first = node;
  }
  HnswLayers layers(name, levels_.size(), lowest_room_, levels_[first]);
  std::vector<NodeId> ends;
  for (NodeId node = 0; node < levels_.size(); ++node) {
    if (node % 4096 == 0) job.check();
    for (int layer = 0; layer <= levels_[node] && stays(node); ++layer) {
      ends.clear();
      std::ranges::copy_if(list(node, layer), std::back_inserter(ends), stays);
      layers.add(node, layer, ends);
    }
  }
  return std::move(layers).finish(first, std::move(name));
}

/// One layer as a walk sees it. See Walk.
struct GraphGrower::Layer {
  const GraphGrower& grower;
  int layer;
  NodeId searched_for;

  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node, int /*layer*/) const {
    return grower.lists_.list(node, layer);
  }
  [[nodiscard]] static std::span<const NodeId> long_links(NodeId /*node*/) { return {}; }
  [[nodiscard]] bool counts(NodeId node) const {
    return node != searched_for && (grower.removed_ == nullptr || !(*grower.removed_)[node]);
  }
  void measure(std::span<const NodeId> nodes, float* keys) const { grower.computer_->measure(nodes, keys); }
};

GraphGrower::GraphGrower(const Dataset& points, const BuildOptions& options, LayeredLists& lists)
    : points_(quick_to_compare(points)),
      options_(options),
      lists_(lists),
      computer_(points_.computer()),
      walk_({}, VisitedBits(points.size())) {
  options_.beam = std::max(options.beam, options.degree);
}

void GraphGrower::insert(NodeId node, int level, BuildObserver* observer) {
  observer_ = observer;
  lists_.add_node(node, level);
  if (observer != nullptr) {
    observer->insert(node, level);
    const Row query = points_[node];
    Trace trace{.query = {query.begin(), query.end()}};
    LayerRecorder recorder(trace);
    insert_watched(node, level, recorder);
    if (!trace.steps.empty()) observer->search(node, trace);
  } else {
    Unwatched nobody;
    insert_watched(node, level, nobody);
  }
  if (level <= lists_.top_layer) return;
  lists_.entry = node;
  lists_.top_layer = level;
}

template <class Watcher>
void GraphGrower::insert_watched(NodeId node, int level, Watcher& watcher) {
  computer_->set_query(points_.vectors.peek(node));
  NodeId start = lists_.entry;
  for (int layer = lists_.top_layer; layer > level; --layer) start = search(node, start, layer, 1, watcher).top().node;
  for (int layer = std::min(level, lists_.top_layer); layer >= 0; --layer) {
    link(node, layer, search(node, start, layer, options_.beam, watcher), options_.degree);
    for (const NodeId end : lists_.list(node, layer)) link_back(end, node, layer);
    start = lists_.list(node, layer).back();
  }
}

void GraphGrower::repair(NodeId node, const std::vector<bool>& removed) {
  observer_ = nullptr;
  removed_ = &removed;
  computer_->set_query(points_.vectors.peek(node));
  Unwatched nobody;
  for (int layer = 0; layer <= lists_.level(node); ++layer) {
    if (std::ranges::none_of(lists_.list(node, layer), [&](NodeId end) { return removed[end]; })) continue;
    // Its own edges are among the candidates, however far they lead.
    KeyHeap candidates = search(node, node, layer, options_.beam, nobody);
    for (const NodeId end : lists_.list(node, layer)) {
      if (!removed[end] && std::ranges::count(candidates.items(), end, &Neighbour::node) == 0)
        candidates.push({points_.key_of_pair(node, end), end});
    }
    link(node, layer, std::move(candidates), lists_.room(layer));
    for (const NodeId end : lists_.list(node, layer)) {
      if (std::ranges::count(lists_.list(end, layer), node) == 0) link_back(end, node, layer);
    }
  }
  removed_ = nullptr;
}

/// HNSW's candidates are the last beam. Vamana's are all that were expanded, and so include the way there.
template <class Watcher>
KeyHeap GraphGrower::search(NodeId node, NodeId start, int layer, std::size_t width, Watcher& watcher) {
  Layer graph{*this, layer, node};
  watcher.enter(layer, start);
  walk_.set_options({.beam = width});
  walk_.begin(graph, {&start, 1}, watcher);
  nodes_.clear();
  for (auto next = walk_.next(); next; next = walk_.next()) {
    if (options_.alpha > 0 && graph.counts(*next)) nodes_.push_back(*next);
    walk_.step(graph, watcher);
  }
  if (options_.alpha == 0) return walk_.beam().found();
  keys_.resize(nodes_.size());
  computer_->measure(nodes_, keys_.data());
  KeyHeap expanded;
  for (std::size_t i = 0; i < nodes_.size(); ++i) expanded.push({keys_[i], nodes_[i]});
  return expanded;
}

/// From `offered_`, nearest first, to `chosen_`: each unless a chosen one is nearer to it than the node is. Vamana then
/// goes round again, and takes those too that no chosen one is `alpha` times nearer to.
void GraphGrower::choose(NodeId node, std::size_t count) {
  const bool vamana = options_.alpha > 0;
  // Keys are squares, but those of the inner product have no natural zero.
  const auto slack = static_cast<float>(points_.metric == Metric::inner_product ? 1 : options_.alpha * options_.alpha);
  chosen_.clear();
  covered_by_.assign(offered_.size(), std::nullopt);
  std::size_t judged = 0;
  const auto judge = [&](std::size_t at, float factor) {
    const Neighbour candidate = offered_[at];
    const auto cover = std::ranges::find_if(chosen_, [&](Neighbour other) {
      if (other.key > candidate.key) return false;
      const float between = factor * points_.key_of_pair(other.node, candidate.node);
      return between < candidate.key || (vamana && between == candidate.key);
    });
    covered_by_[at] = cover == chosen_.end() ? std::nullopt : std::optional(cover->node);
    if (cover == chosen_.end()) chosen_.push_back(candidate);
  };
  for (; judged < offered_.size() && chosen_.size() < count; ++judged) judge(judged, 1);
  for (std::size_t at = 0; slack > 1 && at < judged && chosen_.size() < count; ++at) {
    if (covered_by_[at]) judge(at, slack);
  }
  for (std::size_t at = 0; observer_ != nullptr && at < judged; ++at)
    observer_->judge(node, offered_[at], covered_by_[at]);
}

/// Sets a node's list, the farthest first. HNSW keeps all of the candidates while they are too few to fill it.
void GraphGrower::link(NodeId node, int layer, KeyHeap candidates, std::size_t count) {
  offered_ = candidates.items();
  std::ranges::sort(offered_,
                    [](Neighbour a, Neighbour b) { return a.key != b.key ? a.key < b.key : a.node > b.node; });
  if (candidates.size() >= count || options_.alpha > 0) {
    choose(node, count);
    candidates.clear();
    for (const Neighbour one : chosen_) candidates.push(one);
  } else if (observer_ != nullptr) {
    for (const Neighbour one : offered_) observer_->judge(node, one, std::nullopt);
  }
  nodes_.clear();
  while (candidates.size() > 0) nodes_.push_back(candidates.pop().node);
  lists_.set(node, layer, nodes_);
  if (observer_ != nullptr) observer_->link(node, layer, nodes_);
}

void GraphGrower::link_back(NodeId from, NodeId to, int layer) {
  if (lists_.list(from, layer).size() < lists_.room(layer)) {
    lists_.append(from, layer, to);
    if (observer_ != nullptr) observer_->link(from, layer, lists_.list(from, layer));
    return;
  }
  KeyHeap candidates;
  candidates.push({points_.key_of_pair(to, from), to});
  for (const NodeId end : lists_.list(from, layer)) prefetch(points_.vectors.stored(end).data(), 256);
  for (const NodeId end : lists_.list(from, layer)) {
    if (removed_ == nullptr || !(*removed_)[end]) candidates.push({points_.key_of_pair(end, from), end});
  }
  link(from, layer, std::move(candidates), lists_.room(layer));
}

}  // namespace nearwalk
