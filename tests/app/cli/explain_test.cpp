#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

nlohmann::json diagnosis_of(const std::vector<std::string>& words) {
  const Finished run = run_nearwalk(words);
  EXPECT_EQ(run.status, 0) << run.err;
  return nlohmann::json::parse(run.out);
}

TEST(ExplainCommand, NamesABeamThatTraceConfirmsAndOneLessDoesNot) {
  const auto all = diagnosis_of({"explain", "--n", "3000", "--k", "7", "--query-count", "50", "--worst", "2"});
  ASSERT_EQ(all["worst"].size(), 2);
  for (const auto& miss : all["worst"]) {
    EXPECT_EQ(miss["found"], false);
    const int needed = miss["beam_needed"];
    for (const int beam : {needed - 1, needed}) {
      const auto trace = diagnosis_of(
          {"trace", "--n", "3000", "--k", "7", "--query", miss["query"].dump(), "--beam", std::to_string(beam)});
      EXPECT_EQ(trace["found"], beam == needed);
    }
  }
}

TEST(ExplainCommand, ShowsAFarOutlierBesideAHundredPointsAsUnreachable) {
  const ScratchFolder folder;
  std::string rows;
  for (int i = 0; i < 100; ++i) rows += std::to_string(i % 10) + ".5," + std::to_string(i / 10) + ".5\n";
  const auto report =
      diagnosis_of({"explain", "--data", folder.write("points.csv", rows + "900.5,900.5\n"), "--queries",
                    folder.write("query.csv", "899.5,899.5\n"), "--start", "0", "--graph-report"});
  EXPECT_EQ(report["found"], false);
  EXPECT_EQ(report["reachable"], false);
  EXPECT_TRUE(report["beam_needed"].is_null());
  EXPECT_EQ(report["graph"]["no_incoming"]["ids"], nlohmann::json::array({100}));
}

}  // namespace
}  // namespace nearwalk::test
