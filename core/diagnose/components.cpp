#include "core/diagnose/components.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace nearwalk {
namespace {

constexpr std::size_t nodes_between_checks = 16384;

/// Tarjan's algorithm, with a stack of its own: a path through a million nodes would overflow the thread's.
class StrongComponents {
 public:
  explicit StrongComponents(const Adjacency& edges)
      : edges_(edges), order_(edges.size(), unseen), root_(edges.size()) {}

  std::vector<NodeId> find(const Job& job) && {
    for (NodeId start = 0; start < edges_.size(); ++start) {
      if (order_[start] == unseen) enter(start, job);
      while (!calls_.empty()) advance(job);
    }
    return std::move(root_);
  }

 private:
  static constexpr NodeId unseen = 0;
  static constexpr NodeId closed = std::numeric_limits<NodeId>::max();

  struct Call {
    NodeId node;
    NodeId next_edge;
    NodeId low;  ///< The earliest open node that it is known to reach.
  };

  void enter(NodeId node, const Job& job) {
    if (entered_ % nodes_between_checks == 0) job.progress("Finding components", entered_, edges_.size());
    order_[node] = ++entered_;
    open_.push_back(node);
    calls_.push_back({node, 0, entered_});
  }

  void advance(const Job& job) {
    Call& call = calls_.back();
    for (const auto ends = edges_[call.node]; call.next_edge < ends.size();) {
      const NodeId end = ends[call.next_edge++];
      if (order_[end] == unseen) return enter(end, job);
      call.low = std::min(call.low, order_[end]);
    }
    const Call done = call;
    calls_.pop_back();
    if (done.low < order_[done.node]) {
      calls_.back().low = std::min(calls_.back().low, done.low);
      return;
    }
    for (; order_[done.node] != closed; open_.pop_back()) {
      order_[open_.back()] = closed;
      root_[open_.back()] = done.node;
    }
  }

  const Adjacency& edges_;
  std::vector<NodeId> order_;
  std::vector<NodeId> root_;
  std::vector<NodeId> open_;
  std::vector<Call> calls_;
  NodeId entered_ = 0;
};

}  // namespace

Adjacency::Adjacency(const Index& index, const Job& job) {
  const std::size_t size = index.points->size();
  const Job quiet = job.quietly();
  const Edges& local = *index.graph->local;
  const double degree = local.mean_degree(quiet) + (index.links ? index.links->mean_degree(quiet) : 0);
  const double expected = 1.05 * degree * static_cast<double>(size);
  require_memory(4 * expected + 64 * static_cast<double>(size),
                 fmt::format("A report on {} nodes of degree {:.0f}", size, degree));
  first_.reserve(size + 1);
  ends_.reserve(static_cast<std::size_t>(expected));

  // A batch must fit in the smallest cache that a lazy graph may have.
  const auto batch_size = static_cast<std::size_t>(std::clamp(1e5 / (degree + 32), 1.0, 2048.0));
  std::vector<NodeId> batch;
  for (std::size_t begin = 0; begin < size; begin += batch_size) {
    job.progress("Listing every edge", begin, size);
    batch.resize(std::min(batch_size, size - begin));
    std::iota(batch.begin(), batch.end(), static_cast<NodeId>(begin));
    local.prepare(batch, quiet);
    if (index.links) index.links->prepare(batch, quiet);
    for (const NodeId node : batch) {
      const NodeList near = local.of(node, quiet);
      ends_.insert(ends_.end(), near.begin(), near.end());
      for (const NodeId far : index.links ? index.links->of(node, quiet) : NodeList{}) {
        if (std::ranges::find(near, far) == near.end()) ends_.push_back(far);
      }
      first_.push_back(ends_.size());
    }
  }
}

std::vector<NodeId> weak_components(const Adjacency& edges, const Job& job) {
  DisjointSets sets(edges.size());
  for (NodeId node = 0; node < edges.size(); ++node) {
    if (node % nodes_between_checks == 0) job.check();
    for (const NodeId end : edges[node]) sets.unite(node, end);
  }
  std::vector<NodeId> roots(edges.size());
  for (NodeId node = 0; node < edges.size(); ++node) roots[node] = sets.root(node);
  return roots;
}

std::vector<NodeId> strong_components(const Adjacency& edges, const Job& job) {
  return StrongComponents(edges).find(job);
}

std::vector<bool> reached_from(NodeId start, const Adjacency& edges, std::span<const UpperLayer> upper,
                               const Job& job) {
  std::vector<bool> reached(edges.size());
  std::vector<NodeId> queue{start};
  reached[start] = true;
  // A search only goes down, so each layer is entered at what was reached in the one above.
  for (std::size_t layer = upper.size() + 1; layer-- > 0;) {
    for (std::size_t at = 0; at < queue.size(); ++at) {
      if (at % nodes_between_checks == 0) job.check();
      const NodeList ends =
          layer == 0 ? NodeList{edges[queue[at]], nullptr} : upper[layer - 1].edges->of(queue[at], job);
      for (const NodeId end : ends) {
        if (!reached[end]) queue.push_back(end);
        reached[end] = true;
      }
    }
  }
  return reached;
}

}  // namespace nearwalk
