#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "core/build/builders.h"
#include "core/build/long_links.h"
#include "core/space/generate.h"
#include "tests/support/brute_force.h"

namespace nearwalk {
namespace {

constexpr std::size_t roomy_cache = 100'000'000;

std::shared_ptr<const ExactSearch> search_on_sphere(const SphereOptions& sphere) {
  return std::make_shared<ExactSearch>(std::make_shared<Dataset>(generate_points(sphere, {})));
}

std::vector<NodeId> ends_of(const Edges& edges, NodeId node) {
  const NodeList list = edges.of(node, {});
  return {list.begin(), list.end()};
}

std::vector<NodeId> others_by_distance(const Dataset& points, NodeId node) {
  std::vector<NodeId> others;
  for (const Neighbour& other : test::nearest_by_sorting(points, points[node], points.size())) {
    if (other.node != node) others.push_back(other.node);
  }
  return others;
}

TEST(KnnGraph, PointsToTheNearestOthersWhateverItsCacheHeldBefore) {
  for (const int d : {2, 12}) {
    const auto exact = search_on_sphere({.n = 200, .d = d});
    for (const std::size_t budget : {std::size_t{0}, roomy_cache}) {
      const auto cache = std::make_shared<ListCache>(budget);
      for (const std::size_t k : {5, 60, 3, 199, 5000}) {
        const Graph graph = knn_graph(exact, k, cache);
        graph.local->prepare(std::vector<NodeId>{7, 7, 150}, {});
        for (const NodeId node : {0, 7, 150}) {
          std::vector<NodeId> expected = others_by_distance(exact->points(), node);
          expected.resize(std::min<std::size_t>(k, 199));
          EXPECT_EQ(ends_of(*graph.local, node), expected);
          EXPECT_EQ(graph.local->mean_degree({}), static_cast<double>(expected.size()));
        }
      }
    }
  }
}

TEST(KnnGraph, ServesASmallerKFromTheListsOfAGreaterOne) {
  const auto exact = search_on_sphere({.n = 200});
  const auto cache = std::make_shared<ListCache>(roomy_cache);
  const NodeList longer = knn_graph(exact, 30, cache).local->of(4, {});
  EXPECT_EQ(knn_graph(exact, 10, cache).local->of(4, {}).data(), longer.data());
}

TEST(KnnGraph, NeverPointsANodeToItselfAmongDuplicates) {
  const auto same = test::points_by_rule(10, 2, Metric::l2, [](auto, auto) { return 1; });
  const Graph graph = knn_graph(std::make_shared<ExactSearch>(same), 3, std::make_shared<ListCache>(roomy_cache));
  EXPECT_EQ(ends_of(*graph.local, 1), (std::vector<NodeId>{0, 2, 3}));
  EXPECT_EQ(ends_of(*graph.local, 9), (std::vector<NodeId>{0, 1, 2}));
}

TEST(ThresholdGraph, JoinsExactlyTheNodesWithinItsDistance) {
  const auto exact = search_on_sphere({.n = 3000});
  const Dataset& points = exact->points();
  const Graph graph = threshold_graph(exact, 0.2, roomy_cache);
  for (const NodeId node : {0, 1, 2999}) {
    std::vector<NodeId> expected = others_by_distance(points, node);
    std::erase_if(expected, [&](NodeId other) { return points.distance(points[node], other) > 0.2; });
    EXPECT_EQ(ends_of(*graph.local, node), expected);
  }
  EXPECT_NEAR(graph.local->mean_degree({}), 2999 * (1 - std::cos(0.2)) / 2, 1);
}

TEST(ThresholdGraph, HasTheDegreeThatItsThresholdWasMeasuredFor) {
  const auto exact = search_on_sphere({.n = 500, .d = 5, .distribution = Distribution::clusters});
  EXPECT_NEAR(threshold_graph(exact, measured_threshold(*exact, 9, {}), roomy_cache).local->mean_degree({}), 9, 0.01);
}

TEST(ListCache, StaysWithinItsBudgetAndKeepsWhatIsAskedFor) {
  ListCache cache(100'000);
  const auto list = std::make_shared<const std::vector<NodeId>>(50);
  const auto bytes_held = [&] { return (list.use_count() - 1) * ListCache::bytes_of(list->size()); };
  for (NodeId node = 0; node < 5000; ++node) {
    cache.keep(node, list);
    if (node > 1000 && !cache.find(0)) cache.keep(0, list);
    ASSERT_LE(bytes_held(), 100'000U);
  }
  EXPECT_GT(bytes_held(), 90'000U);
  EXPECT_TRUE(cache.find(0));
  EXPECT_FALSE(cache.find(16));
}

constexpr LinkLaw every_law[] = {LinkLaw::sampled, LinkLaw::rank, LinkLaw::distance, LinkLaw::uniform};

TEST(LongLinks, AreDistinctOthersAndAsManyAsThePointsAllow) {
  for (const std::int64_t n : {1, 2, 40}) {
    const auto points = std::make_shared<Dataset>(generate_points({.n = n, .d = 600}, {}));
    for (const LinkLaw law : every_law) {
      for (const int links : {1, 12, 38, 100}) {
        const auto node = static_cast<NodeId>(n / 2);
        const auto ends = ends_of(*long_links(points, {.count = static_cast<std::size_t>(links), .law = law}, 0), node);
        const std::set<NodeId> distinct(ends.begin(), ends.end());
        EXPECT_EQ(std::ssize(ends), std::min<std::int64_t>(links, n - 1));
        EXPECT_EQ(distinct.size(), ends.size());
        EXPECT_FALSE(distinct.contains(node) || (!ends.empty() && *distinct.rbegin() >= n));
      }
    }
  }
}

double choose(double n, double k) {
  return k < 0 || k > n ? 0 : std::exp(std::lgamma(n + 1) - std::lgamma(k + 1) - std::lgamma(n - k + 1));
}

/// In proportion to the chance that a link goes to the node of this rank, from 1, among 24 others.
double weight_under(LinkLaw law, double rank, double distance) {
  if (law == LinkLaw::uniform) return 1;
  if (law == LinkLaw::rank) return 1 / rank;
  if (law == LinkLaw::distance) return std::pow(distance, -3);
  double weight = 0;
  for (int nearer = 0; nearer < 5; ++nearer)
    weight += choose(rank - 1, nearer) * choose(24 - rank, 4 - nearer) / (nearer + 1);
  return weight;
}

TEST(LongLinks, FollowTheirLaws) {
  constexpr int draws = 8000;
  constexpr NodeId node = 11;
  const auto points = std::make_shared<Dataset>(generate_points({.n = 25, .d = 3}, {}));
  const std::vector<NodeId> others = others_by_distance(*points, node);
  for (const LinkLaw law : every_law) {
    std::vector<double> seen(25);
    for (int seed = 0; seed < draws; ++seed)
      ++seen[long_links(points, {.count = 1, .law = law, .seed = seed}, 0)->of(node, {})[0]];
    std::vector<double> weights;
    double total = 0;
    for (const NodeId other : others) {
      const auto rank = static_cast<double>(weights.size() + 1);
      total += weights.emplace_back(weight_under(law, rank, points->distance((*points)[node], other)));
    }
    double chi_square = 0;
    for (std::size_t i = 0; i < others.size(); ++i) {
      const double expected = draws * weights[i] / total;
      chi_square += std::pow(seen[others[i]] - expected, 2) / expected;
    }
    EXPECT_LT(chi_square, 49.7) << "law " << static_cast<int>(law);  // The 99.9% point for 23 degrees of freedom.
  }
}

// By halves of decades of rank, of which the last two lie beyond the nearest that a quick draw knows.
TEST(LongLinks, FollowTheSameLawsWhenDrawnQuickly) {
  const auto points = std::make_shared<Dataset>(generate_points({.n = 3000, .d = 3}, {}));
  const auto bin_of = [](std::size_t rank) {
    return static_cast<std::size_t>(2 * std::log10(static_cast<double>(rank)));
  };
  for (const LinkLaw law : {LinkLaw::rank, LinkLaw::distance}) {
    const auto links = long_links(points, {.count = 1, .law = law, .quick = true}, roomy_cache);
    std::vector<double> seen(7);
    std::vector<double> expected(7);
    for (NodeId node = 0; node < points->size(); node += 2) {
      std::vector<float> keys(points->size());
      points->all_keys((*points)[node], keys.data());
      const float drawn = keys[links->of(node, {})[0]];
      std::ranges::sort(keys);
      ++seen[bin_of(std::ranges::find(keys, drawn) - keys.begin())];
      std::vector<double> weights(7);
      for (std::size_t rank = 1; rank < keys.size(); ++rank)
        weights[bin_of(rank)] +=
            weight_under(law, static_cast<double>(rank), distance_of_key(points->metric, keys[rank]));
      const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
      for (std::size_t bin = 0; bin < 7; ++bin) expected[bin] += weights[bin] / total;
    }
    double chi_square = 0;
    for (std::size_t bin = 0; bin < 7; ++bin) chi_square += std::pow(seen[bin] - expected[bin], 2) / expected[bin];
    EXPECT_LT(chi_square, 22.5) << "law " << static_cast<int>(law);  // The 99.9% point for 6 degrees of freedom.
  }
}

TEST(LongLinks, DrawnQuicklyAreDistinctOthersAmongCopiesToo) {
  Matrix rows = generate_points({.n = 700, .d = 3}, {}).vectors.floats();
  for (std::size_t row = 1; row < 400; ++row) std::ranges::copy(rows[0], rows[row].begin());
  const auto points = std::make_shared<Dataset>(Dataset{std::move(rows)});
  for (const LinkLaw law : {LinkLaw::rank, LinkLaw::distance}) {
    const auto bulk = long_links(points, {.count = 64, .law = law, .quick = true}, roomy_cache);
    bulk->prepare(first_nodes(700), {.threads = 3});
    for (const NodeId node : {0, 399, 650}) {
      const auto ends = ends_of(*long_links(points, {.count = 64, .law = law, .quick = true}, 0), node);
      std::set<NodeId> distinct(ends.begin(), ends.end());
      distinct.erase(node);
      EXPECT_EQ(distinct.size(), 64U);
      EXPECT_EQ(ends, ends_of(*bulk, node));
    }
  }
}

TEST(LongLinks, AreTheSameInBulkOnThreadsAsOneByOne) {
  const auto points = std::make_shared<Dataset>(generate_points({.n = 400}, {}));
  std::vector<NodeId> nodes(100);
  for (NodeId i = 0; i < 100; ++i) nodes[i] = 399 - 4 * i;
  for (const LinkLaw law : every_law) {
    const auto bulk = long_links(points, {.count = 4, .law = law}, roomy_cache);
    const auto single = long_links(points, {.count = 4, .law = law}, 0);
    bulk->prepare(nodes, {.threads = 3});
    for (const NodeId node : nodes) EXPECT_EQ(ends_of(*bulk, node), ends_of(*single, node));
  }
}

}  // namespace
}  // namespace nearwalk
