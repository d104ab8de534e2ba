#include <gmock/gmock.h>

#include <cmath>

#include "app/experiments/experiment.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Five parts of two rows each, which note that they were done and may be made to fail.
class StudyTest : public testing::Test {
 protected:
  Table run(const StudyOutput& output, std::int64_t seed = 1) {
    Study study{.name = "toy", .columns = {"k", "text"}};
    const auto note = [this](const Settings& settings, Evaluator&, const Job&) {
      if (settings.k == failing_k) throw Cancelled();
      done.push_back(settings.k);
      return std::vector<Cells>{{"a, \"b\"\nc"}, {""}};
    };
    for (int k = 1; k <= 5; ++k) study.parts.push_back({{.seed = seed, .k = k}, {std::to_string(k)}, note});
    Evaluator evaluator;
    return run_study(study, output, evaluator, {});
  }

  std::string shard_file(std::size_t index, std::size_t count, std::int64_t seed = 1) {
    std::string path = folder.path(fmt::format("seed{}-{}-of-{}.csv", seed, index, count));
    run({.shard = {index, count}, .path = path}, seed);
    return path;
  }

  static std::string merge_refusal(const std::vector<std::string>& paths) {
    try {
      return merge_results(paths).csv();
    } catch (const InputError& error) {
      return error.what();
    }
  }

  test::ScratchFolder folder;
  std::vector<int> done;
  int failing_k = 0;
};

TEST_F(StudyTest, ResumesWithoutLosingOrRepeatingARow) {
  const StudyOutput output{.path = folder.path("rows.csv")};
  failing_k = 2;
  EXPECT_THROW(run(output), Cancelled);
  EXPECT_EQ(read_results(output.path).rows.size(), 6U);
  failing_k = 0;
  run(output);
  EXPECT_THAT(done, ElementsAre(5, 4, 3, 2, 1)) << "the greatest k comes first";
  EXPECT_EQ(test::contents_of(output.path), run({}).csv());
}

TEST_F(StudyTest, RefusesAFolderBeforeItsFirstRow) {
  EXPECT_THROW(run({.path = folder.path()}), InputError);
  EXPECT_THAT(done, testing::IsEmpty());
}

TEST_F(StudyTest, DoesAgainAPartWhoseLastRowWasCutShort) {
  const std::string whole = run({}).csv();
  const std::string path = folder.write("cut.csv", whole.substr(0, whole.size() - 1));
  EXPECT_THAT(merge_refusal({path}), HasSubstr("unfinished"));
  done.clear();
  EXPECT_EQ(run({.path = path}).csv(), whole);
  EXPECT_THAT(done, ElementsAre(5));
}

TEST_F(StudyTest, LeavesAFileOfAnythingElseAlone) {
  const std::string other_seed = shard_file(1, 1, 2);
  for (const std::string& path : {other_seed, shard_file(1, 2), folder.write("notes.csv", "a,b\n1,2\n")}) {
    const std::string before = test::contents_of(path);
    EXPECT_THROW(run({.path = path}), InputError);
    EXPECT_EQ(test::contents_of(path), before);
  }
  run({.path = other_seed, .restart = true});
  EXPECT_EQ(test::contents_of(other_seed), run({}).csv());
}

TEST_F(StudyTest, MergesToTheUnshardedResult) {
  for (const std::size_t count : {1, 2, 7}) {
    std::vector<std::string> paths;
    done.clear();
    for (std::size_t index = count; index >= 1; --index) paths.push_back(shard_file(index, count));
    EXPECT_EQ(done.size(), 5U);
    EXPECT_EQ(merge_results(paths).csv(), run({}).csv());
  }
}

TEST_F(StudyTest, NamesAShardThatIsMissingForeignRepeatedOrUnfinished) {
  const std::string first = shard_file(1, 3);
  const std::string third = shard_file(3, 3);
  const std::string foreign = shard_file(2, 3, 9);
  EXPECT_THAT(merge_refusal({first, third}), HasSubstr("Shard 2/3 is missing"));
  EXPECT_THAT(merge_refusal({foreign, first, third}), testing::StartsWith(foreign + " is a shard of another run"));
  EXPECT_THAT(merge_refusal({first, third, shard_file(2, 4)}), HasSubstr("number of shards"));
  EXPECT_THAT(merge_refusal({first, first}), HasSubstr("both shard 1/3"));
  failing_k = 2;
  EXPECT_THROW(shard_file(2, 3), Cancelled);
  EXPECT_THAT(merge_refusal({first, folder.path("seed1-2-of-3.csv"), third}), HasSubstr("Shard 2/3 is unfinished"));
}

Study sweep_over(const std::vector<std::string>& variations, const Settings& base = {}) {
  std::vector<std::string> warnings;
  return plan_sweep(base, variations, warnings);
}

TEST(StoredResults, OfVersionOneAreResumedAndLaterOnesRefused) {
  const test::ScratchFolder folder;
  std::string stored = test::contents_of(test::source_file("tests/fixtures/results_v1.csv"));
  Evaluator evaluator;
  const Study study = sweep_over({"k=4,8,12"}, {.n = 500, .query_count = 50});
  const Table resumed = run_study(study, {.path = folder.write("old.csv", stored)}, evaluator, {});
  EXPECT_THAT(resumed.csv(), testing::StartsWith(stored)) << "its two rows are kept, timings and all";
  EXPECT_THAT(resumed.numbers("degree"), ElementsAre(4, 8, 12));

  stored.replace(stored.find("v1:"), 2, "v2");
  EXPECT_THAT([&] { return read_results(folder.write("new.csv", stored)); },
              testing::ThrowsMessage<InputError>(HasSubstr("version v2")));
}

TEST(StoredResults, OfTheFirstReleaseGoOnWithItsPreset) {
  const test::ScratchFolder folder;
  std::string stored = test::contents_of(test::source_file("tests/fixtures/results_v1_preset.csv"));
  stored.erase(stored.find("\n3,") + 1);
  std::string warning;
  Evaluator evaluator([&](const std::string& text) { warning = text; });
  const Study study = sweep_over({"beam=2,3"}, {.n = 600, .d = 8, .query_count = 50, .preset = Preset::fast});
  const std::string path = folder.write("old.csv", stored);
  EXPECT_THAT(run_study(study, {.path = path}, evaluator, {}).numbers("distances"), ElementsAre(79, 89.26));
  EXPECT_THAT(warning, HasSubstr("--method-edition 1"));
  EXPECT_NE(run_study(study, {.path = path, .restart = true}, evaluator, {}).numbers("distances")[0], 79);
}

TEST(Sweep, ListsEveryCombinationAndRange) {
  const Study study = sweep_over({"degree=0.1..0.3:0.1,5", "llf=0,1"});
  ASSERT_EQ(study.parts.size(), 8U);
  EXPECT_EQ(study.columns[0], "degree_setting");
  EXPECT_THAT(study.parts[5].labels, ElementsAre("0.3", "true"));
  EXPECT_EQ(study.parts[6].settings.degree, 5);
  for (const char* bad : {"k", "k=", "k=1,,2", "k=0", "kk=1", "k=5..1", "k=1..5:0", "k=1..5:x", "n=1..1e9"}) {
    EXPECT_THROW(sweep_over({bad}), InputError) << bad;
  }
  EXPECT_THROW(sweep_over({"k=1", "k=2"}), InputError);
}

TEST(Sweep, IsRefusedBeforeItsFirstRowIfALaterOneCannotWork) {
  Evaluator evaluator;
  const StudyOutput output{.listener = [](const Cells&) { ADD_FAILURE() << "it began"; }};
  for (const Study& study :
       {sweep_over({"n=10,1e9"}, {.d = 1000}), sweep_over({"M=2,500"}, {.graph = GraphKind::threshold})}) {
    EXPECT_THROW((void)run_study(study, output, evaluator, {}), InputError);
  }
}

ExperimentResult run_small(std::string_view name, const Settings& settings) {
  Evaluator evaluator;
  return experiment_named(name).run(settings, {.chosen = {"n", "d", "query-count"}}, evaluator, {});
}

TEST(Experiments, PlanThePapersOwnSizeUnlessToldOtherwise) {
  const Study study = experiment_named("figure2").plan({.n = 77, .k = 3}, {});
  ASSERT_EQ(study.parts.size(), 115U);
  const Settings last{
      .n = 1'000'000, .d = 16, .query_count = 10'000, .k = 20, .links = 15, .llf = true, .long_steps = 4, .beam = 160};
  EXPECT_TRUE(study.parts.back().settings == last);
}

TEST(Experiments, DrawACurveForEachMethod) {
  const std::pair<const char*, std::size_t> curves[] = {
      {"figure2", 10}, {"link-laws", 5}, {"link-count", 4}, {"table2", 1}};
  for (const auto& [name, count] : curves) {
    const ExperimentResult result = run_small(name, {.n = 300, .d = 4, .query_count = 10});
    EXPECT_EQ(result.summary.charts.at(0).series.size(), count) << name;
    for (const Cells& row : result.table.rows) ASSERT_EQ(row.size(), result.table.columns.size()) << name;
  }
}

TEST(Experiments, FindStepsToGrowAsTheRootOfNUnlessLinksAreKleinbergs) {
  const Table table = run_small("scaling", {.n = 20'000, .d = 2, .query_count = 100}).table;
  EXPECT_NEAR(table.where("method", "none").numbers("exponent").front(), 0.5, 0.05);
  EXPECT_LT(table.where("method", "kleinberg-log").numbers("exponent").front(), 0.3);
}

TEST(Experiments, FindPresampledRanksToFollowTheExactLaw) {
  const Table table = run_small("presampling", {.n = 2000, .query_count = 3000}).table;
  for (const Cells& row : table.rows) {
    const double exact = table.number(row, "exact_share");
    EXPECT_NEAR(table.number(row, "share"), exact, 4 * std::sqrt(exact / 3000));
  }
}

TEST(Experiments, FindTwoStepsEnoughOnlyForASmallM) {
  const auto shares =
      run_small("sparse", {.n = 3000, .d = 128, .query_count = 30}).table.numbers("success_in_two_steps");
  EXPECT_GT(shares.front(), 0.9);
  EXPECT_LT(shares.back(), 0.1);
}

// On S² the chord to the nearest of n points has a mean of √(π / n).
TEST(Experiments, FindNearestNeighboursWhereTheClosedFormPutsThem) {
  const Table sphere = run_small("nn-distance", {.n = 2000, .query_count = 1000}).table.where("d", "2");
  EXPECT_NEAR(sphere.numbers("mean_distance").front(), std::sqrt(3.14159 / 2000), 0.003);
}

TEST(Experiments, FindARealFigureOne) {
  const Table table = run_small("figure1", {}).table;
  EXPECT_EQ(table.text(table.rows[0], "greedy_step"), "");
  for (std::size_t rank = 0; rank < 7; ++rank) EXPECT_NE(table.text(table.rows[rank], "beam_step"), "");
}

}  // namespace
}  // namespace nearwalk
