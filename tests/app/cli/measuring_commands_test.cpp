#include <gmock/gmock.h>

#include <cstring>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using testing::HasSubstr;

nlohmann::json json_printed_by(const std::vector<std::string>& arguments) {
  const test::Finished run = test::run_nearwalk(arguments);
  EXPECT_EQ(run.status, 0) << run.err;
  return nlohmann::json::parse(run.out);
}

/// Rows of results without qps and build_seconds, which come before their last three cells.
std::string without_timings(const std::string& csv) {
  std::istringstream lines(csv);
  std::string kept;
  for (std::string line; std::getline(lines, line);) {
    std::vector<std::size_t> commas;
    for (std::size_t at = line.find(','); at != std::string::npos; at = line.find(',', at + 1)) commas.push_back(at);
    kept += line.substr(0, commas.at(commas.size() - 5)) + line.substr(commas.at(commas.size() - 3)) + '\n';
  }
  return kept;
}

TEST(TraceCommand, TellsASearchThatCanBeFollowedByHand) {
  const test::ScratchFolder folder;
  const auto trace = json_printed_by({"trace", "--data", folder.write("p.csv", "0.5,0\n1.5,0\n3.5,0\n7.5,0\n"),
                                      "--queries", folder.write("q.csv", "0.25,0\n"), "--k", "2", "--start", "3"});
  EXPECT_EQ(trace["answer"], 0);
  EXPECT_EQ(trace["nearest"], 0);
  EXPECT_EQ(trace["answer_distance"], 0.25);
  EXPECT_EQ(trace["distances"], 4);
  ASSERT_EQ(trace["steps"].size(), 3U);
  EXPECT_EQ(trace["steps"][1]["node"], 1);
  EXPECT_EQ(trace["steps"][1]["beam"].dump(), "[0]");
  EXPECT_EQ(trace["steps"][0]["probes"][1].dump(),
            R"({"distance":1.25,"evicted_in":2,"fate":"evicted","node":1,"via":"local"})");
}

TEST(EvalCommand, WritesTheAnswersThatTraceGives) {
  const test::ScratchFolder folder;
  const auto report = json_printed_by(
      {"eval", "--n", "800", "--k", "3", "--top", "2", "--query-count", "20", "--answers", folder.path("a.ibin")});
  for (const char* field : {"recall", "success", "steps", "distances", "qps", "build_seconds"})
    EXPECT_GE(report.at(field), 0);
  EXPECT_EQ(report["degree"], 3);
  EXPECT_EQ(report["queries"], 20);
  EXPECT_LT(report["recall"], report["recall_interval"][1]);

  const std::string bytes = test::contents_of(folder.path("a.ibin"));
  std::vector<std::int32_t> words(42);
  ASSERT_EQ(bytes.size(), 4 * words.size());
  std::memcpy(words.data(), bytes.data(), bytes.size());
  const auto last = json_printed_by({"trace", "--n", "800", "--k", "3", "--top", "2", "--query", "19"});
  EXPECT_THAT((std::vector{words[0], words[1], words[40], words[41]}),
              testing::ElementsAre(20, 2, last["answers"][0].get<int>(), last["answers"][1].get<int>()));
}

TEST(MeasuringCommands, WarnOfAFlagThatHasNoEffect) {
  EXPECT_THAT(test::run_nearwalk({"trace", "--M", "3"}).err, HasSubstr("--M has no effect"));
  EXPECT_EQ(test::run_nearwalk({"trace", "--M", "9", "--graph", "threshold"}).err, "");
}

TEST(MeasuringCommands, RefuseBadInputWithStatusTwoAndItsCause) {
  const std::pair<std::vector<std::string>, const char*> cases[] = {
      {{"eval", "--k", "0"}, "--k"},
      {{"eval", "--n", "1e9", "--d", "1000"}, "memory"},
      {{"eval", "--answers", "no/such/folder/a.ibin"}, "no/such/folder"},
      {{"trace", "--data", "absent.fvecs"}, "absent.fvecs"},
      {{"trace", "--graph", "threshold", "--M", "500"}, "M ≤ 100"},
      {{"sweep"}, "--vary"},
      {{"sweep", "--vary", "k=1", "--shard", "0/2"}, "from 1 to N"},
      {{"sweep", "--vary", "k=1", "--chart", "chart.doc"}, "chart.doc"},
      {{"paper", "figure9"}, "figure2"},
      {{"paper", "figure2", "--beam", "3"}, "--beam"},
      {{"paper", "table2", "--d", "3"}, "2, 4, 8, 16"},
      {{"merge", "absent.csv"}, "absent.csv"}};
  for (const auto& [arguments, cause] : cases) {
    const test::Finished run = test::run_nearwalk(arguments);
    EXPECT_EQ(run.status, 2) << cause;
    EXPECT_EQ(run.out, "");
    EXPECT_THAT(run.err, HasSubstr(cause));
  }
}

TEST(SweepCommand, ShardedByGnuParallelMergesToTheWhole) {
  const test::ScratchFolder folder;
  const std::vector<std::string> sweep{"sweep",  "--n",   "900",    "--query-count", "40",
                                       "--vary", "k=4,9", "--vary", "beam=1..3"};
  std::vector<std::string> words{"env", "PARALLEL_HOME=" + folder.path(), "parallel", "--quote",
                                 test::nearwalk_program()};
  words.insert(words.end(), sweep.begin(), sweep.end());
  words.insert(words.end(), {"--shard", "{}/3", "-o", folder.path("{}.csv"), ":::", "1", "2", "3"});
  const test::Finished shards = test::run_program(words);
  ASSERT_EQ(shards.status, 0) << shards.err;

  const test::Finished whole = test::run_nearwalk(sweep);
  EXPECT_THAT(whole.out, testing::StartsWith("k,beam,recall,recall_low,recall_high,"));
  EXPECT_EQ(std::count(whole.out.begin(), whole.out.end(), '\n'), 7);
  const test::Finished merged =
      test::run_nearwalk({"merge", folder.path("3.csv"), folder.path("1.csv"), folder.path("2.csv")});
  EXPECT_EQ(without_timings(merged.out), without_timings(whole.out));
}

TEST(PaperCommand, MergesTheShardsInAFolderToTheWhole) {
  const test::ScratchFolder folder;
  const auto table2 = [&](const char* place, const char* shard) {
    return test::run_nearwalk(
               {"paper", "table2", "--n", "500", "--query-count", "20", "-o", folder.path(place), "--shard", shard})
        .status;
  };
  ASSERT_EQ(table2("whole", "1/1"), 0);
  ASSERT_EQ(table2("split", "2/2"), 0);
  EXPECT_THAT(test::run_nearwalk({"merge", folder.path("split")}).err, HasSubstr("Shard 1/2 is missing"));
  ASSERT_EQ(table2("split", "1/2"), 0);
  ASSERT_EQ(test::run_nearwalk({"merge", folder.path("split")}).status, 0);
  EXPECT_EQ(without_timings(test::contents_of(folder.path("split/table2.csv"))),
            without_timings(test::contents_of(folder.path("whole/table2.csv"))));
}

}  // namespace
}  // namespace nearwalk
