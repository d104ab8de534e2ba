#include <algorithm>
#include <limits>
#include <numeric>

#include "core/build/graph_so_far.h"

namespace nearwalk {
namespace {

/// The nodes that can be reached from some roots, each with the node from which it was reached.
class SearchTree {
 public:
  explicit SearchTree(std::size_t nodes) : parents_(nodes, unreached) {}

  [[nodiscard]] bool reached(NodeId node) const { return parents_[node] != unreached; }
  [[nodiscard]] NodeId parent(NodeId node) const { return parents_[node]; }

  template <class Lists>
  void grow(const Lists& lists, NodeId root) {
    parents_[root] = root;
    std::vector<NodeId> queue{root};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const NodeId end : lists[queue[next]]) {
        if (reached(end)) continue;
        parents_[end] = queue[next];
        queue.push_back(end);
      }
    }
  }

 private:
  static constexpr NodeId unreached = std::numeric_limits<NodeId>::max();
  std::vector<NodeId> parents_;
};

class Connector {
 public:
  Connector(const Dataset& points, StoredEdges& edges, NodeId entry, BuildObserver* observer)
      : edges_(edges), entry_(entry), observer_(observer), graph_(points, edges, 32) {}

  void lead_to_every_node(const Job& job) {
    SearchTree from_entry(edges_.size());
    from_entry.grow(edges_, entry_);
    for (NodeId node = 0; node < edges_.size(); ++node) {
      if (from_entry.reached(node)) continue;
      job.progress("Connecting the graph", node, edges_.size());
      const auto near = found_near(node);
      const auto host = std::ranges::find_if(near, [&](const Beam::Entry& found) { return has_room(found.node); });
      if (host != near.end()) {
        put(host->node, edges_[host->node].size(), node);
      } else {
        splice(near.front().node, node);
      }
      from_entry.grow(edges_, node);
    }
  }

  /// The edges of a tree from the entry stay, so that all nodes remain reachable. Any part of the graph that cannot be
  /// left holds a leaf of that tree, and a leaf has an edge to spare.
  void lead_back_from_every_node(const Job& job) {
    SearchTree tree(edges_.size());
    tree.grow(edges_, entry_);
    const IncomingEdges incoming(edges_);
    SearchTree to_entry(edges_.size());
    to_entry.grow(incoming, entry_);
    for (NodeId node = 0; node < edges_.size(); ++node) {
      if (to_entry.reached(node)) continue;
      job.progress("Connecting the graph", node, edges_.size());
      std::size_t place = std::min(edges_[node].size() + 1, edges_.capacity());
      while (!has_room(node) && place > 0 && tree.parent(edges_[node][place - 1]) == node) --place;
      if (place == 0) continue;
      const auto near = found_near(node);
      const auto way =
          std::ranges::find_if(near, [&](const Beam::Entry& found) { return to_entry.reached(found.node); });
      put(node, place - 1, way != near.end() ? way->node : entry_);
      to_entry.grow(incoming, node);
    }
  }

 private:
  [[nodiscard]] bool has_room(NodeId node) const { return edges_[node].size() < edges_.capacity(); }

  std::span<const Beam::Entry> found_near(NodeId node) { return graph_.search(node, entry_, nullptr); }

  /// Replaces an edge, or adds one just past the last.
  void put(NodeId from, std::size_t place, NodeId to) {
    std::vector<NodeId> ends(edges_[from].begin(), edges_[from].end());
    ends.resize(std::max(ends.size(), place + 1));
    ends[place] = to;
    edges_.set(from, ends);
    if (observer_ != nullptr) observer_->link(from, 0, ends);
  }

  /// Turns the host's last edge into two that pass through `node`. No path from the entry used the edges of `node`, so
  /// it can give one up.
  void splice(NodeId host, NodeId node) {
    const NodeId onward = edges_[host].back();
    put(host, edges_.capacity() - 1, node);
    if (std::ranges::count(edges_[node], onward) > 0) return;
    put(node, std::min(edges_[node].size(), edges_.capacity() - 1), onward);
  }

  StoredEdges& edges_;
  NodeId entry_;
  BuildObserver* observer_;
  GraphSoFar graph_;
};

}  // namespace

IncomingEdges::IncomingEdges(const StoredEdges& edges) : firsts_(edges.size() + 1) {
  for (NodeId node = 0; node < edges.size(); ++node) {
    for (const NodeId end : edges[node]) ++firsts_[end];
  }
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  sources_.resize(firsts_.back());
  for (NodeId node = 0; node < edges.size(); ++node) {
    for (const NodeId end : edges[node]) sources_[--firsts_[end]] = node;
  }
}

std::vector<NodeId> neighbourly_order(const StoredEdges& edges, NodeId entry) {
  std::vector<NodeId> order;
  std::vector<bool> met(edges.size());
  std::vector<NodeId> waiting{entry};
  met[entry] = true;
  while (!waiting.empty()) {
    order.push_back(waiting.back());
    waiting.pop_back();
    for (const NodeId end : edges[order.back()]) {
      if (!met[end]) waiting.push_back(end);
      met[end] = true;
    }
  }
  return order;
}

void connect_strongly(const Dataset& points, StoredEdges& edges, NodeId entry, BuildObserver* observer,
                      const Job& job) {
  Connector connector(points, edges, entry, observer);
  connector.lead_to_every_node(job);
  connector.lead_back_from_every_node(job);
}

}  // namespace nearwalk
