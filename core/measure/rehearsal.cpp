#include "core/measure/rehearsal.h"

#include <algorithm>
#include <bit>

#include "core/engine/ground.h"
#include "core/engine/walk_plan.h"
#include "core/graph/list_cache.h"
#include "core/runtime/parallel.h"

namespace nearwalk {
namespace {

/// Some lists of lazy edges, kept from the cache's eviction and read without its locks.
class HeldEdges final : public Edges {
 public:
  explicit HeldEdges(std::shared_ptr<const Edges> source) : source_(std::move(source)), slots_(1024) {}

  /// Not while other threads read.
  void hold(std::vector<NodeId> nodes, const Job& job) {
    std::erase_if(nodes, [&](NodeId node) { return slots_[place_of(node)].node == node; });
    source_->prepare(nodes, job);
    if (2 * (owners_.size() + nodes.size()) > slots_.size()) grow(2 * (owners_.size() + nodes.size()));
    for (const NodeId node : nodes) {
      Slot& slot = slots_[place_of(node)];
      if (slot.node == node) continue;
      NodeList list = source_->of(node, job);
      slot = {node, static_cast<NodeId>(list.size()), list.data()};
      bytes_ += ListCache::bytes_of(list.size());
      owners_.push_back(std::move(list.owner));
    }
  }

  [[nodiscard]] NodeList of(NodeId node, const Job& job) const override {
    const Slot& slot = slots_[place_of(node)];
    return slot.node == node ? NodeList{{slot.ends, slot.count}, nullptr} : source_->of(node, job);
  }
  [[nodiscard]] double mean_degree(const Job& job) const override { return source_->mean_degree(job); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr NodeId vacant = std::numeric_limits<NodeId>::max();
  struct Slot {
    NodeId node = vacant;
    NodeId count = 0;
    const NodeId* ends = nullptr;
  };

  [[nodiscard]] std::size_t place_of(NodeId node) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = ((node * 0x9e3779b97f4a7c15) >> 32) & mask;
    while (slots_[at].node != vacant && slots_[at].node != node) at = (at + 1) & mask;
    return at;
  }

  void grow(std::size_t least) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(std::bit_ceil(least)))) {
      if (slot.node != vacant) slots_[place_of(slot.node)] = slot;
    }
  }

  std::shared_ptr<const Edges> source_;
  std::vector<Slot> slots_;
  std::vector<std::shared_ptr<const void>> owners_;
  std::size_t bytes_ = 0;
};

struct Walker {
  Walk<> walk;
  std::vector<float> query;

  /// Whether the next step will look at local edges, which LLF spares when a long link enters the beam.
  /// A node that was measured before is either in the beam or too far to enter it.
  [[nodiscard]] bool needs_local_edges(const Engine& engine, const Job& job) const {
    if (!engine.settings.llf || !walk.uses_long_links()) return true;
    const auto beam = walk.beam().entries();
    return std::ranges::none_of(PlainGround(engine, query, job).long_links(*walk.next()), [&](NodeId end) {
      return walk.beam().admits(engine.mapped->key(query, end)) &&
             std::ranges::find(beam, end, &Beam::Entry::node) == beam.end();
    });
  }
};

std::vector<Walker> begin_walks(const Engine& engine, std::size_t first, std::size_t last, const Job& job) {
  const WalkPlan plan(engine);
  std::vector<Walker> walkers(last - first, {Walk<>(plan.options()), {}});
  parallel_for(walkers.size(), 64, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    std::vector<NodeId> starts;
    NoObserver nobody;
    for (std::size_t i = begin; i < end; ++i) {
      const Point query = (*engine.queries)[first + i];
      plan.choose_starts(query, first + i, starts, job);
      place_query(engine, query, walkers[i].query);
      PlainGround ground(engine, walkers[i].query, job);
      walkers[i].walk.begin(ground, starts, nobody);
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

std::size_t least_bytes_to_rehearse(const Engine& engine, const Job& job) {
  const Settings& settings = engine.settings;
  const std::size_t steps = std::min(WalkPlan(engine).options().beam, engine.points->size());
  const std::size_t linked = settings.long_steps > 0 ? std::min<std::size_t>(steps, settings.long_steps) : steps;
  const auto degree_of = [&](const Edges* edges) {
    return edges != nullptr && edges->lazy() ? static_cast<std::size_t>(edges->mean_degree(job)) : 0;
  };
  const std::size_t local = degree_of(engine.graph->local.get());
  const std::size_t links = degree_of(engine.links.get());
  const std::size_t bytes =
      sizeof(NodeId) * (2 * static_cast<std::size_t>(settings.start_samples) + steps * local + linked * links);
  require_memory(static_cast<double>(bytes),
                 fmt::format("Measuring --beam {} on {} edges a node", steps, local + links));
  return bytes;
}

Rehearsal rehearse(const Engine& engine, std::size_t first, std::size_t last, const Job& job) {
  Engine held = engine;
  std::shared_ptr<HeldEdges> local;
  std::shared_ptr<HeldEdges> links;
  if (engine.graph->local->lazy()) {
    auto graph = std::make_shared<Graph>(*engine.graph);
    graph->local = local = std::make_shared<HeldEdges>(engine.graph->local);
    held.graph = std::move(graph);
  }
  if (engine.links && engine.links->lazy()) held.links = links = std::make_shared<HeldEdges>(engine.links);
  if (!local && !links) return {std::move(held)};

  const auto bytes = [&] { return (local ? local->bytes() : 0) + (links ? links->bytes() : 0); };
  std::size_t granted = 64'000'000;
  std::vector<Walker> walkers = begin_walks(held, first, last, job);
  while (!walkers.empty()) {
    // How long a walk is cannot be told beforehand, so memory is asked for as the lists pile up.
    if (bytes() > granted) {
      granted = bytes() + bytes() / 2;
      require_memory(static_cast<double>(granted - bytes()),
                     fmt::format("These searches hold {} of edges; lower --beam or the degree. Going on",
                                 bytes_in_words(static_cast<double>(bytes()))));
    }
    if (links) links->hold(next_nodes(walkers, [](const Walker& w) { return w.walk.uses_long_links(); }), job);
    if (local) local->hold(next_nodes(walkers, [&](const Walker& w) { return w.needs_local_edges(held, job); }), job);
    parallel_for(walkers.size(), 256, job, [&](std::size_t begin, std::size_t end, std::size_t) {
      NoObserver nobody;
      for (Walker& walker : std::span(walkers).subspan(begin, end - begin)) {
        PlainGround ground(held, walker.query, job);
        walker.walk.step(ground, nobody);
      }
    });
    std::erase_if(walkers, [](const Walker& walker) { return !walker.walk.next(); });
  }
  return {std::move(held), bytes()};
}

}  // namespace nearwalk
