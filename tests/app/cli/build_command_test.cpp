#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

/// Rows on a closed curve in six dimensions.
std::string curve_as_csv(int rows, double phase) {
  std::string text;
  for (int row = 0; row < rows; ++row) {
    for (int wave = 1; wave <= 6; ++wave)
      text += std::to_string(std::sin(wave * (row + phase))) + (wave < 6 ? "," : "\n");
  }
  return text;
}

TEST(BuildCommand, SavesEveryRowAndGivesTheSameAnswersAloneOrWithItsData) {
  const test::ScratchFolder folder;
  const std::string data = folder.write("data.csv", curve_as_csv(600, 0));
  const std::string queries = folder.write("queries.csv", curve_as_csv(40, 0.5));
  const std::string index = folder.path("data.nw");
  const test::Finished built = test::run_nearwalk({"build", "--data", data, "--preset", "fast", "-o", index});
  ASSERT_EQ(built.status, 0) << built.err;
  EXPECT_THAT(built.out, testing::HasSubstr("\"n\": 600"));

  const auto answers_with = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"eval", "--queries", queries, "--top", "3", "--answers", folder.path("a.ibin")});
    EXPECT_EQ(test::run_nearwalk(words).status, 0);
    return test::contents_of(folder.path("a.ibin"));
  };
  const std::string direct = answers_with({"--data", data, "--preset", "fast"});
  EXPECT_EQ(answers_with({"--index", index}), direct);
  EXPECT_EQ(answers_with({"--index", index, "--data", data}), direct);

  const test::Finished other = test::run_nearwalk({"eval", "--index", index, "--data", queries});
  EXPECT_EQ(other.status, 2);
  EXPECT_THAT(other.err, testing::HasSubstr("data.nw was made for other data"));
}

TEST(BuildCommand, WillNotOverwriteItsData) {
  const test::ScratchFolder folder;
  const std::string data = folder.write("data.csv", curve_as_csv(20, 0));
  EXPECT_EQ(test::run_nearwalk({"build", "--data", data, "-o", data}).status, 2);
  EXPECT_EQ(test::contents_of(data), curve_as_csv(20, 0));
}

TEST(RealExperiment, MeasuresAllSixMethods) {
  const test::ScratchFolder folder;
  const std::string data = folder.write("data.csv", curve_as_csv(400, 0));
  const test::Finished run = test::run_nearwalk({"paper", "real", "--quick", "--data", data, "-o", folder.path("out")});
  ASSERT_EQ(run.status, 0) << run.err;
  const std::string rows = test::contents_of(folder.path("out/real.csv"));
  for (const char* method : {"\nHNSW,", "\nkNN + beam,", "\nkNN + long links + LLF,", "LLF + PCA,",
                             "LLF + learned map,", "\nNearwalk's fast preset,"}) {
    EXPECT_THAT(rows, testing::HasSubstr(method));
  }
}

}  // namespace
}  // namespace nearwalk
