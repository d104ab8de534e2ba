#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "app/session/slider_stops.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

ResponseCurves planned(const Setup& setup, std::string_view against, Pipeline& pipeline) {
  return plan_response(run_scene({setup}, pipeline), setting_named(against));
}

/// Points of a sphere as a CSV file; those of another seed are other points of the same law.
std::string random_rows(const ScratchFolder& folder, std::int64_t count, int dim, std::int64_t seed = 1) {
  const auto points = Pipeline().build({.n = count, .d = dim - 1, .seed = seed})->points;
  std::string text;
  for (NodeId node = 0; node < points->size(); ++node) {
    const Row row = (*points)[node];
    for (const float value : row) text += fmt::format("{},", value);
    text.back() = '\n';
  }
  return folder.write(fmt::format("rows{}.csv", seed), text);
}

TEST(Response, RunsOverEverySliderWithEveryWholeValueAtTheLowEnd) {
  for (const Setting& setting : setting_table()) {
    if (!has_response(setting)) continue;
    const std::vector<double> values = response_values(setting);
    const std::vector<double> stops = slider_stops(setting);
    EXPECT_TRUE(std::ranges::includes(stops, values)) << setting.name;
    EXPECT_EQ(values.back(), stops.back()) << setting.name;
    EXPECT_LE(values.size(), 60U) << setting.name;
  }
  for (const char* name : {"k", "beam", "links", "d", "top", "degree", "long-steps"}) {
    for (double value = 1; value <= 20; ++value)
      EXPECT_THAT(response_values(setting_named(name)), testing::Contains(value));
  }
}

TEST(Response, EachPointIsWhatAFreshEvaluationGives) {
  // At d = 9 a list takes a scan, and the stops of k share theirs.
  const Settings base{.n = 300, .d = 9, .query_count = 12, .k = 6, .links = 2, .beam = 3};
  for (const char* name : {"k", "beam", "links", "long-steps", "top", "start-samples", "phi", "seed", "c"}) {
    Pipeline pipeline;
    ResponseCurves curves = planned({base}, name, pipeline);
    measure_response(curves, pipeline, {});
    const std::vector<Chart> charts = response_charts(curves);
    const std::vector<ChartPoint>& recalls = charts[0].series[0].points;
    ASSERT_GE(recalls.size(), response_values(setting_named(name)).size());
    for (std::size_t i = 0; i < recalls.size(); i += 3) {
      Settings settings = base;
      setting_named(name).assign(settings, recalls[i].x);
      const Evaluation fresh = evaluate(*Pipeline().build(settings));
      EXPECT_EQ(recalls[i].y, fresh.recall) << name << " " << recalls[i].x;
      EXPECT_EQ(charts[1].series[0].points[i].y, fresh.steps) << name << " " << recalls[i].x;
      EXPECT_EQ(charts[2].series[0].points[i].y, fresh.distances) << name << " " << recalls[i].x;
    }
  }
}

TEST(Response, TheBandOfAMeanIsItsStandardError) {
  Evaluation evaluation{.steps = 20};
  for (int i = 0; i < 100; ++i) evaluation.results.push_back({.steps = i % 2 == 0 ? 10U : 30U});
  EXPECT_NEAR(trial_of({}, evaluation).steps_interval.high, 20 + 1.96 * 10 / std::sqrt(99), 1e-9);
}

TEST(Response, FillsOutwardsFromThePresentValueAndThenBetween) {
  Pipeline pipeline;
  ResponseCurves curves = planned({{.n = 100, .query_count = 5, .beam = 10}}, "beam", pipeline);
  std::vector<double> order;
  measure_response(curves, pipeline, {}, [&](const ResponseStop& stop) { order.push_back(stop.value); });
  EXPECT_THAT(std::span(order).first(9), ElementsAre(10, 9, 11, 8, 12, 6, 14, 2, 18));
  EXPECT_EQ(std::set(order.begin(), order.end()).size(), curves[0].stops.size());
}

TEST(Response, APinnedGraphHasItsOwnCurveAndAPinnedValueItsMark) {
  Settings sparse = small_world;
  sparse.k = 4;
  Pipeline pipeline;
  const ResponseCurves by_beam = planned({small_world, {sparse}}, "beam", pipeline);
  ASSERT_EQ(by_beam.size(), 2U);
  EXPECT_EQ(std::pair(by_beam[0].name, by_beam[1].name), std::pair(std::string("k 4"), std::string("k 6")));
  const ResponseCurves by_k = planned({small_world, {sparse}}, "k", pipeline);
  ASSERT_EQ(by_k.size(), 1U);
  EXPECT_THAT(by_k[0].present, ElementsAre(4, 6));
}

TEST(Response, LeavesOutWhatEvalRefuses) {
  Pipeline pipeline;
  ResponseCurves curves =
      planned({{.n = 60, .d = 3, .distribution = Distribution::manifold, .manifold_d = 2, .query_count = 5}},
              "manifold-d", pipeline);
  measure_response(curves, pipeline, {});
  EXPECT_TRUE(is_complete(curves));
  EXPECT_EQ(response_charts(curves)[0].series[0].points.back().x, 3);
}

TEST(Response, WaitsToBeWatchedAndKeepsItsCurveWhileTheSliderMoves) {
  Session session;
  show_settled(session, {.n = 200, .query_count = 20, .k = 6});
  session.touch(setting_named("k"));
  EXPECT_TRUE(session.idle());
  session.response.set_watched("test", true);
  settle(session);
  ASSERT_TRUE(is_complete(session.response.curves()));
  session.request.set("k", "12");
  poll_until(session, [&] { return !session.searching(); });
  EXPECT_TRUE(is_complete(session.response.curves()));
  EXPECT_THAT(session.response.curves()[0].present, ElementsAre(12));

  session.request.set("beam", "4");
  poll_until(session, [&] {
    EXPECT_TRUE(session.statistics.complete() || !session.response.task().busy()) << "the curves come last";
    return session.response.task().busy();
  });
  session.cancel();
  session.events.poll();
  EXPECT_TRUE(session.statistics.complete() && !session.response.task().busy());
}

TEST(Response, ForgetsAFileThatHasChanged) {
  const ScratchFolder folder;
  Session session;
  session.response.set_watched("test", true);
  Settings settings{.data = random_rows(folder, 200, 5), .k = 4};
  show_settled(session, settings);
  random_rows(folder, 300, 5);
  show_settled(session, settings);
  settings.beam = 2;
  EXPECT_EQ(session.response.curves()[0].stops[1].trial()->distances, evaluate(*Pipeline().build(settings)).distances);
}

/// Points on which the graph that needs no building finds the nearest in far fewer than nine searches of ten.
class FirstMinute : public testing::Test {
 protected:
  ScratchFolder folder;
  std::string file = random_rows(folder, 3000, 40);
  Session session;

  void open_until_choosing() {
    session.files.open(file);
    poll_until(session, [&] { return session.first_graph.task().busy(); });
  }
};

TEST_F(FirstMinute, ArrivesAtARecallThatHoldsOnOtherQueriesAsOneStepOfUndo) {
  open_until_choosing();
  ASSERT_LT(session.statistics.evaluation()->recall, 0.9);
  const Settings first = session.request.settings();
  session.next_query();
  settle(session);
  Settings chosen = session.request.settings();
  EXPECT_EQ(chosen.query, 1);
  EXPECT_THAT(session.events.notice().text, HasSubstr(fmt::format("beam of {}: recall {:.3f}", chosen.beam,
                                                                  session.statistics.evaluation()->recall)));
  chosen.queries = random_rows(folder, 400, 40, 2);
  EXPECT_GE(evaluate(*Pipeline().build(chosen)).recall, 0.9);
  session.request.undo();
  settle(session);
  EXPECT_EQ(statistics_key(session.request.settings()), statistics_key(first));
}

TEST_F(FirstMinute, GivesWayToAHandOnAControl) {
  open_until_choosing();
  const Settings first = session.request.settings();
  session.touch(setting_named("k"));
  EXPECT_FALSE(session.first_graph.task().busy());
  settle(session);
  EXPECT_EQ(session.request.settings(), first);
  EXPECT_EQ(session.events.notice().text, "");
}

TEST_F(FirstMinute, GivesWayToAChangeAndLeavesAStoredSceneAlone) {
  open_until_choosing();
  session.request.set("beam", "3");
  settle(session);
  EXPECT_EQ(session.request.settings().graph, GraphKind::knn);
  const Settings saved = session.request.settings();
  session.files.save_scene(folder.path("a.nearwalk"));
  settle(session);
  session.files.open(folder.path("a.nearwalk"));
  settle(session);
  EXPECT_EQ(session.request.settings(), saved);
}

}  // namespace
}  // namespace nearwalk::test
