#include "core/graph/pruned_graph.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/graph/approximate_graph.h"
#include "core/graph/pruning.h"
#include "core/space/generate.h"

namespace nearwalk {
namespace {

using EdgeLists = std::vector<std::vector<NodeId>>;

EdgeLists lists_in(const Graph& graph, std::size_t nodes) {
  EdgeLists lists;
  for (NodeId node = 0; node < nodes; ++node) {
    const NodeList ends = graph.local->of(node, {});
    lists.emplace_back(ends.begin(), ends.end());
  }
  return lists;
}

std::size_t reached_from_zero(const EdgeLists& lists) {
  std::vector<bool> met(lists.size());
  std::vector<NodeId> found{0};
  met[0] = true;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const NodeId end : lists[found[i]]) {
      if (!met[end]) found.push_back(end);
      met[end] = true;
    }
  }
  return found.size();
}

void expect_strongly_connected(const Dataset& points, std::size_t k) {
  const EdgeLists lists = lists_in(pruned_graph(points, k, 1, {}), points.size());
  EdgeLists reversed(lists.size());
  for (NodeId node = 0; node < lists.size(); ++node) {
    std::set<NodeId> distinct(lists[node].begin(), lists[node].end());
    distinct.erase(node);
    ASSERT_EQ(distinct.size(), lists[node].size());
    ASSERT_LE(distinct.size(), k);
    for (const NodeId end : distinct) reversed[end].push_back(node);
  }
  EXPECT_EQ(reached_from_zero(lists), points.size()) << "k = " << k;
  EXPECT_EQ(reached_from_zero(reversed), points.size()) << "k = " << k;
}

TEST(PrunedGraph, LeadsFromEveryNodeToEveryOther) {
  const Dataset clusters =
      generate_points({.n = 600, .d = 12, .distribution = Distribution::clusters, .clusters = 5, .spread = 0.001}, {});
  Dataset copies = generate_points({.n = 600, .d = 3}, {});
  for (std::size_t row = 3; row < 500; ++row) std::ranges::copy(copies[row % 3], copies.vectors[row].begin());
  for (const std::size_t k : {1, 2, 3, 8}) {
    expect_strongly_connected(clusters, k);
    expect_strongly_connected(copies, k);
    for (const int n : {1, 2, 3}) expect_strongly_connected(generate_points({.n = n}, {}), k);
  }
}

TEST(PrunedGraph, DoesNotDependOnTheThreads) {
  const Dataset points = generate_points({.n = 1500, .d = 4}, {});
  EXPECT_EQ(lists_in(pruned_graph(points, 12, 1, {.threads = 1}), points.size()),
            lists_in(pruned_graph(points, 12, 1, {.threads = 3}), points.size()));
}

TEST(Diversify, KeepsOneNeighbourOnEachSideOfALine) {
  const Dataset line{.vectors = Vectors({0, 1, 2, -3, -4, 1}, 1)};
  std::vector<NodeId> kept;
  diversify(line, std::vector<Neighbour>{{1, 1}, {1, 5}, {4, 2}, {9, 3}, {16, 4}}, 5, kept);
  EXPECT_EQ(kept, (std::vector<NodeId>{1, 3}));
}

TEST(PrunedEdges, NameAKeptNeighbourThatIsNearerToBothEnds) {
  const auto points = std::make_shared<const Dataset>(generate_points({.n = 500}, {}));
  const Graph graph = pruned_graph(*points, 10, 1, {});
  std::size_t covered = 0;
  for (NodeId node = 0; node < 20; ++node) {
    const NodeList ends = graph.local->of(node, {});
    const auto pruned = pruned_edges(ExactSearch(points), graph, {&node, 1}, 20, {});
    for (const PrunedEdge& edge : pruned.front()) {
      EXPECT_EQ(std::ranges::count(ends, edge.to), 0);
      ASSERT_EQ(edge.by.has_value(), edge.reason == PruneReason::covered);
      if (!edge.by) continue;
      ++covered;
      EXPECT_EQ(std::ranges::count(ends, *edge.by), 1);
      EXPECT_LT(points->key((*points)[*edge.by], edge.to), points->key((*points)[node], edge.to));
      EXPECT_LE(points->key((*points)[node], *edge.by), points->key((*points)[node], edge.to));
    }
  }
  EXPECT_GT(covered, 150U);
}

TEST(ApproximateGraph, ReportsTheAccuracyThatBruteForceFinds) {
  const auto points = std::make_shared<const Dataset>(generate_points({.n = 1200, .d = 64}, {}));
  const Graph graph = approximate_knn_graph(ExactSearch(points), 5, 1, {});
  double right = 0;
  for (NodeId node = 0; node < 150; ++node) {
    const NodeList ends = graph.local->of(node, {});
    ASSERT_EQ(ends.size(), 5U);
    std::vector<float> keys(points->size());
    for (NodeId other = 0; other < keys.size(); ++other) keys[other] = points->key((*points)[node], other);
    std::nth_element(keys.data(), &keys[5], keys.data() + keys.size());
    for (const NodeId end : ends) right += end != node && points->key((*points)[node], end) <= keys[5] ? 1 : 0;
  }
  EXPECT_GT(right / 750, 0.85);
  EXPECT_NEAR(graph.accuracy.value_or(0), right / 750, 0.035);
  EXPECT_TRUE(graph.name.starts_with("approximate"));
}

}  // namespace
}  // namespace nearwalk
