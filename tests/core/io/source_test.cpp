#include "core/engine/source.h"

#include <set>

#include "tests/core/io/reading.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

/// Row i is (i, 0.5), labelled wi.
std::string numbered_words(std::size_t count) {
  Rows rows;
  for (std::size_t i = 0; i < count; ++i) rows.push_back({static_cast<float>(i), 0.5F});
  return text_of(rows, "w@ ", " ", "\n");
}

TEST(HoldOut, PartsTheRowsAndEachKeepsItsIdAndLabel) {
  const ScratchFolder folder;
  const Source source = read_source({.data = folder.write("a.txt", numbered_words(200))}, {});
  EXPECT_EQ(source.own_queries->size(), 20U);
  EXPECT_EQ(source.points->size(), 180U);
  std::set<std::int64_t> ids;
  for (const Dataset* data : {source.points.get(), source.own_queries.get()}) {
    for (NodeId node = 0; node < data->size(); ++node) {
      ids.insert(data->id(node));
      EXPECT_EQ((*data)[node][0], static_cast<float>(data->id(node)));
      EXPECT_EQ(data->label(node), fmt::format("w{}", data->id(node)));
    }
  }
  EXPECT_EQ(ids.size(), 200U);
}

TEST(HoldOut, FollowsTheSeedAndTheCount) {
  const ScratchFolder folder;
  const std::string path = folder.write("a.txt", numbered_words(200));
  const auto held = [&](std::int64_t seed, std::int64_t count) {
    return read_source({.seed = seed, .data = path, .query_count = count}, {}).own_queries->ids;
  };
  const std::vector<std::int64_t> many = held(1, 50);
  EXPECT_EQ(held(1, 5), std::vector(many.begin(), many.begin() + 5));
  EXPECT_NE(held(2, 5), held(1, 5));
  EXPECT_EQ(held(1, 150).size(), 100U);
  EXPECT_THAT(read_source({.data = path, .query_count = 150}, {}).warnings, ElementsAre(HasSubstr("half")));
  EXPECT_EQ(read_source({.data = path, .queries = path}, {}).points->size(), 200U);
  EXPECT_EQ(read_source({.data = path, .planted = 0.1}, {}).own_queries, nullptr);
  EXPECT_EQ(read_source({.data = folder.write("b.txt", numbered_words(11000))}, {}).own_queries->size(), 1000U);
}

TEST(HoldOut, ASingleRowIsBothPointAndQuery) {
  const Source source = read_source({.data = ScratchFolder().write("a.txt", numbered_words(1))}, {});
  EXPECT_EQ(rows_of(*source.points), rows_of(*source.own_queries));
  EXPECT_THAT(source.warnings, ElementsAre(HasSubstr("both")));
}

TEST(Source, ZeroVectorsUnderAngularAreCountedAndLeftOut) {
  const ScratchFolder folder;
  const Source source = read_source({.data = folder.write("a.csv", "0,0\n3,4\nnan,1\n0,0\n0,-2e-30\n"),
                                     .metric = MetricChoice::angular,
                                     .labels = folder.write("a.txt", "a\nb\nc\nd\ne\n"),
                                     .skip_bad_rows = true,
                                     .planted = 0.1},
                                    {});
  EXPECT_EQ(rows_of(*source.points), (Rows{{0.6F, 0.8F}, {0, -1}}));
  EXPECT_THAT(source.points->ids, ElementsAre(1, 4));
  EXPECT_THAT(source.points->labels, ElementsAre("b", "e"));
  EXPECT_THAT(source.warnings, Contains(HasSubstr("2 zero vectors")));
}

TEST(Source, AFilesOwnTruthIsUsedOnlyForTheSearchThatItIsOf) {
  const std::string path = source_file("tests/fixtures/readers/benchmark.hdf5");
  const Source whole = read_source({.data = path}, {});
  EXPECT_EQ(whole.points->metric, Metric::angular);
  EXPECT_EQ(whole.points->size(), 4U);
  EXPECT_THAT(whole.own_truth, ElementsAre(ElementsAre(0, 1), ElementsAre(3, 2)));
  for (const Settings& other :
       {Settings{.data = path, .limit = 3}, Settings{.data = path, .metric = MetricChoice::l2}}) {
    const Source source = read_source(other, {});
    EXPECT_THAT(source.own_truth, IsEmpty());
    EXPECT_EQ(source.own_queries->size(), 2U);
    EXPECT_THAT(source.warnings, ElementsAre(HasSubstr(other.limit > 0 ? "--limit" : "angular")));
  }
}

TEST(Source, QueriesTakeTheReadingFlagsButNotTheLimit) {
  const ScratchFolder folder;
  const std::string path = folder.write("a.csv", "9,1,2\n9,3,4\n");
  const Settings settings{.data = path, .limit = 1, .columns = "2-3", .queries = path};
  const Source source = read_source(settings, {});
  std::vector<std::string> warnings;
  EXPECT_EQ(rows_of(read_queries(settings, *source.points, warnings, {})), (Rows{{1, 2}, {3, 4}}));
  EXPECT_THAT(refusal_of([&] { return read_queries({.queries = path}, *source.points, warnings, {}); }),
              AllOf(HasSubstr("dimension 3"), HasSubstr("dimension 2")));
}

TEST(Source, QueriesWithTheirColumnsInAnotherOrderAreMatchedByName) {
  const ScratchFolder folder;
  const Settings settings{.data = folder.write("a.csv", "x,y,z\n1,2,3\n"),
                          .queries = folder.write("q.csv", "z,x,y\n6,4,5\n")};
  std::vector<std::string> warnings;
  EXPECT_EQ(rows_of(read_queries(settings, *read_source(settings, {}).points, warnings, {})), (Rows{{4, 5, 6}}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("by name")));
}

TEST(Source, TrueIdsAreExactBeyondAFloatsDigits) {
  const ScratchFolder folder;
  const std::string ids = bytes_of(16777217) + bytes_of(-1);
  for (const auto& [name, bytes] : Members{{"a.ivecs", bytes_of(2) + ids},
                                           {"a.ibin", bytes_of(1) + bytes_of(2) + ids},
                                           {"with_distances", bytes_of(1) + bytes_of(2) + ids + bytes_of(0.5)},
                                           {"a.npy", npy_header("<i4", "1,") + bytes_of(16777217)},
                                           {"a.csv", "16777217,-1\n"},
                                           {"a.jsonl", "[16777217]\n"}}) {
    EXPECT_THAT(read_truth({.truth = folder.write(name, bytes)}, {}), ElementsAre(ElementsAre(16777217))) << name;
  }
  EXPECT_THAT(refusal_of([&] { return read_truth({.truth = folder.write("d.npy", npy_of({{0.5}}))}, {}); }),
              HasSubstr("whole numbers"));
}

TEST(Info, SaysWhatWasReadAndWhichColumnsWereUsed) {
  const ScratchFolder folder;
  const std::string path = folder.write("a.csv", ",x,y,name\n0,0.1,2,<a>\n1,3,4,b\n2,5,6,c\n3,7,8,d\n");
  const Finished info = run_nearwalk({"info", path, "--metric", "angular"});
  EXPECT_EQ(info.status, 0);
  EXPECT_THAT(info.out, AllOf(HasSubstr(R"("n": 4,)"), HasSubstr(R"("dim": 2,)"), HasSubstr(R"("format": "csv")"),
                              HasSubstr(R"("coordinates":"2-3","label":4,"ignored":"1")"),
                              HasSubstr(R"("head": [[0.1,2.0],[3.0,4.0],[5.0,6.0]])")));
  EXPECT_THAT(run_nearwalk({"info", path, "--columns", "y", "--limit", "1"}).out, HasSubstr(R"("head": [[2.0]])"));
  const Finished refused = run_nearwalk({"info", folder.write("b.csv", "1,2\n3,inf\n")});
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(refused.out, "");
  EXPECT_THAT(refused.err, HasSubstr("b.csv, line 2"));
}

TEST(HurtfulInput, IdenticalRowsBuildEveryGraphAndCountAsFound) {
  const ScratchFolder folder;
  Rows rows(100, {1, 1, 1});
  for (int i = 0; i < 100; ++i) rows.push_back({static_cast<float>(2 + i % 10), static_cast<float>(i - i % 10), 0.5});
  const std::string data = folder.write("a.fvecs", vecs_of(rows));
  const std::string queries = folder.write("q.fvecs", vecs_of(Rows(5, {1, 1, 1})));
  for (const char* graph : {"knn", "threshold", "pruned", "hnsw"}) {
    EXPECT_EQ(run_nearwalk({"eval", "--data", data, "--graph", graph, "--links", "3"}).status, 0) << graph;
    // Exact search names the first copy, and a walk from another finds none nearer.
    const Finished ties =
        run_nearwalk({"eval", "--data", data, "--queries", queries, "--graph", graph, "--start", "77"});
    EXPECT_THAT(ties.out, testing::ContainsRegex(R"("recall": ?1(\.0)?,)")) << graph << ties.err;
  }
}

TEST(HurtfulInput, TheTopFourOfOneVectorAreThatVector) {
  const ScratchFolder folder;
  const Finished eval =
      run_nearwalk({"eval", "--data", folder.write("a.csv", "1,2\n"), "--queries", folder.write("q.csv", "3,4\n"),
                    "--top", "4", "--answers", folder.path("a.ibin")});
  ASSERT_EQ(eval.status, 0) << eval.err;
  EXPECT_THAT(eval.out, testing::ContainsRegex(R"("recall": ?1(\.0)?,)"));
  EXPECT_THAT(read_truth({.truth = folder.path("a.ibin")}, {}), ElementsAre(ElementsAre(0)));
}

TEST(HurtfulInput, TruthMadeUnderAnotherMetricDrawsAWarning) {
  const ScratchFolder folder;
  // From (1, 0), row 0 is the nearer in angle and row 1 in distance.
  const auto errors = [&](const char* metric) {
    return run_nearwalk({"eval", "--data", folder.write("a.csv", "10,0\n1,1\n"), "--queries",
                         folder.write("q.csv", "1,0\n"), "--truth", folder.write("t.ivecs", vecs_of({{0}}, "<i4")),
                         "--k", "1", "--metric", metric})
        .err;
  };
  EXPECT_THAT(errors("l2"), HasSubstr("exact search"));
  EXPECT_THAT(errors("angular"), testing::Not(HasSubstr("exact search")));
}

}  // namespace
}  // namespace nearwalk::test
