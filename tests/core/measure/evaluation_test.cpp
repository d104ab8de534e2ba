#include "core/measure/evaluation.h"

#include <gtest/gtest.h>

#include <atomic>
#include <cmath>

#include "core/engine/pipeline.h"
#include "core/index/searcher.h"
#include "core/io/id_writer.h"
#include "tests/support/brute_force.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

Evaluation evaluation_with(const Settings& settings, int threads = 0) {
  return evaluate(*Pipeline().build(settings), {.threads = threads});
}

// From Newcombe (1998), "Two-sided confidence intervals for the single proportion".
TEST(WilsonInterval, MatchesPublishedExamples) {
  EXPECT_NEAR(wilson_interval(81.0 / 263, 263).low, 0.2553, 1e-4);
  EXPECT_NEAR(wilson_interval(81.0 / 263, 263).high, 0.3662, 1e-4);
  EXPECT_EQ(wilson_interval(0, 20).low, 0);
  EXPECT_NEAR(wilson_interval(0, 20).high, 0.1611, 1e-4);
}

TEST(Evaluation, IsTheMeanOfSingleSearchesJudgedByBruteForce) {
  const auto engine =
      Pipeline().build({.n = 1500, .d = 9, .query_count = 100, .k = 4, .links = 3, .llf = true, .top = 3, .c = 1.2});
  const Evaluation evaluation = evaluate(*engine);
  Searcher searcher = engine->searcher();
  double found = 0;
  double successes = 0;
  double distances = 0;
  for (std::size_t q = 0; q < 100; ++q) {
    const Point query = (*engine->queries)[q];
    const Outcome& outcome = searcher.search(query, q, {});
    const auto nearest = test::nearest_by_sorting(*engine->points, query, 3);
    for (std::size_t i = 0; i < 3; ++i) {
      found += static_cast<double>(std::count(nearest.begin(), nearest.end(), outcome.answers[i]));
      EXPECT_EQ(evaluation.answers[3 * q + i], outcome.answers[i].node);
    }
    successes += engine->points->distance(query, outcome.answers[0].node) <=
                 1.2 * engine->points->distance(query, nearest[0].node);
    distances += static_cast<double>(outcome.distances);
  }
  EXPECT_DOUBLE_EQ(evaluation.recall, found / 300);
  EXPECT_DOUBLE_EQ(evaluation.success, successes / 100);
  EXPECT_DOUBLE_EQ(evaluation.distances, distances / 100);
  EXPECT_TRUE(found > 0 && found < 300 && successes < 100) << "the case must have both outcomes";
}

TEST(Evaluation, DependsOnNeitherThreadsNorCache) {
  Settings settings{.n = 20'000, .d = 8, .query_count = 150, .k = 200, .links = 4, .beam = 3};
  const Evaluation alone = evaluation_with(settings, 1);
  settings.cache_mb = 1;
  const Evaluation together = evaluation_with(settings, 5);
  EXPECT_EQ(together.answers, alone.answers);
  EXPECT_EQ(together.steps, alone.steps);
  EXPECT_EQ(together.distances, alone.distances);
}

TEST(Evaluation, StreamsGrowingResultsAndCanBeStopped) {
  const auto engine = Pipeline().build({.n = 1000});
  std::stop_source stop;
  std::vector<std::size_t> counts;
  const auto hear = [&](const Evaluation& so_far) {
    if (counts.emplace_back(so_far.results.size()) > 100) stop.request_stop();
  };
  EXPECT_THROW((void)evaluate(*engine, {.stop = stop.get_token()}, hear), Cancelled);
  EXPECT_EQ(counts, (std::vector<std::size_t>{16, 48, 112}));
}

TEST(Evaluation, TakesFewerQueriesAtOnceWhenEachHasManyStarts) {
  // The starts of one walk take 0.8 MB, and a batch has a quarter of the cache.
  const auto engine = Pipeline().build({.n = 50, .query_count = 6, .start_samples = 100'000, .cache_mb = 8});
  std::vector<std::size_t> counts;
  (void)evaluate(*engine, {}, [&](const Evaluation& so_far) { counts.push_back(so_far.results.size()); });
  EXPECT_EQ(counts, (std::vector<std::size_t>{2, 4, 6}));
}

TEST(Evaluation, CountsTiesAsFoundAndPadsMissingAnswers) {
  const test::ScratchFolder folder;
  const Evaluation tied = evaluation_with({.data = folder.write("p.csv", "0.5,1\n0.5,-1\n9.5,9\n"),
                                           .queries = folder.write("q.csv", "0.5,0\n"),
                                           .start = "1"});
  EXPECT_EQ(tied.answers, std::vector<NodeId>{1});
  EXPECT_EQ(tied.recall, 1);

  const Evaluation stranded = evaluation_with(
      {.n = 50, .query_count = 1, .graph = GraphKind::threshold, .degree = 1e-6, .start = "7", .top = 2});
  EXPECT_EQ(stranded.answers, (std::vector<NodeId>{7, no_answer}));
  EXPECT_LE(stranded.recall, 0.5);
}

// With no edges the answer is the start: a uniform point, which lies within θ of the query with chance (1 − cos θ) / 2.
TEST(Evaluation, MeasuresSuccessWithinCTimesRInEitherDistance) {
  Settings settings{
      .n = 5000, .query_count = 6000, .planted = 0.8, .graph = GraphKind::threshold, .degree = 1e-9, .c = 2};
  EXPECT_NEAR(evaluation_with(settings).success, (1 - std::cos(1.6)) / 2, 0.025);
  settings.distance = SphereDistance::euclidean;
  EXPECT_NEAR(evaluation_with(settings).success, 1.6 * 1.6 / 4, 0.025);
}

/// Lazy edges that note how many lists are taken from them.
class CountedEdges final : public Edges {
 public:
  explicit CountedEdges(std::shared_ptr<const Edges> edges) : edges_(std::move(edges)) {}
  [[nodiscard]] NodeList of(NodeId node, const Job& job) const override {
    ++taken;
    return edges_->of(node, job);
  }
  [[nodiscard]] bool lazy() const override { return true; }
  [[nodiscard]] double mean_degree(const Job& job) const override { return edges_->mean_degree(job); }
  mutable std::atomic<std::size_t> taken = 0;

 private:
  std::shared_ptr<const Edges> edges_;
};

TEST(Lockstep, FetchesJustTheListsThatTheSearchNeeds) {
  Engine engine = *Pipeline().build({.n = 20'000, .k = 6, .links = 6, .llf = true, .beam = 4});
  const auto counted = std::make_shared<CountedEdges>(engine.graph->local);
  engine.graph = std::make_shared<Graph>(Graph{.local = counted});
  for (std::size_t query = 0; query < 20; ++query) {
    counted->taken = 0;
    const PreparedIndex ready = walk_in_lockstep(engine, engine.search, *engine.queries, query, query + 1, {});
    const std::size_t fetched = counted->taken;
    const Trace trace = Searcher(ready, engine.search).trace((*engine.queries)[query], query, {});
    EXPECT_EQ(counted->taken, fetched);
    EXPECT_EQ(fetched, static_cast<std::size_t>(std::ranges::count(trace.steps, false, &Step::skipped_local)));
  }
}

TEST(IntrinsicDimension, IsThatOfTheSphereOrOfTheManifoldWithin) {
  const auto dimension = [](const Settings& settings) {
    return neighbour_distances(*Pipeline().build(settings)->exact, 400, 1, {}).intrinsic_dimension;
  };
  EXPECT_NEAR(dimension({.d = 4}), 4, 0.2);
  EXPECT_NEAR(dimension({.d = 30, .distribution = Distribution::manifold, .manifold_d = 2}), 2, 0.1);
}

TEST(PublishedResults, AreMetAtAMillionPoints) {
  constexpr double queries = 600;
  Pipeline pipeline;
  const auto expect_near = [&](Settings settings, double recall, double distances) {
    settings.n = 1'000'000;
    settings.query_count = static_cast<std::int64_t>(queries);
    Evaluation evaluation = evaluate(*pipeline.build(settings));
    EXPECT_NEAR(evaluation.recall, recall, 3 * std::sqrt(recall * (1 - recall) / queries) + 1 / queries);
    EXPECT_NEAR(evaluation.distances / distances, 1, 0.06);
    return evaluation;
  };
  // Figure 2 of Prokhorenkova and Shekhovtsov; the steps are those of their Table 2.
  EXPECT_NEAR(expect_near({.k = 20}, 0.9977, 2368).steps, 200, 20);
  expect_near({.k = 12}, 0.7287, 1627);
  expect_near({.k = 12, .links = 15, .long_steps = 11}, 0.9669, 259);
  expect_near({.k = 12, .links = 15, .llf = true, .long_steps = 11}, 0.9672, 205);
  expect_near({.k = 8, .links = 15, .llf = true, .long_steps = 11, .beam = 10}, 0.9740, 231);
}

}  // namespace
}  // namespace nearwalk
