#include "core/diagnose/graph_report.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bitset>

#include "core/build/builders.h"
#include "core/diagnose/components.h"
#include "core/diagnose/failure_map.h"
#include "core/diagnose/worst_queries.h"
#include "core/engine/options.h"
#include "core/engine/pipeline.h"
#include "core/measure/beam_curve.h"
#include "tests/core/diagnose/made_engines.h"

namespace nearwalk::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(GraphReport, CountsWhatCanBeCountedByHand) {
  // A ring 0 1 2 with 3 pointing into it and 4 hanging off it, and apart from them a pair 5 6.
  const auto engine = engine_of(points_on_a_line({0, 7, 7, -0.0F, 2, 7, 3}), points_on_a_line({0}),
                                graph_of({{1}, {2}, {0, 4}, {0}, {}, {6}, {5}}), {});
  const GraphReport report = report_graph(*engine);
  EXPECT_EQ(report.edges, 7);
  EXPECT_THAT(report.no_incoming, ElementsAre(3));
  EXPECT_THAT(report.no_outgoing, ElementsAre(4));
  EXPECT_THAT(report.unreachable, ElementsAre(3, 5, 6));
  EXPECT_THAT(report.components, ElementsAre(5, 2));
  EXPECT_THAT(report.strong_components, ElementsAre(3, 2, 1, 1));
  EXPECT_THAT(report.duplicates, ElementsAre(ElementsAre(1, 2, 5), ElementsAre(0, 3)));
  EXPECT_EQ(report.duplicate_count(), 3);
  EXPECT_THAT(report.in_degrees, ElementsAre(1, 5, 1));
  EXPECT_NEAR(report.in_degree_skewness, 0, 1e-12);
  EXPECT_EQ(report.hubs.front().node, 0);
}

TEST(GraphReport, ShowsAFarOutlierAsUnreachableInAKnnGraph) {
  const auto engine = engine_with_outlier(100);
  const GraphReport report = report_graph(*engine);
  EXPECT_THAT(report.no_incoming, ElementsAre(100));
  EXPECT_THAT(report.unreachable, ElementsAre(100));
  EXPECT_THAT(report_in_words(report, *engine).front(), HasSubstr("1 node (0.99%) cannot be reached"));
}

TEST(GraphReport, ReachesThroughUpperLayersAndDoesNotBlameDeletedNodes) {
  Dataset points = points_on_a_line({0, 1, 2, 3, 4});
  points.deleted = {false, false, false, true, false};
  Graph graph = graph_of({{}, {2}, {}, {}, {}});
  graph.entry = 0;
  graph.upper.push_back({{0, 1}, graph_of({{1}, {0}, {}, {}, {}}).local});
  const GraphReport report = report_graph(*engine_of(points, points_on_a_line({0}), graph, {}));
  EXPECT_THAT(report.unreachable, ElementsAre(4));
  EXPECT_THAT(report.layer_sizes, ElementsAre(5, 2));
  EXPECT_EQ(report.deleted, 1);
}

TEST(GraphReport, IsRefusedBeforeItWouldExhaustMemory) {
  const auto engine = Pipeline().build({.n = 1'000'000, .d = 1, .k = 900'000});
  EXPECT_THROW(std::ignore = report_graph(*engine), InputError);
}

TEST(StrongComponents, AreThoseOfTheTransitiveClosure) {
  constexpr std::size_t size = 60;
  for (int seed = 0; seed < 10; ++seed) {
    const auto engine = Pipeline().build({.n = size, .seed = seed, .k = 2 + seed % 2});
    const Adjacency edges(*engine, {});
    std::vector<std::bitset<size>> reaches(size);
    for (NodeId from = 0; from < size; ++from) {
      reaches[from][from] = true;
      for (const NodeId to : engine->graph->local->of(from, {})) reaches[from][to] = true;
    }
    for (std::size_t via = 0; via < size; ++via) {
      for (auto& row : reaches) row |= row[via] ? reaches[via] : 0;
    }
    const std::vector<NodeId> root = strong_components(edges, {});
    for (std::size_t a = 0; a < size; ++a) {
      for (std::size_t b = 0; b < a; ++b) ASSERT_EQ(root[a] == root[b], reaches[a][b] && reaches[b][a]);
    }
  }
}

bool found_from(const OneSearch& search, NodeId start, Point query) {
  Settings settings = search.engine->settings;
  settings.start = std::to_string(start);
  settings.query_at = fmt::format("{},{},{}", query[0], query[1], query[2]);
  const auto engine = std::make_shared<Engine>(*search.engine, settings);
  engine->exact = search.engine->exact;
  engine->truth = search.engine->truth;
  return search_once(engine).found();
}

TEST(FailureMap, OfStartsAgreesWithSingleSearchesAndSaysWhenItSamples) {
  const OneSearch search = search_once(Pipeline().build({.n = 300, .k = 6}));
  for (const std::size_t most : {300, 100}) {
    const FailureMap map = map_failing_starts(search, most);
    EXPECT_EQ(map.tried(), most);
    EXPECT_EQ(map.sampled, most < 300);
    EXPECT_EQ(map.caption.find("random") != std::string::npos, map.sampled);
    EXPECT_FALSE(map.failed.empty() || map.succeeded.empty());
    for (const NodeId start : map.failed) EXPECT_FALSE(found_from(search, start, search.trace.query));
    for (const NodeId start : map.succeeded) EXPECT_TRUE(found_from(search, start, search.trace.query));
  }
}

TEST(FailureMap, OfQueriesCoversTheGlobeFromTheOneStart) {
  const OneSearch search = search_once(Pipeline().build({.n = 300, .k = 6}));
  const FailureMap map = map_failing_queries(search, 200);
  EXPECT_EQ(map.tried(), 200);
  EXPECT_FALSE(map.failed.empty() || map.succeeded.empty());
  for (const NodeId query : map.failed) EXPECT_FALSE(found_from(search, search.trace.start(), (*map.places)[query]));
  for (const NodeId query : map.succeeded) EXPECT_TRUE(found_from(search, search.trace.start(), (*map.places)[query]));
}

TEST(WorstQueries, ComeByRecallThenExcessThenCost) {
  const Evaluation evaluation{.results = {{.recall = 1, .distances = 5},
                                          {.recall = 0.5, .answer_distance = 2, .nearest_distance = 1},
                                          {.recall = 1, .distances = 9},
                                          {.recall = 0.5, .answer_distance = 4, .nearest_distance = 1},
                                          {.recall = 0}}};
  EXPECT_THAT(worst_queries_first(evaluation), ElementsAre(4, 3, 1, 2, 0));
}

TEST(MissSurvey, NamesBeamsThatMendAsManyQueriesAsItSays) {
  Pipeline pipeline;
  Settings settings{.n = 400, .query_count = 60, .k = 4};
  const auto engine = pipeline.build(settings);
  const MissSurvey survey = survey_misses(*engine, evaluate(*engine), 1000, {.threads = 3});
  ASSERT_EQ(survey.worst.size(), survey.misses);
  const auto hopeless =
      std::ranges::count_if(survey.worst, [](const auto& miss) { return !miss.explanation.reachable; });
  const auto misses_at = [&](std::size_t beam) {
    settings.beam = static_cast<int>(beam);
    return 60 - std::lround(60 * evaluate(*pipeline.build(settings)).recall);
  };
  const std::size_t widest = survey.beam_for(100).value_or(0);
  EXPECT_EQ(misses_at(widest), hopeless);
  EXPECT_GT(misses_at(widest - 1), hopeless);
  const std::size_t median = survey.beam_for(50).value_or(0);
  EXPECT_LE(2 * (misses_at(median) - hopeless), std::ssize(survey.worst) - hopeless);
  EXPECT_GT(2 * (misses_at(median - 1) - hopeless), std::ssize(survey.worst) - hopeless);
}

TEST(HnswBaseline, IsWhatMeasuringAnHnswGraphGivesWhateverTheGraphBesideIt) {
  Pipeline pipeline;
  const Settings plain{.n = 600, .d = 8, .query_count = 100, .hnsw_m = 6, .ef_construction = 30, .top = 2};
  Settings beside = plain;
  beside.links = 4;
  beside.start = "7";
  const auto engine = pipeline.build(beside);
  const auto curve =
      hnsw_baseline(*engine, std::make_shared<Graph>(hnsw_graph(*engine->points, hnsw_options(beside), {})));
  ASSERT_GT(curve.size(), 3);
  EXPECT_EQ(curve.front().beam, 2);
  EXPECT_EQ(curve.back().recall, 1);

  Settings hnsw = plain;
  hnsw.graph = GraphKind::hnsw;
  hnsw.beam = curve[2].beam;
  const Evaluation direct = evaluate(*pipeline.build(hnsw));
  EXPECT_EQ(curve[2].recall, direct.recall);
  EXPECT_EQ(curve[2].distances, direct.distances);
}

}  // namespace
}  // namespace nearwalk::test
