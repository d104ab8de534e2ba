#include "core/build/growth.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnose/graph_report.h"
#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"
#include "core/measure/evaluation.h"

namespace nearwalk::test {
namespace {

std::vector<NodeId> ends_of(const Engine& engine, NodeId node, int layer = 0) {
  const NodeList ends = engine.graph->layer(layer).of(node, {});
  return {ends.begin(), ends.end()};
}

TEST(GrowingGraph, AfterNInsertionsIsTheGraphOfTheFirstNPoints) {
  Pipeline pipeline;
  for (const std::int64_t count : {1, 40, 200, 90}) {
    const auto partial =
        pipeline.build({.n = 300, .query_count = 50, .graph = GraphKind::hnsw, .hnsw_m = 3, .inserted = count});
    const auto small = Pipeline().build({.n = count, .query_count = 50, .graph = GraphKind::hnsw, .hnsw_m = 3});
    for (NodeId node = 0; node < 300; ++node)
      ASSERT_EQ(ends_of(*partial, node), node < count ? ends_of(*small, node) : std::vector<NodeId>());
    EXPECT_EQ(evaluate(*partial).answers, evaluate(*small).answers);
    EXPECT_EQ(evaluate(*partial).recall, evaluate(*small).recall);
  }
}

TEST(WatchedInsertion, TellsAllThatTurnsTheGraphBeforeIntoTheGraphAfter) {
  for (const GraphKind kind : {GraphKind::hnsw, GraphKind::vamana}) {
    Pipeline pipeline;
    std::size_t displaced = 0;
    for (int id = 100; id < 130; ++id) {
      Settings settings{
          .n = 200, .d = 3, .graph = kind, .k = 5, .hnsw_m = 3, .ef_construction = 12, .insert = std::to_string(id)};
      const OneSearch search = search_once(pipeline.build(settings));
      const Insertion& insertion = *search.insertion;
      const Dataset& points = *search.engine->points;
      if (insertion.position == 0) continue;
      settings.insert = "";
      settings.inserted = static_cast<std::int64_t>(insertion.position) + 1;
      const auto after = Pipeline().build(settings);
      for (const Insertion::Layer& layer : insertion.layers) {
        EXPECT_EQ(layer.kept, ends_of(*after, id, layer.layer));
        for (const auto& [candidate, cover] : layer.judgements) {
          EXPECT_EQ(std::ranges::count(layer.kept, candidate.node), cover ? 0 : 1);
          EXPECT_TRUE(!cover || (std::ranges::count(layer.kept, *cover) == 1 &&
                                 points.key_of_pair(*cover, candidate.node) < candidate.key));
        }
        for (const Insertion::Reverse& reverse : layer.reverses) {
          std::vector<NodeId> ends = ends_of(*search.engine, reverse.from, layer.layer);
          for (const NodeId end : reverse.displaced) displaced += std::erase(ends, end);
          if (reverse.kept) ends.push_back(id);
          EXPECT_THAT(ends_of(*after, reverse.from, layer.layer), testing::UnorderedElementsAreArray(ends));
        }
      }
      for (const Step& step : search.trace.steps) EXPECT_EQ(search.trace.probes[step.found_by].node, step.node);
      EXPECT_EQ(search.trace.beam_after(search.trace.steps.size()).size(), 12U);
    }
    EXPECT_GT(displaced, 0U);
  }
}

TEST(Vamana, KeepsMoreEdgesWithMoreSlackAndNoneThatAKeptOneCovers) {
  double degree = 0;
  for (const double alpha : {1.0, 1.3}) {
    const auto engine = Pipeline().build({.n = 500,
                                          .d = 4,
                                          .query_count = 100,
                                          .graph = GraphKind::vamana,
                                          .k = 40,
                                          .ef_construction = 40,
                                          .alpha = alpha,
                                          .insert = "499",
                                          .beam = 8});
    const Dataset& points = *engine->points;
    const std::vector<NodeId>& kept = engine->graph->insertion->layers.at(0).kept;
    for (const auto& [candidate, cover] : engine->graph->insertion->layers.at(0).judgements) {
      const auto covers = [&, node = candidate.node, key = candidate.key](NodeId other) {
        return points.key_of_pair(499, other) < key && alpha * alpha * points.key_of_pair(other, node) <= key;
      };
      if (cover || alpha == 1) {
        EXPECT_EQ(std::ranges::any_of(kept, covers), cover.has_value());
      }
    }
    const Evaluation evaluation = evaluate(*engine);
    EXPECT_GT(evaluation.degree, 1.3 * std::exchange(degree, evaluation.degree));
    EXPECT_GT(evaluation.recall, 0.97);
  }
}

TEST(Deletions, CostRecallAndReachThatARepairGivesBack) {
  for (const GraphKind kind : {GraphKind::hnsw, GraphKind::vamana}) {
    Settings settings{.n = 1500,
                      .query_count = 200,
                      .graph = kind,
                      .k = 8,
                      .hnsw_m = 4,
                      .ef_construction = 20,
                      .deleted = 0.7,
                      .beam = 10};
    const auto holed = Pipeline().build(settings);
    settings.repair = true;
    const auto mended = Pipeline().build(settings);
    EXPECT_EQ(holed->exact->size(), 450U);
    EXPECT_LT(evaluate(*holed).recall, 0.7);
    EXPECT_GT(report_graph(*holed).unreachable.size(), 50U);
    EXPECT_GT(evaluate(*mended).recall, 0.98);
    EXPECT_LT(report_graph(*mended).unreachable.size(), 3U);
    for (NodeId node = 0; node < 1500; ++node) {
      for (const NodeId end : ends_of(*mended, node)) ASSERT_FALSE(mended->points->is_deleted(end));
    }
  }
}

}  // namespace
}  // namespace nearwalk::test
