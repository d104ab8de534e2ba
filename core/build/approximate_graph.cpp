#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/build/graph_so_far.h"
#include "core/runtime/job.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr std::size_t scaffold_degree = 31;
constexpr std::size_t spare_beam = 32;
constexpr std::size_t audited_nodes = 500;

void find_neighbours(const Dataset& points, const Graph& scaffold, StoredEdges& lists, BuildObserver* observer,
                     const Job& job) {
  const auto& edges = static_cast<const StoredEdges&>(*scaffold.local);
  const std::vector<NodeId> order = neighbourly_order(edges, scaffold.entry.value_or(0));
  std::atomic<std::size_t> done = 0;
  Job fitting = on_threads_that_fit(job, VisitedBits::bytes_for(points.size()));
  if (observer != nullptr) fitting.threads = 1;
  parallel_for(order.size(), 1024, fitting, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    GraphSoFar graph(points, edges, lists.capacity() + spare_beam);
    std::vector<NodeId> ends;
    for (const NodeId node : std::span(order).subspan(begin, end - begin)) {
      job.check();
      ends.clear();
      for (const Beam::Entry& found : graph.search(node, node, observer)) {
        if (found.node != node) ends.push_back(found.node);
      }
      lists.set(node, ends);
      if (observer != nullptr) observer->link(node, 0, lists[node]);
    }
    job.progress("Finding approximate neighbours", done += end - begin, order.size());
  });
}

/// The share of edges that end as near as the node's true k-th neighbour.
double measured_accuracy(const ExactSearch& exact, const StoredEdges& lists, std::int64_t seed, const Job& job) {
  const Dataset& points = exact.points();
  const std::size_t k = lists.capacity();
  if (k == 0) return 1;
  Random random(seed, Purpose::sample, 0);
  std::vector<NodeId> nodes(std::min(audited_nodes, points.size()));
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    nodes[i] = static_cast<NodeId>(nodes.size() == points.size() ? i : random.below(points.size()));
  }
  const Rows from = points.vectors.rows(nodes);
  ExactSearch::Lists truth = exact.nearest(from, k + 1, job);
  std::ptrdiff_t right = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    std::erase_if(truth[i], [&](Neighbour near) { return near.node == nodes[i]; });
    const float kth = truth[i][k - 1].key;
    right += std::ranges::count_if(lists[nodes[i]], [&](NodeId end) { return points.key(from[i], end) <= kth; });
  }
  return static_cast<double>(right) / static_cast<double>(k * nodes.size());
}

}  // namespace

Graph approximate_knn_graph(const ExactSearch& exact, const BuildOptions& options, const Job& job) {
  const std::size_t k = options.degree;
  const Dataset& points = exact.points();
  const std::size_t degree = std::min(k, points.size() - 1);
  require_memory(4.0 * static_cast<double>(points.size()) * static_cast<double>(degree + 2 * scaffold_degree),
                 fmt::format("An approximate kNN graph of {} points with --k {}", points.size(), k));
  auto lists = std::make_shared<StoredEdges>(points.size(), degree);
  find_neighbours(points, pruned_graph(points, {.degree = scaffold_degree, .seed = options.seed}, job), *lists,
                  options.observer, job);
  const double accuracy = measured_accuracy(exact, *lists, options.seed, job);
  // Rounded down, so that a graph with a known miss is never called 100% right.
  return {.local = std::move(lists),
          .accuracy = accuracy,
          .name = fmt::format("approximate kNN graph ({:.1f}% of true neighbours)", std::floor(1000 * accuracy) / 10)};
}

}  // namespace nearwalk
