#include <gtest/gtest.h>

#include "core/runtime/simd.h"
#include "core/space/candidate_filter.h"
#include "core/space/exact_search.h"
#include "core/space/random.h"
#include "tests/support/brute_force.h"

namespace nearwalk {
namespace {

/// Points about a flat of eight dimensions, with copies, deleted points and outliers far beyond the reach of a byte.
std::shared_ptr<Dataset> awkward_points(std::size_t dim, double scale, double shift) {
  constexpr std::size_t count = 4201;
  const auto draw = [](Purpose purpose, std::size_t rows, std::size_t columns) {
    Random random(5, purpose, 0);
    std::vector<double> values(rows * columns);
    for (double& value : values) value = random.normal();
    return values;
  };
  const std::vector<double> places = draw(Purpose::point, count, 8);
  const std::vector<double> axes = draw(Purpose::shape, dim, 8);
  const std::vector<double> noise = draw(Purpose::sample, 1, 9973);
  auto points = test::points_by_rule(count, dim, Metric::l2, [&](std::size_t row, std::size_t j) {
    if (row % 50 == 1) row = 1;
    double value = 0.05 * noise[(row * dim + j) % noise.size()];
    for (std::size_t i = 0; i < 8; ++i) value += places[8 * row + i] * axes[8 * j + i];
    return shift + scale * value * (row % 1500 == 7 ? 300 : 1);
  });
  for (std::size_t node = 0; node < count; ++node) points->deleted.push_back(node % 11 == 3);
  return points;
}

TEST(ByteFilter, NeverRulesOutAPointWithinTheBound) {
  if (best_simd < Simd::avx2) GTEST_SKIP() << "It needs AVX2.";
  for (const auto& [dim, scale, shift] :
       {std::tuple{61U, 1.0, 0.0}, {61U, 1e-9, 0.0}, {64U, 1e9, 1e13}, {300U, 1.0, 50.0}}) {
    const auto points = awkward_points(dim, scale, shift);
    ASSERT_NE(byte_filter(*points, {}), nullptr) << dim << " " << scale;
    const ExactSearch exact(points);
    exact.expect_many_queries();
    const Rows queries = points->vectors.rows(std::vector<NodeId>{0, 1, 3, 7, 1507, 2000, 2001, 2002, 2003, 4200});
    for (const auto& [count, threads] : {std::pair{1U, 1}, {33U, 2}, {120U, 3}, {1500U, 2}}) {
      const auto lists = exact.nearest(queries, count, {.threads = threads});
      for (std::size_t q = 0; q < queries.size(); ++q) {
        ASSERT_EQ(lists[q], test::nearest_by_sorting(*points, queries[q], count)) << dim << " " << count << " " << q;
        const auto within = exact.within({&queries[q], 1}, lists[q].back().key, {}).front();
        ASSERT_TRUE(within.size() >= count && std::equal(lists[q].begin(), lists[q].end(), within.begin()));
      }
    }
  }
}

TEST(ByteFilter, IsNotTakenWhereItRulesOutTooLittle) {
  const auto tight = test::points_by_rule(4200, 64, Metric::l2, [](std::size_t row, std::size_t j) {
    return static_cast<double>(row % 3) + 1e-5 * Random(1, Purpose::point, 64 * row + j).uniform();
  });
  EXPECT_EQ(byte_filter(*tight, {}), nullptr);
  EXPECT_EQ(byte_filter(*test::points_by_rule(4200, 64, Metric::l2, [](auto, auto) { return 1; }), {}), nullptr);
}

}  // namespace
}  // namespace nearwalk
