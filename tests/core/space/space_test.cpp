#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <numbers>

#include "core/space/dataset.h"
#include "core/space/exact_search.h"
#include "core/space/generate.h"
#include "core/space/random.h"
#include "tests/support/brute_force.h"

namespace nearwalk {
namespace {

/// Queries that are points, and queries that are not; more than a panel holds would take too long to sort for.
void expect_lists_as_sorted(const std::shared_ptr<Dataset>& points, std::size_t count, int threads = 2) {
  std::vector<float> between((*points)[0].begin(), (*points)[0].end());
  for (std::size_t j = 0; j < between.size(); j += 2) between[j] = (*points)[points->size() / 2][j];
  const std::vector<Point> queries{(*points)[0], (*points)[points->size() - 1], between};
  const ExactSearch exact(points);
  const auto lists = exact.nearest(queries, count, {.threads = threads});
  for (std::size_t q = 0; q < queries.size(); ++q) {
    const auto sorted = test::nearest_by_sorting(*points, queries[q], count + 1);
    const std::vector expected(sorted.begin(),
                               sorted.begin() + static_cast<std::ptrdiff_t>(std::min(count, sorted.size())));
    EXPECT_EQ(lists[q], expected) << "dim " << points->dim() << ", query " << q;

    const auto within = exact.within({&queries[q], 1}, expected.back().key, {}).front();
    ASSERT_GE(within.size(), expected.size());
    EXPECT_TRUE(std::equal(expected.begin(), expected.end(), within.begin()));
    EXPECT_EQ(within.size() > expected.size(), sorted.size() > count && sorted.back().key == expected.back().key);
  }
}

std::shared_ptr<Dataset> cloud(std::size_t count, std::size_t dim, Metric metric, double scale = 1, double shift = 0) {
  Random random(3, Purpose::sample, dim);
  return test::points_by_rule(count, dim, metric, [&](auto, auto) { return shift + scale * (random.uniform() - 0.5); });
}

/// Sizes and dimensions that reach the tree, the filter by products and the filter by a grid.
constexpr std::pair<std::size_t, std::size_t> search_shapes[] = {{1, 3}, {900, 1},  {900, 3},   {900, 7},
                                                                 {5, 9}, {701, 50}, {16'001, 9}};

TEST(ExactSearch, GivesWhatSortingGivesUnderEveryMetric) {
  for (const auto& [count, dim] : search_shapes) {
    expect_lists_as_sorted(cloud(count, dim, Metric::l2), 20);
    expect_lists_as_sorted(cloud(count, dim, Metric::inner_product), 7);
  }
  expect_lists_as_sorted(std::make_shared<Dataset>(generate_points({.n = 17'000, .d = 16}, {})), 300);
}

TEST(ExactSearch, BreaksTiesAndDuplicatesByNode) {
  for (const auto& [count, dim] : search_shapes) {
    Random random(1, Purpose::sample, 0);
    expect_lists_as_sorted(test::points_by_rule(count, dim, Metric::l2, [&](auto, auto) { return random.below(2); }),
                           40);
    expect_lists_as_sorted(cloud(count, dim, Metric::l2, 0, 2), 5);
  }
}

TEST(ExactSearch, IsExactFarFromTheOriginAndAtExtremeScales) {
  for (const auto& [count, dim] : search_shapes) {
    expect_lists_as_sorted(cloud(count, dim, Metric::l2, 1, 5000), 10);
    expect_lists_as_sorted(cloud(count, dim, Metric::l2, 1e-21), 10);
    expect_lists_as_sorted(cloud(count, dim, Metric::l2, 1e17, 1e19), 10);
  }
}

TEST(ExactSearch, LeavesOutDeletedPoints) {
  for (const auto& [count, dim] : std::span(search_shapes).subspan(1)) {
    const auto points = cloud(count, dim, Metric::l2);
    for (std::size_t node = 0; node < count; ++node) points->deleted.push_back(node % 3 == 0);
    expect_lists_as_sorted(points, 12);
  }
}

TEST(ExactSearch, RecoversWhenItsPreviewOfThePointsMisleads) {
  // The first points, which the preview sees, are by far the nearest to the first query.
  const auto points =
      test::points_by_rule(40'000, 41, Metric::l2, [](std::size_t i, std::size_t j) { return j == 0 ? i : 0; });
  for (const int threads : {1, 3}) expect_lists_as_sorted(points, 200, threads);
}

TEST(ExactSearch, IsTheSameOnEveryInstructionSet) {
  const auto by_products = cloud(333, 45, Metric::l2);
  const auto by_grid = cloud(16'100, 8, Metric::l2);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    expect_lists_as_sorted(by_products, 9);
    expect_lists_as_sorted(by_grid, 9);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(ExactSearch, AnswersManyQueriesAtOnceAsOneByOne) {
  for (const auto& [count, dim] : search_shapes) {
    const auto points = cloud(count, dim, Metric::l2);
    std::vector<Point> queries(300);
    for (std::size_t q = 0; q < queries.size(); ++q) queries[q] = (*points)[q % count];
    const ExactSearch exact(points);
    const auto lists = exact.nearest(queries, 4, {});
    for (std::size_t q = 0; q < queries.size(); ++q)
      ASSERT_EQ(lists[q], exact.nearest({&queries[q], 1}, 4, {}).front());
  }
}

TEST(ExactSearch, CanBeCancelledWhileItBuildsAndAskedAgain) {
  const auto points = cloud(5000, 3, Metric::l2);
  const ExactSearch exact(points);
  const Point query = (*points)[9];
  std::stop_source stop;
  const Job stopping{.stop = stop.get_token(), .listener = [&](std::string_view, double) { stop.request_stop(); }};
  EXPECT_THROW((void)exact.nearest({&query, 1}, 1, stopping), Cancelled);
  EXPECT_EQ(exact.nearest({&query, 1}, 1, {}).front().front().node, 9U);
}

TEST(Keys, InBulkAreThoseOfKeyBetween) {
  for (const std::size_t dim : {3, 17, 70}) {
    const auto points = cloud(40, dim, Metric::l2);
    std::vector<float> all(40);
    std::vector<float> some(2);
    points->all_keys((*points)[1], all.data());
    points->keys((*points)[1], std::vector<NodeId>{39, 4}, some.data());
    for (NodeId node = 0; node < 40; ++node) EXPECT_EQ(all[node], points->key((*points)[1], node));
    EXPECT_EQ(some, (std::vector{all[39], all[4]}));
  }
}

TEST(Metric, KeepsAnAngleThatTheCosineLoses) {
  constexpr float angle = 1e-4F;
  const std::vector<float> a{1, 0, 0};
  const std::vector<float> b{std::cos(angle), std::sin(angle), 0};
  ASSERT_EQ(b[0], 1);
  EXPECT_NEAR(distance_of_key(Metric::angular, key_between(Metric::angular, a, b)), angle, 1e-10);
}

double share_of_rows(const Dataset& rows, const std::function<bool(Point)>& holds) {
  double count = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) count += holds(rows[row]) ? 1 : 0;
  return count / static_cast<double>(rows.size());
}

TEST(GeneratedPoints, FollowArchimedesOnTheOrdinarySphere) {
  const Dataset points = generate_points({.n = 40'000}, {});
  for (const int axis : {0, 1, 2})
    EXPECT_NEAR(share_of_rows(points, [&](Point p) { return p[axis] > 0.4; }), 0.3, 0.008);
}

TEST(GeneratedPoints, HaveLengthOneAndOutlastAChangeOfNOrThreads) {
  for (const Distribution law : {Distribution::uniform, Distribution::clusters, Distribution::manifold}) {
    const Dataset few = generate_points({.n = 300, .d = 900, .distribution = law}, {.threads = 1});
    const Dataset more = generate_points({.n = 400, .d = 900, .distribution = law}, {.threads = 3});
    EXPECT_TRUE(std::equal(few[0].data(), few[0].data() + few.size() * few.dim(), more[0].data()));
    EXPECT_NEAR(key_between(Metric::l2, few[299], std::vector<float>(901)), 1, 1e-5);
  }
}

TEST(GeneratedPoints, LieAsFarFromTheirClusterAsTheSpreadSays) {
  const Dataset points =
      generate_points({.n = 2000, .d = 30, .distribution = Distribution::clusters, .clusters = 1, .spread = 0.05}, {});
  double squares = 0;
  for (NodeId node = 0; node < 1000; ++node) squares += points.key(points[node], node + 1000);
  EXPECT_NEAR(std::sqrt(squares / 1000 / 2), 0.05, 0.001);
}

TEST(PlantedQueries, AreUniformInTheirCapOrBall) {
  const auto share_within = [](const Dataset& host, const PlantingOptions& options, double radius) {
    const Dataset queries{plant_queries(host, options, 0, 10'000, {})};
    return share_of_rows(queries, [&](Point query) { return host.distance(query, 0) <= radius; });
  };
  // A cap of S³ has a volume ∝ 2θ − sin 2θ.
  const auto cap = [](double angle) { return 2 * angle - std::sin(2 * angle); };
  const Dataset on_sphere = generate_points({.n = 1, .d = 3}, {});
  for (const double radius : {0.01, 1.2, 2.5}) {
    EXPECT_NEAR(share_within(on_sphere, {.radius = radius}, 0.8 * radius), cap(0.8 * radius) / cap(radius), 0.018);
    EXPECT_EQ(share_within(on_sphere, {.radius = radius}, 1.0001 * radius), 1);
  }
  EXPECT_NEAR(share_within(on_sphere, {.radius = 1, .distance = SphereDistance::euclidean}, 1),
              cap(1) / cap(std::numbers::pi / 3), 0.012);
  EXPECT_NEAR(share_within(*cloud(1, 5, Metric::l2), {.radius = 2}, 1.8), std::pow(0.9, 5), 0.018);
}

}  // namespace
}  // namespace nearwalk
