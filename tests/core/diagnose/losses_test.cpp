// Each index here has just one fault.

#include "core/diagnose/losses.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/diagnose/tuning.h"
#include "core/engine/pipeline.h"
#include "tests/core/diagnose/made_engines.h"

namespace nearwalk::test {
namespace {

std::array<std::size_t, 4> by_stage(const Losses& losses) {
  return {losses.count(LossStage::reduction), losses.count(LossStage::codes), losses.count(LossStage::graph),
          losses.count(LossStage::beam)};
}

/// Three points that all point to each other. The query is at the origin, and node 0 is nearest to it.
Engine three_points() {
  return *engine_of({Vectors({2.0F, 0.0F, 1.0F, 5.0F, 9.0F, 9.0F}, 2)}, {Vectors({0.0F, 0.0F}, 2)},
                    graph_of({{1, 2}, {0, 2}, {0, 1}}), {.beam = 3, .start = "2"});
}

void reduce_to_axis(Engine& engine, std::size_t axis) {
  Reduction reduction{.centre = {0, 0},
                      .layers = {{{BulkVector<float>{axis == 0 ? 1.0F : 0, axis == 1 ? 1.0F : 0}, 2}, {0}}}};
  engine.mapped = std::make_shared<Dataset>(reduction.map_all(*engine.points, {}));
  engine.reduction = std::make_shared<Reduction>(std::move(reduction));
  engine.reranking.of = Reranking::Of::nothing;
}

TEST(Losses, GoToTheReductionOrTheCodesWhicheverMisranks) {
  Engine engine = three_points();
  reduce_to_axis(engine, 0);
  EXPECT_THAT(by_stage(losses_of(engine, evaluate(engine))), testing::ElementsAre(1, 0, 0, 0));
  engine.codes = engine.mapped;
  EXPECT_THAT(by_stage(losses_of(engine, evaluate(engine))), testing::ElementsAre(1, 0, 0, 0));

  reduce_to_axis(engine, 1);
  engine.codes = std::make_shared<Dataset>(points_on_a_line({4, 3, 9}));
  EXPECT_THAT(by_stage(losses_of(engine, evaluate(engine))), testing::ElementsAre(0, 1, 0, 0));
  const Tuning tuning = tune(engine, 0.5);
  EXPECT_EQ(std::tuple(tuning.reached, tuning.ceiling, tuning.cause), std::tuple(false, 0, "codes"));

  engine.reranking = {.of = Reranking::Of::best, .factor = 1, .vectors = engine.points};
  EXPECT_EQ(losses_of(engine, evaluate(engine)).count(LossStage::codes), 1U);
  EXPECT_EQ(tune(engine, 0.1).factor, 2);
}

TEST(Losses, GoToTheGraphWhereNoWayLeadsStoredOrLazy) {
  for (const bool stored : {false, true}) {
    Engine engine = *engine_with_outlier(3000);
    if (stored) {
      const auto edges = std::make_shared<StoredEdges>(3001, 10);
      for (NodeId node = 0; node <= 3000; ++node) edges->set(node, engine.graph->local->of(node, {}));
      engine.graph = std::make_shared<Graph>(Graph{.local = edges});
    }
    EXPECT_THAT(by_stage(losses_of(engine, evaluate(engine))), testing::ElementsAre(0, 0, 1, 0));
    EXPECT_EQ(tune(engine, 0.9).cause, "graph");
  }
}

TEST(Losses, GoToTheBeamWithTheWidthThatCrossesTheHill) {
  // From 3 the only way to 1 is over 5, 6 and 7, which a beam of 4 holds beside the start.
  const auto engine = engine_of(points_on_a_line({3, 5, 6, 7, 1}), points_on_a_line({0}),
                                graph_of({{1}, {2}, {3}, {4}, {}}), {.start = "0"});
  const OneSearch search = search_once(engine);
  EXPECT_THAT(by_stage(losses_of(search)), testing::ElementsAre(0, 0, 0, 1));
  const Absence absence = explain_absence(search, "4");
  EXPECT_EQ(absence.sentence, "4 is number 1 by true distance (1), but a beam of 1 ends before it; one of 4 finds it.");
  EXPECT_EQ(absence.path.size(), 5U);
  EXPECT_EQ(explain_absence(search, "0").name(), "returned");
  EXPECT_EQ(explain_absence(search, "2").name(), "not_near_enough");
  EXPECT_THROW(std::ignore = explain_absence(search, "5"), InputError);
}

TEST(Tuning, GivesTheLeastBeamWhoseIntervalClearsTheTargetOrAsksForQueries) {
  Engine engine =
      *Pipeline().build({.n = 2000, .d = 12, .query_count = 300, .graph = GraphKind::pruned, .k = 8, .top = 5});
  const Tuning tuning = tune(engine, 0.95);
  EXPECT_TRUE(tuning.reached);
  EXPECT_EQ(tuning.ceiling, 1);
  engine.search.beam = tuning.beam;
  EXPECT_EQ(evaluate(engine).recall, tuning.recall);
  EXPECT_GE(tuning.recall_interval.low, 0.95);
  engine.search.beam = tuning.beam - 1;
  EXPECT_LT(interval_by_variance(evaluate(engine), 5).low, 0.95);
  EXPECT_EQ(tune(engine, 0.9999).cause, "queries");
}

}  // namespace
}  // namespace nearwalk::test
