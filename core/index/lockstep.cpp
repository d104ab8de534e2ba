#include <algorithm>

#include "core/graph/lazy_edges.h"
#include "core/index/search_graph.h"
#include "core/index/searcher.h"
#include "core/runtime/job.h"

namespace nearwalk {
namespace {

/// Some lists of lazy edges, kept from the cache's eviction and read without its locks.
class HeldEdges final : public Edges {
 public:
  explicit HeldEdges(std::shared_ptr<const Edges> source) : source_(std::move(source)) {}

  /// Not while other threads read.
  void hold(std::vector<NodeId> nodes, const Job& job) {
    std::erase_if(nodes, [&](NodeId node) { return held_.contains(node); });
    source_->prepare(nodes, job);
    for (const NodeId node : nodes) {
      if (held_.contains(node)) continue;
      NodeList list = source_->of(node, job);
      held_[node] = list;
      bytes_ += ListCache::bytes_of(list.size());
      owners_.push_back(std::move(list.owner));
    }
  }

  [[nodiscard]] NodeList of(NodeId node, const Job& job) const override {
    const auto* ends = held_.find(node);
    return ends != nullptr ? NodeList{*ends, nullptr} : source_->of(node, job);
  }
  [[nodiscard]] double mean_degree(const Job& job) const override { return source_->mean_degree(job); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  std::shared_ptr<const Edges> source_;
  NodeMap<std::span<const NodeId>> held_;
  std::vector<std::shared_ptr<const void>> owners_;
  std::size_t bytes_ = 0;
};

/// One of thousands of walks under way at once, so what it has visited is kept in a set and not in bits.
struct Walker {
  Walk<> walk{WalkOptions{}};
  std::unique_ptr<DistanceComputer> computer;

  std::vector<float> keys;
  bool jumps =
      false;  ///< Whether a long link of the next node will enter the beam, so that LLF spares its local edges.

  /// A node that was measured before is either in the beam or too far to enter it.
  void foresee_jump(const Edges& links, const Job& job) {
    const NodeList ends = walk.uses_long_links() ? links.of(*walk.next(), job) : NodeList{};
    keys.resize(ends.size());
    computer->measure(ends, keys.data());
    const auto beam = walk.beam().entries();
    jumps = false;
    for (std::size_t i = 0; i < ends.size() && !jumps; ++i) {
      jumps = walk.beam().admits(keys[i]) && std::ranges::find(beam, ends[i], &Beam::Entry::node) == beam.end();
    }
  }
};

template <class Work>
void for_each_walker(std::vector<Walker>& walkers, const Job& job, Work work) {
  parallel_for(walkers.size(), 64, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::ranges::for_each(std::span(walkers).subspan(begin, end - begin), work);
  });
}

std::vector<Walker> begin_walks(const Index& index, const SearchOptions& options, const Dataset& queries,
                                std::size_t first, std::size_t last, const Job& job) {
  std::vector<Walker> walkers(last - first);
  parallel_for(walkers.size(), 64, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    QueryPlacer place(index);
    std::vector<NodeId> starts;
    NoObserver nobody;
    for (std::size_t i = begin; i < end; ++i) {
      const Row query = queries[first + i];
      choose_starts(index, options, query, first + i, starts, job);
      walkers[i] = {Walk<>(walk_options(index, options)), place.computer()};
      walkers[i].computer->set_query(place(query, options.length_of(first + i)));
      SearchGraph graph(index, options, *walkers[i].computer, job);
      walkers[i].walk.begin(graph, starts, nobody);
    }
  });
  return walkers;
}

template <class Needs>
std::vector<NodeId> next_nodes(const std::vector<Walker>& walkers, Needs&& needs) {
  std::vector<NodeId> nodes;
  for (const Walker& walker : walkers) {
    if (needs(walker)) nodes.push_back(*walker.walk.next());
  }
  return nodes;
}

}  // namespace

std::size_t least_bytes_in_lockstep(const Index& index, const SearchOptions& options, const Job& job) {
  const std::size_t steps = std::min(walk_options(index, options).beam, index.points->size());
  const std::size_t linked = options.long_steps > 0 ? std::min(steps, options.long_steps) : steps;
  const auto degree_of = [&](const Edges* edges) {
    return edges != nullptr && edges->lazy() ? static_cast<std::size_t>(edges->mean_degree(job)) : 0;
  };
  const std::size_t local = degree_of(index.graph->local.get());
  const std::size_t links = degree_of(index.links.get());
  const std::size_t bytes = sizeof(NodeId) * (2 * options.start_samples + steps * local + linked * links);
  require_memory(static_cast<double>(bytes),
                 fmt::format("Measuring --beam {} on {} edges a node", steps, local + links));
  return bytes;
}

PreparedIndex walk_in_lockstep(const Index& index, const SearchOptions& options, const Dataset& queries,
                               std::size_t first, std::size_t last, const Job& job) {
  PreparedIndex held{index};
  std::shared_ptr<HeldEdges> local;
  std::shared_ptr<HeldEdges> links;
  if (index.graph->local->lazy()) {
    auto graph = std::make_shared<Graph>(*index.graph);
    graph->local = local = std::make_shared<HeldEdges>(index.graph->local);
    held.graph = std::move(graph);
  }
  if (index.links && index.links->lazy()) held.links = links = std::make_shared<HeldEdges>(index.links);
  const Filtering rule = options.rule(index);
  if ((!local && !links) || rule == Filtering::scan) return held;

  std::size_t granted = 64'000'000;
  std::vector<Walker> walkers = begin_walks(held, options, queries, first, last, job);
  while (!walkers.empty()) {
    // How long a walk is cannot be told beforehand, so memory is asked for as the lists pile up.
    if (held.bytes > granted) {
      granted = held.bytes + held.bytes / 2;
      require_memory(static_cast<double>(granted - held.bytes),
                     fmt::format("These searches hold {} of edges; lower --beam or the degree. Going on",
                                 bytes_in_words(static_cast<double>(held.bytes))));
    }
    if (links) links->hold(next_nodes(walkers, [](const Walker& w) { return w.walk.uses_long_links(); }), job);
    if (local && links && options.long_links_first)
      for_each_walker(walkers, job, [&](Walker& w) { w.foresee_jump(*links, job); });
    if (local) local->hold(next_nodes(walkers, [](const Walker& w) { return !w.jumps; }), job);
    if (local && rule == Filtering::two_hop) {
      std::vector<NodeId> failing;
      for (const NodeId node : next_nodes(walkers, [](const Walker& w) { return !w.jumps; }))
        std::ranges::copy_if(local->of(node, job), std::back_inserter(failing),
                             [&](NodeId end) { return !options.passes(end); });
      local->hold(std::move(failing), job);
    }
    held.bytes = (local ? local->bytes() : 0) + (links ? links->bytes() : 0);
    for_each_walker(walkers, job, [&](Walker& walker) {
      SearchGraph graph(held, options, *walker.computer, job);
      NoObserver nobody;
      walker.walk.step(graph, nobody);
    });
    std::erase_if(walkers, [](const Walker& walker) { return !walker.walk.next(); });
  }
  return held;
}

}  // namespace nearwalk
