#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/build/pruning.h"
#include "core/space/generate.h"
#include "core/space/random.h"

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

void expect_strongly_connected(const Dataset& points, std::size_t k, const Graph& graph) {
  const EdgeLists lists = lists_in(graph, points.size());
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

void expect_strongly_connected(const Dataset& points, std::size_t k) {
  expect_strongly_connected(points, k, pruned_graph(points, {.degree = k}, {}));
  expect_strongly_connected(points, k, refined_graph(points, {.degree = k, .beam = 8}, {}));
}

TEST(PrunedGraph, LeadsFromEveryNodeToEveryOther) {
  const Dataset clusters =
      generate_points({.n = 600, .d = 12, .distribution = Distribution::clusters, .clusters = 5, .spread = 0.001}, {});
  Matrix copies = generate_points({.n = 600, .d = 3}, {}).vectors.floats();
  for (std::size_t row = 3; row < 500; ++row) std::ranges::copy(copies[row % 3], copies[row].begin());
  for (const std::size_t k : {1, 2, 3, 8}) {
    expect_strongly_connected(clusters, k);
    expect_strongly_connected({copies}, k);
    for (const int n : {1, 2, 3}) expect_strongly_connected(generate_points({.n = n}, {}), k);
  }
}

TEST(PrunedGraph, DoesNotDependOnTheThreads) {
  const Dataset points = generate_points({.n = 1500, .d = 4}, {});
  EXPECT_EQ(lists_in(pruned_graph(points, {.degree = 12}, {.threads = 1}), points.size()),
            lists_in(pruned_graph(points, {.degree = 12}, {.threads = 3}), points.size()));
  const Dataset more = generate_points({.n = 5000, .d = 4}, {});
  EXPECT_EQ(lists_in(refined_graph(more, {.degree = 12, .beam = 16}, {.threads = 1}), more.size()),
            lists_in(refined_graph(more, {.degree = 12, .beam = 16}, {.threads = 3}), more.size()));
}

TEST(RefinedGraph, WithAFullBeamKeepsWhatPruningAllPointsKeeps) {
  const Dataset points = generate_points({.n = 200, .d = 6}, {});
  const EdgeLists lists = lists_in(refined_graph(points, {.degree = 15, .beam = 200}, {}), points.size());
  for (NodeId node = 0; node < points.size(); ++node) {
    std::vector<NodeId> others = first_nodes(points.size());
    std::ranges::sort(others, {}, [&](NodeId other) { return points.key_of_pair(node, other); });
    std::vector<NodeId> kept;
    for (const NodeId other : std::span(others).subspan(1)) {
      const auto covers = [&](NodeId near) {
        return 1.3F * points.key_of_pair(near, other) < points.key_of_pair(node, other);
      };
      if (kept.size() < 8 && std::ranges::none_of(kept, covers)) kept.push_back(other);
    }
    ASSERT_GE(lists[node].size(), kept.size());
    EXPECT_TRUE(std::ranges::equal(kept, std::span(lists[node]).first(kept.size()))) << node;
    for (const NodeId end : kept) EXPECT_TRUE(lists[end].size() == 15 || std::ranges::count(lists[end], node) == 1);
  }
}

/// Puts a graph together again from what it hears.
struct Follower : BuildObserver {
  const Dataset* points = nullptr;
  EdgeLists lists;
  std::vector<NodeId> inserted;
  std::size_t searches = 0;
  std::size_t dropped = 0;

  void insert(NodeId node, int /*level*/) override { inserted.push_back(node); }
  void search(NodeId node, const Trace& trace) override {
    ++searches;
    EXPECT_EQ(trace.probes.front().key, points->key((*points)[node], trace.start()));
  }
  void judge(NodeId /*node*/, Neighbour candidate, std::optional<NodeId> covered_by) override {
    if (!covered_by) return;
    ++dropped;
    EXPECT_LT(points->key((*points)[*covered_by], candidate.node), candidate.key);
  }
  void link(NodeId node, int layer, std::span<const NodeId> ends) override {
    if (layer == 0) lists[node].assign(ends.begin(), ends.end());
  }
};

TEST(BuildObserver, HearsAllThatItTakesToFollowTheGraph) {
  const auto points = std::make_shared<const Dataset>(generate_points({.n = 300, .d = 3}, {}));
  const auto follow = [&](const auto& build) {
    Follower follower;
    follower.points = points.get();
    follower.lists.resize(300);
    EXPECT_EQ(lists_in(build(BuildOptions{.degree = 4, .observer = &follower}), 300), follower.lists);
    EXPECT_EQ(lists_in(build(BuildOptions{.degree = 4}), 300), follower.lists);
    return follower;
  };
  const Follower pruned = follow([&](const BuildOptions& options) { return pruned_graph(*points, options, {}); });
  EXPECT_EQ(pruned.inserted.size(), 299U);
  EXPECT_EQ(pruned.searches, 299U);
  EXPECT_GT(pruned.dropped, 299U);
  EXPECT_EQ(follow([&](const BuildOptions& options) { return hnsw_graph(*points, options, {}); }).inserted,
            first_nodes(300));
  EXPECT_EQ(follow([&](const BuildOptions& options) {
              return approximate_knn_graph(ExactSearch(points), options, {});
            }).searches,
            300U);
}

TEST(HnswGraph, HasTheLevelsThatTheFirstReleaseDrew) {
  const Graph graph = hnsw_graph(generate_points({.n = 40}, {}), {.degree = 4, .seed = 7}, {});
  EXPECT_EQ(graph.upper.at(0).members, (std::vector<NodeId>{1, 6, 8, 23, 24, 27, 31}));
}

TEST(NodeMap, HoldsWhatAnOrderedMapHolds) {
  NodeMap<int> ours;
  std::map<NodeId, int> theirs;
  Random random(1, Purpose::sample, 0);
  for (int turn = 0; turn < 20'000; ++turn) {
    const auto node = static_cast<NodeId>(random.below(1500));
    ASSERT_EQ(ours.contains(node) ? *ours.find(node) : -1, theirs.contains(node) ? theirs[node] : -1);
    if (random.below(3) > 0) {
      ours[node] = theirs[node] = turn;
    } else if (theirs.erase(node) > 0) {
      ours.erase(node);
    }
    ASSERT_EQ(ours.size(), theirs.size());
  }
}

TEST(Diversify, KeepsOneNeighbourOnEachSideOfALine) {
  const Dataset line{.vectors = Vectors({0, 1, 2, -3, -4, 1}, 1)};
  Pruner pruner(line, {1.2F, 5});
  EXPECT_TRUE(std::ranges::equal(pruner.prune(0, first_nodes(6)), std::vector<NodeId>{1, 3}));
}

TEST(PrunedEdges, NameAKeptNeighbourThatIsNearerToBothEnds) {
  const auto points = std::make_shared<const Dataset>(generate_points({.n = 500}, {}));
  const Graph graph = pruned_graph(*points, {.degree = 10}, {});
  std::size_t covered = 0;
  for (NodeId node = 0; node < 20; ++node) {
    const NodeList ends = graph.local->of(node, {});
    const auto pruned = pruned_edges(ExactSearch(points), graph, rule_of_pruned_graph(10), {&node, 1}, 20, {});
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
  const Graph graph = approximate_knn_graph(ExactSearch(points), {.degree = 5}, {});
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
