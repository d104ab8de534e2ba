#include "app/session/diagnosis_views.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/engine/pipeline.h"
#include "tests/core/diagnose/made_engines.h"

namespace nearwalk::test {
namespace {

TEST(NeededPathViews, ShowTheWayOnFromWhereTheWalkStoppedAndItsHill) {
  const OneSearch search = search_once(engine_of(points_on_a_line({10, 3, 5, 6, 1}), points_on_a_line({0}),
                                                 graph_of({{1}, {2}, {3}, {4}, {}}), {.start = "0"}));
  const Explanation told = explain(search);
  const Overlay overlay = needed_path_overlay(search, told);
  EXPECT_THAT(overlay.paths.at(0).nodes, testing::ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(overlay.marks.at(0).node, 3);

  const Chart chart = needed_path_chart(search, told, false);
  std::vector<double> heights;
  for (const ChartPoint& point : chart.series.at(0).points) heights.push_back(point.y);
  EXPECT_THAT(heights, testing::ElementsAre(3, 5, 6, 1));
  EXPECT_EQ(chart.rules.at(0).at, 3);
}

TEST(FailureOverlay, MarksTheStartsThatFailAndNamesTheLayerByWhichASceneKeepsIt) {
  const OneSearch search = search_once(engine_of(points_on_a_line({10, 3, 5, 6, 1}), points_on_a_line({0}),
                                                 graph_of({{1}, {2}, {3}, {4}, {}}), {.start = "0"}));
  const Overlay overlay = failure_overlay(search, Layer::failing_starts, {});
  std::vector<NodeId> failing;
  for (const Overlay::Mark& mark : overlay.marks) failing.push_back(mark.node);
  EXPECT_THAT(failing, testing::UnorderedElementsAre(0, 1, 2));
  EXPECT_EQ(overlay.layer, Layer::failing_starts);
}

TEST(InDegreeChart, CountsEveryNodeOnceAndKeepsThoseWithoutAnEdgeApart) {
  GraphReport report{.in_degrees = std::vector<std::size_t>(200, 2)};
  report.in_degrees[0] = 7;
  const Chart chart = in_degree_chart(report);
  double nodes = 0;
  for (const Series& series : chart.series) {
    for (const ChartPoint& bar : series.points) nodes += bar.y;
  }
  EXPECT_EQ(nodes, 7 + 199 * 2);
  EXPECT_EQ(chart.series.at(0).points.at(0).y, 7);
}

TEST(GraphReportInTheWindow, WaitsToBeAskedWhereItWouldScanALargeSetForEveryNode) {
  EXPECT_TRUE(all_edges_are_cheap(*Pipeline().build({.n = 5000, .links = 2})));
  EXPECT_FALSE(all_edges_are_cheap(*Pipeline().build({.n = 60'000, .d = 24})));
}

}  // namespace
}  // namespace nearwalk::test
