#include <algorithm>
#include <numeric>

#include "core/build/graph_so_far.h"
#include "core/build/pruning.h"
#include "core/runtime/job.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr std::size_t least_build_beam = 64;

/// The entry, then the others at random: the early ones are far apart, and their edges become the long ones.
std::vector<NodeId> insertion_order(const Dataset& points, std::int64_t seed) {
  std::vector<NodeId> order = first_nodes(points.size());
  std::swap(order.front(), order[nearest_to_mean(points)]);
  Random random(seed, Purpose::build, 0);
  for (std::size_t i = order.size() - 1; i > 1; --i) std::swap(order[i], order[1 + random.below(i)]);
  return order;
}

/// Inserts points a batch at a time. All of a batch search the graph as it was before the batch, and only then are
/// edges changed, each list by one thread; so the graph does not depend on the threads.
class PrunedBuild {
 public:
  PrunedBuild(const Dataset& points, StoredEdges& edges, NodeId entry, const BuildOptions& options, PruningRule rule,
              const Job& job)
      : edges_(edges),
        entry_(entry),
        observer_(options.observer),
        job_(on_threads_that_fit(job, VisitedBits::bytes_for(points.size()))) {
    if (observer_ != nullptr) job_.threads = 1;
    while (scratch_.size() < thread_count(job_))
      scratch_.push_back({GraphSoFar(points, edges, options.beam), Pruner(points, rule, observer_)});
  }

  void insert(std::span<const NodeId> batch) {
    // No edge leads to a point of the batch yet, so no walk reads the list that is being written.
    parallel_for(batch.size(), 16, job_, [&](std::size_t begin, std::size_t end, std::size_t thread) {
      for (std::size_t i = begin; i < end; ++i) link(batch[i], choose(batch[i], scratch_[thread]));
    });
    std::vector<Reverse> reverses;
    for (const NodeId node : batch) {
      for (const NodeId end : edges_[node]) reverses.push_back({end, node});
    }
    add_reverses(std::move(reverses));
  }

 private:
  struct Reverse {
    NodeId from;
    NodeId to;
    auto operator<=>(const Reverse&) const = default;
  };

  struct Scratch {
    GraphSoFar graph;
    Pruner pruner;
  };

  void link(NodeId node, std::span<const NodeId> ends) {
    edges_.set(node, ends);
    if (observer_ != nullptr) observer_->link(node, 0, ends);
  }

  std::span<const NodeId> choose(NodeId node, Scratch& scratch) const {
    job_.check();
    if (observer_ != nullptr) observer_->insert(node, 0);
    scratch.graph.search(node, entry_, observer_);
    return scratch.pruner.prune(node, scratch.graph.expanded());
  }

  /// A list takes reverse edges while it has room, and is pruned again when it has none.
  void add_reverses(std::vector<Reverse> reverses) {
    std::ranges::sort(reverses);
    std::vector<std::size_t> firsts;
    for (std::size_t i = 0; i < reverses.size(); ++i) {
      if (i == 0 || reverses[i].from != reverses[i - 1].from) firsts.push_back(i);
    }
    firsts.push_back(reverses.size());
    parallel_for(firsts.size() - 1, 256, job_, [&](std::size_t begin, std::size_t end, std::size_t thread) {
      std::vector<NodeId> ends;
      for (std::size_t group = begin; group < end; ++group) {
        job_.check();
        const NodeId from = reverses[firsts[group]].from;
        ends.assign(edges_[from].begin(), edges_[from].end());
        for (std::size_t i = firsts[group]; i < firsts[group + 1]; ++i) ends.push_back(reverses[i].to);
        link(from, ends.size() <= edges_.capacity() ? ends : scratch_[thread].pruner.prune(from, ends));
      }
    });
  }

  StoredEdges& edges_;
  NodeId entry_;
  BuildObserver* observer_;
  Job job_;
  std::vector<Scratch> scratch_;
};

}  // namespace

NodeId nearest_to_mean(const Dataset& points) {
  const std::size_t stride = 1 + points.size() / 10'000;
  std::vector<double> sum(points.dim());
  double count = 0;
  for (std::size_t node = 0; node < points.size(); node += stride, ++count) {
    std::ranges::transform(sum, points[node], sum.begin(), std::plus());
  }
  std::vector<float> mean(sum.size());
  std::ranges::transform(sum, mean.begin(), [&](double total) { return static_cast<float>(total / count); });
  Neighbour best{key_between(Metric::l2, mean, points[0]), 0};
  for (NodeId node = 1; node < points.size(); ++node) {
    best = std::min(best, {key_between(Metric::l2, mean, points.vectors.peek(node)), node});
  }
  return best.node;
}

Graph graph_by_insertions(const Dataset& points, const BuildOptions& options, PruningRule rule, const Job& job) {
  const std::size_t k = options.degree;
  const std::size_t n = points.size();
  const std::size_t capacity = std::min(k, n - 1);
  require_memory(8.0 * static_cast<double>(n) * static_cast<double>(capacity + 3),
                 fmt::format("A pruned graph of {} points with --k {}", n, k));
  auto edges = std::make_shared<StoredEdges>(n, capacity);
  const std::vector<NodeId> order = insertion_order(points, options.seed);
  PrunedBuild build(points, *edges, order.front(), options, rule, job);
  for (std::size_t done = 1; done < n;) {
    job.progress("Building the pruned graph", done, n);
    // The points of a batch cannot find each other, so it is kept to a small share of those already there.
    const std::size_t batch = std::min({1 + done / 32, n - done, std::size_t{8192}});
    build.insert(std::span(order).subspan(done, batch));
    done += batch;
  }
  connect_strongly(points, *edges, order.front(), options.observer, job);
  return {.local = std::move(edges), .entry = order.front(), .name = "pruned graph"};
}

Graph pruned_graph(const Dataset& points, BuildOptions options, const Job& job) {
  const std::size_t capacity = std::min(options.degree, points.size() - 1);
  options.beam = std::max(least_build_beam, capacity);
  return graph_by_insertions(points, options, rule_of_pruned_graph(capacity), job);
}

}  // namespace nearwalk
