#include "core/build/growth.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/build/graph_so_far.h"
#include "core/build/growing_graph.h"
#include "core/reduce/reduction.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

/// The levels that hnswlib draws under libstdc++, which scenes depend on. Other standard libraries have another
/// default_random_engine, and make a real number from it in another way.
class Levels {
 public:
  Levels(std::int64_t seed, std::size_t m)
      : engine_(static_cast<std::uint32_t>(seed % std::minstd_rand0::modulus)), factor_(1 / std::log(m)) {}

  int draw() {
    constexpr double range = std::minstd_rand0::modulus - 1;
    const auto low = static_cast<double>(engine_() - 1);
    const auto high = static_cast<double>(engine_() - 1);
    return static_cast<int>(-std::log((low + high * range) / (range * range)) * factor_);
  }

 private:
  std::minstd_rand0 engine_;
  double factor_;
};

LayeredLists empty_lists(const Dataset& points, const BuildOptions& options) {
  const std::size_t m = options.degree;
  // A few numbers a point, and the edges twice.
  require_memory(
      (48 + 16.0 * static_cast<double>(m + 1)) * static_cast<double>(points.size()),
      fmt::format("A graph of {} points with {} {}", points.size(), options.alpha > 0 ? "--k" : "--hnsw-m", m));
  return {points.size(), options.alpha > 0 ? m : 2 * m, m};
}

/// A few rounds of Lloyd's method on a sample give the clusters.
void sort_by_cluster(std::vector<NodeId>& order, const Dataset& points, std::int64_t seed, const Job& job) {
  const auto count = static_cast<std::size_t>(std::ceil(std::cbrt(points.size())));
  const std::vector<NodeId> sample = sample_nodes(points, 100 * count, seed);
  Matrix centres = points.vectors.select(sample_nodes(points, count, seed)).floats();
  const auto cluster_of = [&](NodeId node) {
    job.check();
    Neighbour best{INFINITY, 0};
    for (NodeId at = 0; at < count; ++at)
      best = std::min(best, {key_between(Metric::l2, centres[at], points.vectors.peek(node)), at});
    return best.node;
  };
  for (int round = 0; round < 5; ++round) {
    Matrix means = centres;
    std::vector<float> members(count);
    for (const NodeId node : sample) {
      const NodeId cluster = cluster_of(node);
      const float weight = 1 / ++members[cluster];
      std::ranges::transform(means[cluster], points.vectors.peek(node), means[cluster].begin(),
                             [&](float mean, float value) { return mean + weight * (value - mean); });
    }
    centres = std::move(means);
  }
  std::vector<NodeId> clusters(points.size());
  for (const NodeId node : order) clusters[node] = cluster_of(node);
  std::ranges::stable_sort(order, {}, [&](NodeId node) { return clusters[node]; });
}

class InsertionRecorder final : public BuildObserver {
 public:
  InsertionRecorder(Insertion& insertion, const Graph& before) : insertion_(insertion), before_(before) {}

  void insert(NodeId /*node*/, int level) override { insertion_.level = level; }
  void search(NodeId /*node*/, const Trace& trace) override { insertion_.trace = trace; }
  void judge(NodeId node, Neighbour candidate, std::optional<NodeId> covered_by) override {
    if (node == insertion_.node) judgements_.push_back({candidate, covered_by});
  }
  void link(NodeId node, int layer, std::span<const NodeId> ends) override {
    if (node == insertion_.node)
      return insertion_.layers.push_back({layer, std::exchange(judgements_, {}), {ends.begin(), ends.end()}});
    const auto is_gone = [&](NodeId end) { return std::ranges::count(ends, end) == 0; };
    Insertion::Reverse reverse{node, !is_gone(insertion_.node)};
    std::ranges::copy_if(before_.layer(layer).of(node, {}), std::back_inserter(reverse.displaced), is_gone);
    insertion_.layers.back().reverses.push_back(std::move(reverse));
  }

 private:
  Insertion& insertion_;
  const Graph& before_;
  std::vector<Insertion::Judgement> judgements_;
};

std::vector<int> drawn_levels(const BuildOptions& options, std::size_t count) {
  std::vector<int> levels(count);
  if (options.alpha == 0)
    std::ranges::generate(levels, [drawn = Levels(options.seed, options.degree)]() mutable { return drawn.draw(); });
  return levels;
}

}  // namespace

std::vector<bool> GrowthPlan::absent(std::size_t nodes) const {
  if (inserted == order.size() && removed.empty()) return {};
  std::vector<bool> out = removed.empty() ? std::vector<bool>(nodes) : removed;
  for (const NodeId node : std::span(order).subspan(inserted)) out[node] = true;
  return out;
}

GrowthPlan growth_plan(const Dataset& points, InsertionOrder order, bool centre_first, std::int64_t seed,
                       const Job& job) {
  GrowthPlan plan{first_nodes(points.size())};
  std::erase_if(plan.order, [&](NodeId node) { return points.is_deleted(node); });
  plan.inserted = plan.order.size();
  if (plan.order.empty()) throw InputError("A graph needs at least one point.");
  Random random(seed, Purpose::build, 1);
  for (std::size_t i = plan.inserted - 1; order == InsertionOrder::shuffled && i > 0; --i)
    std::swap(plan.order[i], plan.order[random.below(i + 1)]);
  if (order == InsertionOrder::clusters) sort_by_cluster(plan.order, points, seed, job);
  if (const auto centre = centre_first ? std::ranges::find(plan.order, nearest_to_mean(points)) : plan.order.end();
      centre != plan.order.end())
    std::rotate(plan.order.begin(), centre, centre + 1);
  return plan;
}

void remove_share(GrowthPlan& plan, double share, std::size_t nodes, std::int64_t seed) {
  std::vector<std::pair<std::uint64_t, NodeId>> drawn;
  for (const NodeId node : std::span(plan.order).first(plan.inserted))
    drawn.emplace_back(Random(seed, Purpose::deletion, node).bits(), node);
  const auto first_kept =
      drawn.begin() + std::min(std::ssize(drawn) - 1, std::lround(share * static_cast<double>(drawn.size())));
  std::ranges::nth_element(drawn, first_kept);
  plan.removed.resize(nodes);
  std::for_each(drawn.begin(), first_kept, [&](const auto& one) { plan.removed[one.second] = true; });
}

Graph grown_graph(const Dataset& points, const BuildOptions& options, const GrowthPlan& plan, GrowthMemory* memory,
                  const Job& job) {
  const std::string name = options.alpha > 0 ? "Vamana graph" : "HNSW graph";
  const std::vector<int> levels = drawn_levels(options, plan.order.size());
  LayeredLists lists = empty_lists(points, options);
  std::size_t done = 0;
  if (memory != nullptr) {
    const std::scoped_lock lock(memory->mutex);
    if (memory->lists && memory->inserted <= plan.inserted)
      std::tie(lists, done) = std::pair(*memory->lists, memory->inserted);
  }
  GraphGrower grower(points, options, lists);
  for (; done < plan.inserted; ++done) {
    if (done % 32 == 0) job.progress("Building the " + name, done, plan.inserted);
    grower.insert(plan.order[done], levels[done], options.observer);
  }
  if (memory != nullptr) {
    points.vectors.require_intact();
    const std::scoped_lock lock(memory->mutex);
    memory->lists = std::make_shared<LayeredLists>(lists);
    memory->inserted = done;
  }
  for (std::size_t at = 0; plan.repairs && at < plan.inserted; ++at) {
    if (at % 32 == 0) job.progress("Repairing the " + name, at, plan.inserted);
    if (!plan.removed[plan.order[at]]) grower.repair(plan.order[at], plan.removed);
  }
  Graph graph = lists.graph(name, plan.removed, job);
  graph.absent = plan.absent(points.size());
  if (!plan.watches_next && !plan.watches_first) return graph;

  const std::size_t position = plan.watches_first ? 0 : plan.inserted;
  Insertion insertion{.node = plan.order[position],
                      .position = position,
                      .level = levels[position],
                      .degree = options.degree,
                      .alpha = options.alpha};
  if (position + 1 < plan.order.size()) insertion.next = plan.order[position + 1];
  InsertionRecorder recorder(insertion, graph);
  if (plan.watches_next) grower.insert(insertion.node, insertion.level, &recorder);
  graph.insertion = std::make_shared<Insertion>(std::move(insertion));
  return graph;
}

Graph hnsw_graph(const Dataset& points, const BuildOptions& options, const Job& job) {
  return grown_graph(points, options, growth_plan(points, InsertionOrder::given, false, options.seed, job), nullptr,
                     job);
}

Graph extended_hnsw_graph(const Graph& begun, std::size_t count, const Dataset& points, const BuildOptions& options,
                          const Job& job) {
  LayeredLists lists = empty_lists(points, options);
  if (count > 0) lists.adopt(begun, count);
  GraphGrower grower(points, options, lists);
  Levels levels(options.seed, options.degree);
  for (auto node = static_cast<NodeId>(count); node < points.size(); ++node) {
    if (node % 32 == 0) job.progress("Inserting the latest rows", node - count, points.size() - count);
    if (!points.is_deleted(node)) grower.insert(node, levels.draw(), nullptr);
  }
  return lists.graph("HNSW graph", {}, job);
}

}  // namespace nearwalk
