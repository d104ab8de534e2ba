#include "core/diagnose/suspects.h"

#include <algorithm>
#include <cmath>

#include "core/graph/node_map.h"
#include "core/index/search_graph.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

std::vector<std::size_t> island_sizes(DisjointSets& sets, std::span<const NodeId> nodes) {
  NodeMap<std::size_t> place;
  std::vector<std::size_t> sizes;
  for (const NodeId node : nodes) {
    const auto root = static_cast<NodeId>(sets.root(node));
    if (!place.contains(root)) {
      place[root] = sizes.size();
      sizes.push_back(0);
    }
    ++sizes[place[root]];
  }
  std::ranges::sort(sizes, std::greater());
  return sizes;
}

/// How often a point is nearer to the one inserted after it than to another at random: a half, if the order is random.
double share_nearer_to_next(const Dataset& points, std::size_t trials) {
  Random random(1, Purpose::sample, 0);
  double nearer = 0;
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const std::size_t node = trial * (points.size() - 1) / trials;
    const Row from = points[node];
    const float next = key_between(Metric::l2, from, points[node + 1]);
    const float other = key_between(Metric::l2, from, points[random.below(points.size())]);
    nearer += next < other ? 1 : next == other ? 0.5 : 0;
  }
  return nearer / static_cast<double>(trials);
}

}  // namespace

FilterReport report_filter(const Engine& engine, const Job& job) {
  const std::vector<NodeId>& nodes = engine.search.allowed->nodes;
  const Graph& graph = *engine.graph;
  FilterReport report{nodes.size(), engine.exact->size()};
  const double lists = static_cast<double>(nodes.size()) * (1 + graph.local->mean_degree(job));
  if (graph.local->lazy() &&
      std::min(lists, static_cast<double>(report.points)) > (graph.local->lists_a_pass() > 1 ? 2e4 : 3e5))
    return report;

  DisjointSets by_edges(engine.points->size());
  DisjointSets by_two_hops(engine.points->size());
  std::vector<NodeId> passing;
  std::vector<NodeId> beyond;
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    if (at % 256 == 0) {
      job.progress("Finding the islands", at, nodes.size());
      graph.local->prepare(std::span(nodes).subspan(at, std::min<std::size_t>(256, nodes.size() - at)), job.quietly());
    }
    const NodeId holder = graph.holder_of(nodes[at]);
    step_over_failing(engine, engine.search, graph.local->of(holder, job), passing, beyond, job.quietly());
    passing.push_back(holder);
    for (const NodeId end : passing) by_edges.unite(nodes[at], end);
    beyond.insert(beyond.end(), passing.begin(), passing.end());
    for (const NodeId end : beyond) by_two_hops.unite(nodes[at], end);
  }
  report.islands = island_sizes(by_edges, nodes);
  report.two_hop_islands = island_sizes(by_two_hops, nodes);
  return report;
}

std::string FilterReport::in_words(const Evaluation* evaluation) const {
  std::string text = fmt::format("{} of {} points ({:.3g}%) pass the filter.", allowed, points,
                                 100.0 * static_cast<double>(allowed) / static_cast<double>(points));
  if (islands.size() == 1) text += " Edges join them all.";
  if (islands.size() > 1) {
    text += fmt::format(" Among themselves they fall into {} islands, the largest of {}; two hops leave {}.",
                        islands.size(), islands[0], two_hop_islands.size());
  }
  if (evaluation == nullptr) return text;
  if (evaluation->short_answers > 0)
    text +=
        fmt::format(" {} of {} queries get too few answers.", evaluation->short_answers, evaluation->results.size());
  if (allowed > 0 && static_cast<double>(allowed) < evaluation->distances)
    text += fmt::format(" A scan would be exact, and cheaper than the {:.0f} distances of a search.",
                        evaluation->distances);
  return text;
}

std::vector<Suspect> suspects_in(const Engine& engine) {
  std::vector<Suspect> suspects;
  const Dataset& points = *engine.points;
  if (engine.facts.m == 0 || points.size() < 200) return suspects;
  const double deleted = 1 - static_cast<double>(engine.exact->size()) / static_cast<double>(points.size());
  if (deleted >= 0.1) {
    suspects.push_back(
        {"deletions",
         fmt::format("Deletions are a likely cause: {:.0f}% of the elements are deleted, and {}.", 100 * deleted,
                     engine.rules.keeps_deleted
                         ? "take places in the beam. VACUUM the table, or REINDEX"
                         : "searches spend their steps and edges on them. Build the index again")});
  }
  // Four standard errors above a half, and more than a faint trend.
  const std::size_t trials = std::min<std::size_t>(points.size() - 1, 4000);
  const double share = share_nearer_to_next(points, trials);
  if (share > std::max(0.6, 0.5 + 2 / std::sqrt(trials))) {
    suspects.push_back(
        {"order",
         fmt::format(
             "The order of insertion is a likely cause: alike points came together ({:.0f}% are nearer to the next "
             "than to a random one), which leaves few edges between groups. Shuffle the rows, and build again.",
             100 * share)});
  }
  return suspects;
}

}  // namespace nearwalk
