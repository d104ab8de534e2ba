#include <gmock/gmock.h>

#include <numbers>
#include <thread>

#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"
#include "core/engine/stages.h"
#include "core/index/searcher.h"
#include "core/measure/evaluation.h"
#include "core/settings/graph_choices.h"
#include "core/settings/setting.h"
#include "tests/support/brute_force.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

OneSearch search_with(const Settings& settings) { return search_once(Pipeline().build(settings)); }

std::string refusal_of(const Settings& settings) {
  try {
    search_with(settings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

// A scene stores a seed and no points, so these may never change. They come from a separate implementation.
TEST(Seed, GivesTheSamePointsQueriesStartsAndLinksForEver) {
  const OneSearch search = search_with({.n = 1000, .query = 7});
  const auto row = [&](NodeId node) {
    return std::vector((*search.engine->points)[node].begin(), (*search.engine->points)[node].end());
  };
  EXPECT_THAT(row(0), ElementsAre(-0.389292687F, 0.103012115F, -0.915335834F));
  EXPECT_THAT(row(999), ElementsAre(-0.701386631F, -0.243996531F, -0.669718206F));
  EXPECT_THAT(search.trace.query, ElementsAre(-0.716838062F, 0.193668783F, 0.669802666F));
  EXPECT_EQ(search.trace.start(), 536U);

  const auto links = [](LinkLaw law) {
    const NodeList ends = Pipeline().build({.n = 1000, .links = 3, .law = law})->links->of(5, {});
    return std::vector(ends.begin(), ends.end());
  };
  EXPECT_THAT(links(LinkLaw::sampled), ElementsAre(520, 982, 856));
  EXPECT_THAT(links(LinkLaw::rank), ElementsAre(187, 607, 175));
  EXPECT_THAT(links(LinkLaw::distance), ElementsAre(715, 541, 511));
  EXPECT_THAT(links(LinkLaw::uniform), ElementsAre(366, 235, 219));
}

TEST(Pipeline, RemakesOnlyTheStagesThatASettingReaches) {
  Pipeline pipeline;
  const auto first = pipeline.build({.n = 500, .links = 2});
  const auto wider = pipeline.build({.n = 500, .links = 2, .beam = 9});
  EXPECT_EQ(wider->graph, first->graph);
  const auto denser = pipeline.build({.n = 500, .k = 30, .links = 2});
  EXPECT_NE(denser->graph, first->graph);
  EXPECT_EQ(denser->points, first->points);
  EXPECT_EQ(denser->truth, first->truth);
  EXPECT_EQ(denser->links, first->links);
  EXPECT_NE(pipeline.build({.n = 500, .seed = 2, .links = 2})->points, first->points);
  EXPECT_EQ(pipeline.build({.n = 500, .links = 2})->graph, first->graph) << "an engine still holds it";
}

TEST(GraphRecipes, BeginWithTheKindsThatCodeNames) {
  EXPECT_EQ(graph_recipe({.graph = GraphKind::knn}).name, "knn");
  EXPECT_EQ(graph_recipe({.graph = GraphKind::threshold}).name, "threshold");
  EXPECT_EQ(graph_recipe({.graph = GraphKind::pruned}).name, "pruned");
  EXPECT_EQ(graph_recipe({.graph = GraphKind::hnsw}).name, "hnsw");
}

TEST(GraphRecipes, AreEachAChoiceThatReadsItsSettingsAndCanBeSearched) {
  ASSERT_EQ(graph_recipes().size(), graph_choices().size());
  for (const GraphChoice& choice : graph_choices()) {
    SCOPED_TRACE(choice.name);
    Settings settings{.n = 200, .beam = 200};
    setting_named("graph").parse(settings, choice.name);
    const GraphRecipe& recipe = graph_recipe(settings);
    EXPECT_EQ(recipe.name, choice.name);
    std::vector<std::string_view> in_effect;
    for (const Setting& setting : setting_table()) {
      if (setting.stage == Stage::graph && setting.name != "graph" && setting.in_effect(settings)) {
        in_effect.push_back(setting.name);
      }
    }
    EXPECT_THAT(in_effect, testing::UnorderedElementsAreArray(choice.reads));
    const OneSearch search = search_with(settings);
    EXPECT_TRUE(search.found());
    EXPECT_EQ(search.engine->graph->local->lazy(), recipe.lazy != nullptr && recipe.lazy(settings));
  }
}

TEST(Pipeline, LetsGoOfPointsThatNobodyHolds) {
  Pipeline pipeline;
  const std::weak_ptr<const Dataset> old = pipeline.build({.n = 500, .links = 2})->points;
  EXPECT_FALSE(old.expired());
  EXPECT_EQ(pipeline.build({.n = 600})->points->size(), 600U);
  EXPECT_TRUE(old.expired());
}

TEST(Pipeline, IsSharedByThreadsAndSurvivesCancellation) {
  Pipeline pipeline;
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW((void)pipeline.build({}, {.stop = stop.get_token()}), Cancelled);
  std::vector<OneSearch> searches(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(searches.size());
    for (OneSearch& search : searches)
      threads.emplace_back([&pipeline, &search] { search = search_once(pipeline.build({})); });
  }
  for (const OneSearch& search : searches) {
    EXPECT_EQ(search.engine->points, searches[0].engine->points);
    EXPECT_EQ(search.trace.answers, searches[0].trace.answers);
  }
}

std::string line_of_points(int count) {
  std::string rows;
  for (int row = 0; row < count; ++row) rows += std::to_string(row) + ".0,0.5\n";
  return rows;
}

TEST(Pipeline, ReadsAFileAgainWhenItHasChanged) {
  const test::ScratchFolder folder;
  Pipeline pipeline;
  const Settings settings{.data = folder.write("p.csv", line_of_points(30)),
                          .queries = folder.write("q.csv", "3.2,0\n")};
  EXPECT_EQ(pipeline.build(settings)->points->size(), 30U);
  folder.write("p.csv", line_of_points(40));
  EXPECT_EQ(pipeline.build(settings)->points->size(), 40U);
}

std::string one_column_ibin(const std::vector<std::int32_t>& ids) {
  std::vector<std::int32_t> words{static_cast<std::int32_t>(ids.size()), 1};
  words.insert(words.end(), ids.begin(), ids.end());
  return {reinterpret_cast<const char*>(words.data()), 4 * words.size()};
}

TEST(Truth, ComesFromTheFileAndIsQuestionedWhenWrong) {
  const test::ScratchFolder folder;
  Settings settings{.data = folder.write("p.csv", line_of_points(30)),
                    .queries = folder.write("q.csv", "3.2,0\n7.9,0\n")};
  settings.truth = folder.write("right.ibin", one_column_ibin({3, 8}));
  EXPECT_THAT(Pipeline().build(settings)->warnings, testing::Not(Contains(HasSubstr("disagree"))));
  settings.top = 2;
  EXPECT_EQ(search_with(settings).nearest.back().node, 4U) << "exact search gives what the file is too short for";

  settings.top = 1;
  settings.truth = folder.write("wrong.ibin", one_column_ibin({20, 8}));
  const OneSearch search = search_with(settings);
  EXPECT_EQ(search.nearest.front().node, 20U);
  EXPECT_THAT(search.engine->warnings, Contains(HasSubstr("for 1 of 2 queries")));
  settings.truth = folder.write("short.ibin", one_column_ibin({3}));
  EXPECT_THAT(refusal_of(settings), HasSubstr("none for query 1"));
}

TEST(OneSearch, KnowsTheTrueNearestOfAnyQuery) {
  const OneSearch listed = search_with({.n = 500, .query_count = 5000, .top = 3, .query = 4321});
  const OneSearch beyond = search_with({.n = 500, .top = 3, .query = 4321});
  EXPECT_EQ(beyond.trace.query, listed.trace.query);
  EXPECT_EQ(beyond.trace.start(), listed.trace.start());
  EXPECT_EQ(listed.nearest, test::nearest_by_sorting(*listed.engine->points, listed.trace.query, 3));
  EXPECT_EQ(beyond.nearest, listed.nearest);
  EXPECT_THAT(search_with({.n = 500, .query_at = "0, -3,+4"}).trace.query, ElementsAre(0, -0.6F, 0.8F));
}

TEST(OneSearch, FindsARowByItsLabel) {
  const test::ScratchFolder folder;
  Settings settings{.data = folder.write("p.csv", line_of_points(3)),
                    .labels = folder.write("l.txt", "ant\nbee\ncat\n"),
                    .queries = folder.write("q.csv", "0.2,0\n"),
                    .query_label = "cat"};
  EXPECT_THAT(search_with(settings).trace.query, ElementsAre(2, 0.5));
  settings.query_label = "dog";
  EXPECT_THAT(refusal_of(settings), HasSubstr("\"dog\""));
}

TEST(Starts, AreWhereTheSettingsSay) {
  EXPECT_EQ(search_with({.n = 500, .start = "77"}).trace.start(), 77U);
  Pipeline pipeline;
  for (std::int64_t query = 0; query < 20; ++query) {
    const OneSearch search =
        search_once(pipeline.build({.n = 100'000, .start = "hemisphere", .start_samples = 3, .query = query}));
    const auto starts = search.trace.probes_of(0);
    ASSERT_EQ(starts.size(), 3U) << "draws from the other hemisphere cost nothing";
    for (const Probe& start : starts) {
      EXPECT_LT(distance_of_key(Metric::angular, start.key), std::numbers::pi / 2);
      EXPECT_LE(search.engine->points->key(search.trace.query, search.trace.start()), start.key);
    }
  }
}

TEST(ExtremeSettings, WorkAndSayWhatBecameOfThem) {
  const OneSearch alone = search_with({.n = 1, .links = 4, .beam = 9, .top = 3});
  EXPECT_TRUE(alone.found());
  EXPECT_EQ(alone.trace.probes.size(), 1U);
  EXPECT_THAT(alone.engine->warnings, ElementsAre(HasSubstr("--k"), HasSubstr("--top"), HasSubstr("--links")));
  EXPECT_TRUE(search_with({.n = 1, .graph = GraphKind::threshold}).found());
  EXPECT_EQ(evaluate(*Pipeline().build({.n = 50, .query_count = 50, .k = 50, .beam = 80})).recall, 1);
  EXPECT_THAT(Pipeline().build({.n = 100, .links = 11})->warnings, Contains(HasSubstr("n^φ = 10")));
  EXPECT_THAT(Pipeline().build({.graph = GraphKind::threshold, .M = 1.414})->warnings,
              Contains(HasSubstr("0.5 neighbours")));
}

TEST(ImpossibleSettings, AreRefusedWithWhatWouldWork) {
  EXPECT_THAT(refusal_of({.n = 1'000'000'000, .d = 1024}), HasSubstr("of memory"));
  EXPECT_THAT(refusal_of({.n = 1000, .graph = GraphKind::threshold, .M = 40}), HasSubstr("M ≤ 31.6"));
  EXPECT_THAT(refusal_of({.d = 3, .distribution = Distribution::manifold, .manifold_d = 4}), HasSubstr("from 1 to 3"));
  EXPECT_THAT(refusal_of({.n = 10, .start = "10"}), HasSubstr("from 0 to 9"));
  EXPECT_THAT(refusal_of({.n = 10, .start = "1x"}), HasSubstr("hemisphere"));
  EXPECT_THAT(refusal_of({.n = 10, .start = "entry"}), HasSubstr("--graph hnsw"));
  EXPECT_THAT(refusal_of({.n = 10, .query_at = "1,2"}), HasSubstr("the points have 3"));
  EXPECT_THAT(refusal_of({.n = 10, .query_at = "1,nan,2"}), HasSubstr("\"nan\""));
  EXPECT_THAT(refusal_of({.n = 10, .query_at = "0,0,0"}), HasSubstr("no direction"));
}

TEST(ExtremeSettings, GiveTheCacheNoMoreMemoryThanThereIs) {
  EXPECT_EQ(cache_budget({.cache_mb = 1}), 1'000'000U);
  EXPECT_LT(static_cast<double>(cache_budget({.cache_mb = 1'000'000})), available_memory());
}

TEST(ExtremeSettings, CanBeCancelledWhileStartsAreDrawn) {
  const auto engine = Pipeline().build({.n = 1, .d = 1024, .start = "hemisphere", .start_samples = 1'000'000});
  std::vector<float> opposite;
  for (const float value : (*engine->points)[0]) opposite.push_back(-value);
  std::stop_source stop;
  const std::jthread stopper([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    stop.request_stop();
  });
  EXPECT_THROW((void)engine->searcher().search(opposite, 0, {.stop = stop.get_token()}), Cancelled);
}

TEST(ImpossibleSettings, IncludeABeamWhoseListsOutgrowMemory) {
  const auto engine = Pipeline().build({.n = 1'000'000, .k = 999'999, .beam = 100'000});
  EXPECT_THAT(
      [&] { return evaluate(*engine); },
      testing::ThrowsMessage<InputError>(HasSubstr("--beam 100000 on 999999 edges a node would need 400.0 GB")));

  const Trace trace = search_with({.n = 300, .beam = 300}).trace;
  EXPECT_NO_THROW(trace.require_room_for_beams(8));
  EXPECT_THROW(trace.require_room_for_beams(1e12), InputError);
}

}  // namespace
}  // namespace nearwalk
