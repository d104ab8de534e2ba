#include "core/diagnose/explanation.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "core/diagnose/reach.h"
#include "core/engine/pipeline.h"
#include "tests/core/diagnose/made_engines.h"

namespace nearwalk::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

OneSearch search_with(const Engine& engine, std::int64_t query, int beam) {
  const auto changed = std::make_shared<Engine>(engine);
  changed->search.beam = beam;
  return search_for_query(changed, static_cast<NodeId>(query));
}

/// Tries every beam, from the narrowest that makes a difference.
std::optional<std::size_t> first_beam_that_finds(const Engine& engine, std::int64_t query) {
  const int narrowest = engine.rules.top_widens ? static_cast<int>(engine.search.top) : 1;
  for (int beam = narrowest; beam <= std::ssize(*engine.points); ++beam) {
    if (search_with(engine, query, beam).found()) return beam;
  }
  return std::nullopt;
}

std::map<Cause, int> expect_smallest_beams(const Engine& engine, int queries = 25) {
  std::map<Cause, int> causes;
  for (int query = 0; query < queries; ++query) {
    const OneSearch search = search_with(engine, query, engine.settings.beam);
    const Explanation told = explain(search);
    EXPECT_EQ(told.found(), search.found()) << query;
    EXPECT_EQ(told.beam.width, first_beam_that_finds(engine, query)) << query;
    EXPECT_TRUE(told.beam.exact) << query;
    EXPECT_EQ(explanation_in_words(search, told).size(), told.found() ? 2 : 3) << query;
    ++causes[told.cause];
  }
  return causes;
}

TEST(NeededBeam, IsTheFirstThatSucceedsWhenAllAreTried) {
  auto causes = expect_smallest_beams(*Pipeline().build({.n = 120, .k = 3}));
  EXPECT_GT(causes[Cause::local_optimum], 3);
  EXPECT_GT(causes[Cause::unreachable], 0);
  expect_smallest_beams(*Pipeline().build({.n = 200, .d = 6, .k = 5, .beam = 2, .start_samples = 3, .top = 4}));
  expect_smallest_beams(*Pipeline().build({.n = 200, .k = 4, .links = 2, .long_steps = 3}));
}

TEST(NeededBeam, IsExactUnderLongLinksFirstWhereAWiderBeamCanDoWorse) {
  const auto engine = Pipeline().build({.n = 100, .d = 3, .k = 4, .links = 3, .llf = true, .beam = 3});
  EXPECT_GT(expect_smallest_beams(*engine, 60)[Cause::skipped_edge], 0);
}

TEST(NeededBeam, IsExactWhereTheWalkSeesOnlyReducedVectorsOrCodes) {
  const auto reduced = Pipeline().build({.n = 150, .d = 8, .k = 8, .beam = 2, .reduce = Reduce::pca, .reduce_dim = 4});
  EXPECT_GT(expect_smallest_beams(*reduced)[Cause::misranked], 3);
  expect_smallest_beams(*Pipeline().build({.n = 150, .d = 8, .k = 4, .quantize = Quantize::eight_bits}));
}

TEST(NeededBeam, FollowsEachLibrarysRuleThroughLayersAndDeletedNodes) {
  Engine engine = *Pipeline().build({.n = 300, .d = 8, .graph = GraphKind::hnsw, .hnsw_m = 3, .ef_construction = 8});
  for (const int top : {1, 3}) {
    for (const SearchRules rule : {SearchRules{}, hnswlib_rules, faiss_rules, faiss_1_7_3_rules}) {
      Engine ruled = engine;
      ruled.rules = rule;
      ruled.search.top = top;
      auto causes = expect_smallest_beams(ruled);
      // With K = 3 the limit is three steps, which is enough after the descent.
      EXPECT_EQ(causes[Cause::step_limit] > 0, rule.limits_steps && top == 1);
      EXPECT_EQ(causes[Cause::plateau] + causes[Cause::skipped_edge] + causes[Cause::misranked], 0);
    }
  }
  Dataset points = *engine.points;
  for (NodeId node = 0; node < points.size(); ++node) points.deleted.push_back(node % 3 == 0);
  expect_smallest_beams(*engine_of(points, *engine.queries, *engine.graph, {.top = 2}));
}

// The query is at 0. From 10 the walk falls to 3; one way on climbs to 9, the other only to 6.
TEST(NeededPath, GoesOverTheLowerOfTwoHills) {
  const auto engine = engine_of(points_on_a_line({10, 3, 9, 5, 6, 1}), points_on_a_line({0}),
                                graph_of({{1}, {2, 3}, {5}, {4}, {5}, {}}), {.start = "0"});
  const OneSearch search = search_once(engine);
  const Explanation told = explain(search);
  std::vector<NodeId> path;
  for (const Neighbour& on_path : told.path) path.push_back(on_path.node);
  EXPECT_THAT(path, ElementsAre(0, 1, 3, 4, 5));
  EXPECT_EQ(told.stop.node, 1);
  EXPECT_EQ(told.walked, 2);
  EXPECT_EQ(told.hill, 3);
  EXPECT_EQ(told.beam.width, 3);
  EXPECT_THAT(explanation_in_words(search, told),
              ElementsAre("The search stopped at node 1 (distance 3); the true nearest is node 5 (distance 1).",
                          HasSubstr("climbs to distance 6 or more (node 4)"), HasSubstr("beam that finds it is 3")));
}

/// The least height to which a path from the walk's expanded nodes to `target` must climb, by Bellman and Ford.
float lowest_pass(const OneSearch& search, NodeId target) {
  const Engine& engine = *search.engine;
  std::vector<float> pass(engine.points->size(), INFINITY);
  for (const Step& step : search.trace.steps) pass[step.node] = 0;
  for (bool changed = true; changed;) {
    changed = false;
    for (NodeId from = 0; from < pass.size(); ++from) {
      for (const NodeId to : engine.graph->local->of(from, {})) {
        const float height = std::max(pass[from], engine.points->key(search.trace.query, to));
        changed |= height < pass[to];
        pass[to] = std::min(pass[to], height);
      }
    }
  }
  return pass[target];
}

TEST(NeededPath, FollowsEdgesAndNoOtherHasALowerHill) {
  const auto engine = Pipeline().build({.n = 200, .k = 4});
  int hills = 0;
  for (int query = 0; query < 30; ++query) {
    const OneSearch search = search_with(*engine, query, 1 + query % 3);
    const Explanation told = explain(search);
    EXPECT_EQ(told.reachable, std::isfinite(lowest_pass(search, search.nearest.front().node)));
    for (std::size_t at = 1; at < told.path.size(); ++at) {
      const NodeList ends = engine->graph->local->of(told.path[at - 1].node, {});
      EXPECT_EQ(std::ranges::count(ends, told.path[at].node), 1);
    }
    if (!told.hill) continue;
    EXPECT_EQ(told.path[*told.hill].key, lowest_pass(search, told.target.node));
    ++hills;
  }
  EXPECT_GT(hills, 5);
}

TEST(Explanation, NamesAPlateauOfDuplicates) {
  const auto engine =
      engine_of(points_on_a_line({4, 4, 1}), points_on_a_line({0}), graph_of({{1}, {2}, {}}), {.start = "0"});
  const Explanation told = explain(search_once(engine));
  EXPECT_EQ(told.cause, Cause::plateau);
  EXPECT_EQ(told.beam.width, 2);
}

TEST(Explanation, CountsATieAsReachingTheNeighbour) {
  const auto engine =
      engine_of(points_on_a_line({1, 3, 5, -1}), points_on_a_line({0}), graph_of({{}, {2}, {3}, {}}), {.start = "1"});
  const Explanation told = explain(search_once(engine));
  EXPECT_TRUE(told.reachable);
  EXPECT_EQ(told.target.node, 3);
}

TEST(Explanation, ShowsAFarOutlierAsUnreachableInAKnnGraph) {
  const Explanation told = explain(search_once(engine_with_outlier(100)));
  EXPECT_EQ(told.cause, Cause::unreachable);
  EXPECT_FALSE(told.reachable);
  EXPECT_EQ(told.target.node, 100);
  EXPECT_EQ(told.incoming, 0);
  EXPECT_EQ(told.beam.width, std::nullopt);
}

TEST(Explanation, ProvesAnOutlierUnreachableWithoutCoveringALazyGraph) {
  double covered = 0;
  const Job job{.listener =
                    [&](std::string_view activity, double share) {
                      if (activity == "Looking for a path") covered = share;
                    },
                .threads = 1};
  EXPECT_FALSE(explain(search_once(engine_with_outlier(20'000)), job).reachable);
  EXPECT_GT(covered, 0.05);
  EXPECT_LT(covered, 0.2);
}

TEST(IncomingEdges, OfALazyKnnGraphAreThoseOfItsLists) {
  const auto engine = Pipeline().build({.n = 150, .d = 12, .k = 4});
  std::vector<std::vector<NodeId>> sources(150);
  for (NodeId from = 0; from < 150; ++from) {
    for (const NodeId to : engine->graph->local->of(from, {})) sources[to].push_back(from);
  }
  for (NodeId node = 0; node < 150; ++node) EXPECT_EQ(nodes_pointing_to(*engine, node, {}), sources[node]);
}

}  // namespace
}  // namespace nearwalk::test
