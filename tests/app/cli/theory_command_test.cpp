#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using testing::HasSubstr;

double theory_field(const std::string& json, const std::string& name) {
  const std::string key = "\"" + name + "\":";
  return std::stod(json.substr(json.find(key) + key.size()));
}

TEST(TheoryCommand, GivesCapsAndDegreesAsPlainNumbers) {
  const test::Finished run =
      test::run_nearwalk({"theory", "--n", "1e6", "--M", "2", "--cap", "-0.4", "--intersect", "-0,0,1"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_NEAR(theory_field(run.out, "cap"), 0.7, 1e-12);
  EXPECT_NEAR(theory_field(run.out, "intersection"), 0.5 - 0.5 / std::acos(-1), 1e-10);
  EXPECT_NEAR(theory_field(run.out, "expected_degree"), 1, 1e-5);
}

TEST(TheoryCommand, KeepsTheLogarithmOfACapThatUnderflows) {
  const test::Finished run = test::run_nearwalk({"theory", "--d", "1024", "--cap", "0.99"});
  EXPECT_EQ(theory_field(run.out, "cap"), 0);
  EXPECT_NEAR(theory_field(run.out, "log_cap"), 512 * std::log(1 - 0.99 * 0.99) - std::log(0.99 * 80.2), 0.01);
}

TEST(TheoryCommand, RefusesWhatIsUndefinedAndSaysWhatWorks) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> refusals = {
      {{"theory", "--n", "1000", "--M", "40"}, "M ≤ 31.6"},
      {{"theory", "--cap", "1.5"}, "from -1 to 1"},
      {{"theory", "--intersect", "0.1,0.2"}, "two heights"},
      {{"theory", "--intersect", "0.1,0.2,90"}, "from 0 to 3.14"},
      {{"theory", "--chart", "degrees"}, "-o FILE"},
      {{"theory", "--chart", "pie", "-o", "pie.csv"}, "beam-region"}};
  for (const auto& [arguments, words] : refusals) {
    const test::Finished run = test::run_nearwalk(arguments);
    EXPECT_EQ(run.status, 2) << words;
    EXPECT_THAT(run.err, HasSubstr(words));
    EXPECT_EQ(run.out, "");
  }
}

TEST(TheoryCommand, GivesTheNumbersOfEveryChartForEvenTheFewestPoints) {
  const test::ScratchFolder folder;
  for (const auto& [n, d] : {std::pair{"1", "2"}, {"2", "1"}, {"200", "3"}}) {
    const test::Finished run =
        test::run_nearwalk({"theory", "--n", n, "--d", d, "--chart", "all", "-o", folder.path("all.csv")});
    ASSERT_EQ(run.status, 0) << run.err;
    const std::string csv = test::contents_of(folder.path("all.csv"));
    EXPECT_THAT(csv, HasSubstr(",Theorem 4 holds,Threshold M,2,,,\"Reach of the beam, L\",1.1547"));
    EXPECT_THAT(csv, testing::Not(HasSubstr(",inf,")));
  }
  EXPECT_THAT(test::contents_of(folder.path("all.csv")),
              HasSubstr("Degrees of 200 nodes,Measured,Local edges of a node,10,,,Share of nodes,1,"));
}

}  // namespace
}  // namespace nearwalk
