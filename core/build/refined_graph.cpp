#include <algorithm>
#include <atomic>

#include "core/build/graph_so_far.h"
#include "core/reduce/reduction.h"

namespace nearwalk {
namespace {

constexpr std::size_t draft_degree = 31;
constexpr std::size_t draft_beam = 32;
constexpr PruningRule draft_rule{1.1F, 21};

/// Each node chooses its edges among what a search of the finished draft meets, from the node itself. An insertion
/// could choose only among the points that came before it.
void choose_again(const Dataset& points, const Graph& draft, const BuildOptions& options, StoredEdges& edges,
                  const Job& job) {
  const auto& draft_edges = static_cast<const StoredEdges&>(*draft.local);
  const std::vector<NodeId> order = neighbourly_order(draft_edges, draft.entry.value_or(0));
  std::atomic<std::size_t> done = 0;
  const Job fitting = on_threads_that_fit(job, VisitedBits::bytes_for(points.size()));
  parallel_for(order.size(), 2048, fitting, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    GraphSoFar graph(points, draft_edges, options.beam);
    Pruner pruner(points, rule_of_refined_graph(edges.capacity()));
    std::vector<NodeId> offered;
    for (const NodeId node : std::span(order).subspan(begin, end - begin)) {
      job.check();
      graph.search(node, node, nullptr);
      offered.assign(graph.expanded().begin(), graph.expanded().end());
      // The draft's long edges lie outside the beam, and are the only ways between clusters.
      for (const NodeId end : draft_edges[node]) {
        if (std::ranges::find(offered, end) == offered.end()) offered.push_back(end);
      }
      edges.set(node, pruner.prune(node, offered));
    }
    job.progress("Refining the graph", done += end - begin, order.size());
  });
}

/// Where there is no room for all, those go first that lead to the nodes with the fewest ways in.
void add_reverse_edges(StoredEdges& edges, const Job& job) {
  const IncomingEdges incoming(edges);
  parallel_for(edges.size(), 4096, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::vector<NodeId> ends;
    for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
      const std::span<const NodeId> own = edges[node];
      ends.assign(own.begin(), own.end());
      for (const NodeId source : incoming[node]) {
        if (std::ranges::find(own, source) == own.end()) ends.push_back(source);
      }
      if (ends.size() > edges.capacity()) {
        std::ranges::sort(std::span(ends).subspan(own.size()), {},
                          [&](NodeId to) { return std::pair(incoming[to].size(), to); });
      }
      edges.set(node, ends);
    }
  });
}

}  // namespace

Graph refined_graph(const Dataset& points, const BuildOptions& options, const Job& job) {
  const std::size_t n = points.size();
  const std::size_t capacity = std::min(options.degree, n - 1);
  require_memory(8.0 * static_cast<double>(n) * static_cast<double>(capacity + draft_degree),
                 fmt::format("A refined graph of {} points with --k {}", n, options.degree));
  Graph graph = graph_by_insertions(points, {draft_degree, draft_beam, options.seed}, draft_rule, job);
  const NodeId entry = graph.entry.value_or(0);
  auto edges = std::make_shared<StoredEdges>(n, capacity);
  choose_again(points, graph, options, *edges, job);
  graph.local = edges;
  add_reverse_edges(*edges, job);
  connect_strongly(points, *edges, entry, nullptr, job);

  // Their rows stay in the cache, so they cost less than the steps that they save.
  constexpr std::size_t most_starts = 64;
  graph.starts = sample_nodes(points, std::min(most_starts - 1, n / 256), options.seed);
  std::erase(graph.starts, entry);
  graph.starts.insert(graph.starts.begin(), entry);
  graph.name = "refined pruned graph";
  return graph;
}

}  // namespace nearwalk
