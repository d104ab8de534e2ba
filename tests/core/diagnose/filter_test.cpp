#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "core/diagnose/explanation.h"
#include "core/diagnose/suspects.h"
#include "core/diagnose/tuning.h"
#include "core/engine/pipeline.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Eight points on a line, each joined to the next on either side. The search begins at 0, and the query is at 7.
class FilterOnALine : public testing::Test {
 protected:
  std::shared_ptr<const Engine> engine(const std::string& filter, Filtering rule, int beam = 1) {
    return Pipeline().build({.data = folder_.write("line.csv", "name,x\na,0\nb,1\nc,2\nd,3\ne,4\nf,5\ng,6\nh,7\n"),
                             .queries = folder_.write("query.csv", "name,x\nq,7\n"),
                             .filter = filter,
                             .filtering = rule,
                             .graph = GraphKind::threshold,
                             .degree = 1.75,
                             .beam = beam,
                             .start = "0"});
  }
  std::vector<NodeId> answers(const std::string& filter, Filtering rule) {
    std::vector<NodeId> nodes;
    for (const Neighbour answer : search_once(engine(filter, rule)).trace.answers) nodes.push_back(answer.node);
    return nodes;
  }

  ScratchFolder folder_;
};

TEST_F(FilterOnALine, EachRuleGetsAsFarAsItShould) {
  const std::string filter = "id in (0, 2, 5)";
  EXPECT_THAT(answers(filter, Filtering::beam), ElementsAre(5));
  EXPECT_THAT(answers(filter, Filtering::answers), ElementsAre(5));
  EXPECT_THAT(answers(filter, Filtering::two_hop), ElementsAre(2)) << "3 and 4 are too many to step over";
  EXPECT_THAT(answers(filter, Filtering::after), ElementsAre()) << "the beam ends with 7";
  EXPECT_THAT(answers(filter, Filtering::scan), ElementsAre(5));
  EXPECT_EQ(evaluate(*engine(filter, Filtering::scan)).distances, 3);
  EXPECT_EQ(evaluate(*engine(filter, Filtering::two_hop)).distances, 2);
  EXPECT_EQ(evaluate(*engine(filter, Filtering::after)).short_answers, 1U);
}

TEST_F(FilterOnALine, TheDiagnosisPutsMissesDownToItAndCountsTheIslands) {
  const auto after = engine("id in (0, 2, 5)", Filtering::after);
  const Loss loss = losses_of(search_once(after)).lost.at(0);
  EXPECT_EQ(std::pair(loss.stage, loss.beam), std::pair(LossStage::filter, std::optional<std::size_t>(3)));
  EXPECT_EQ(explain(search_once(after)).beam.width, 3U);
  EXPECT_EQ(tune(*after, 0.1).beam, 3U);
  EXPECT_EQ(explain_absence(search_once(after), "7").name(), "filtered_out");
  EXPECT_EQ(tune(*engine("id in (0, 2, 5)", Filtering::two_hop), 0.1).cause, "filter");
  const FilterReport report = report_filter(*engine("label != 'c' and id not in (4, 5)", Filtering::beam));
  EXPECT_THAT(report.islands, ElementsAre(2, 2, 1));
  EXPECT_THAT(report.two_hop_islands, ElementsAre(3, 2));
}

TEST_F(FilterOnALine, AnEmptySetIsAResult) {
  const auto empty = engine("id > 9", Filtering::automatic);
  EXPECT_THAT(search_once(empty).trace.answers, ElementsAre());
  EXPECT_EQ(evaluate(*empty).recall, 1);
  EXPECT_THAT(explanation_in_words(search_once(empty), explain(search_once(empty))),
              ElementsAre(HasSubstr("No point passes")));
  EXPECT_EQ(tune(*empty, 0.5).ceiling, 1);
}

TEST(AllowedIds, AreReadAsPeopleWriteThem) {
  const ScratchFolder folder;
  for (const char* text :
       {"3\n17\n", "\xef\xbb\xbfid\r\n3\r\n17", "[3, 17]", "3 17 3", "3.0e+00\n1.7e+01\n", "# kept\n\"17\",\"3\",900",
        ",0\n0,3\n1,17\n", "\"year, month; day\",id,page\n1,3,5\n2,17,6\n",
        "sep=;\nyear;ID;title\n5;3;\"a;b\"\n6;17;c\n"}) {
    EXPECT_THAT(Pipeline().build({.n = 50, .allow = folder.write("ids", text)})->search.allowed->nodes,
                ElementsAre(3, 17))
        << text;
  }
  EXPECT_THROW(std::ignore = Pipeline().build({.allow = folder.write("ids", "3\nseven\n")}), InputError);
}

Dataset four_books() {
  Dataset books{.vectors = {BulkVector<float>(4, 0.0F), 1}, .labels = {"1", "2", "10", "x"}};
  TextList titles;
  for (const char* title : {"It's", "Über", "", "draft two"}) titles.push_back(title);
  books.attributes.add({"full title", titles});
  books.attributes.add({"year", std::vector<double>{1999, 2020, NAN, 2024}});
  return books;
}

TEST(FilterExpression, MeansWhatItDoesInSql) {
  for (const auto& [expression, wanted] : {std::pair{"year>=2020", "0101"},
                                           {"NOT year >= 2020", "1000"},
                                           {"year is null || year == 1999.0", "1010"},
                                           {"year < 2000 or year > 2021 and id = 0", "1000"},
                                           {"!(year in [1999, 2024])", "0100"},
                                           {"`full title` = 'It''s' or `full title` contains \"aft\"", "1001"},
                                           {"label < 3", "1100"},
                                           {"label < '3'", "1110"},
                                           {"label=x", "0001"}}) {
    std::string passing;
    for (const bool passes : passing_filter(expression, four_books(), {})) passing += passes ? '1' : '0';
    EXPECT_EQ(passing, wanted) << expression;
  }
}

TEST(FilterExpression, AFaultIsPointedAt) {
  for (const auto& [expression, message] :
       {std::pair{"year >= and", "character 9: a value is missing before this.\n  year >= and\n          ^"},
        {"label = 'Ü' or yeer = 1", "character 16: there is no column yeer. There are: full title, year"},
        {"year = 'soon'", "character 8: the column year holds numbers"},
        {"(year = 1", "character 10: a closing bracket"},
        {"year = 1 label", "character 10:"},
        {"label = 'x", "character 9: this quote is not closed"}}) {
    EXPECT_THAT([&text = expression] { return passing_filter(text, four_books(), {}); },
                testing::ThrowsMessage<InputError>(HasSubstr(message)));
  }
  EXPECT_THROW(std::ignore = passing_filter(std::string(100'000, '('), four_books(), {}), InputError);
}

TEST(Selectivity, AllowsThatShareAndTheTruthIsAmongThose) {
  for (const Selection selection : {Selection::random, Selection::region}) {
    const auto engine =
        Pipeline().build({.n = 2000, .query_count = 20, .selectivity = 0.05, .selection = selection, .top = 3});
    const std::vector<NodeId>& allowed = engine->search.allowed->nodes;
    EXPECT_EQ(allowed.size(), 100U);
    double farthest = 0;
    for (const NodeId node : allowed)
      farthest = std::max(farthest, engine->points->distance((*engine->points)[allowed[0]], node));
    EXPECT_EQ(farthest < 1, selection == Selection::region) << "a cap of 5% of the sphere is 0.9 across";
    for (NodeId query = 0; query < 20; ++query) {
      std::set<Neighbour> sorted;
      for (const NodeId node : allowed) sorted.insert({engine->points->key((*engine->queries)[query], node), node});
      EXPECT_EQ(engine->truth->nearest(query, 3, {}), std::vector(sorted.begin(), std::next(sorted.begin(), 3)));
    }
  }
}

TEST(StrictFilter, GivesTheStepsOfAWalkOnTwoPlainSets) {
  const auto engine =
      Pipeline().build({.n = 4000, .d = 12, .selectivity = 0.004, .graph = GraphKind::pruned, .k = 16, .beam = 5});
  for (NodeId query = 0; query < 5; ++query) {
    const Trace trace = search_for_query(engine, query).trace;
    std::set<Neighbour> waiting;
    std::set<Neighbour> found;
    std::set<NodeId> seen;
    const auto meet = [&](NodeId node) {
      const Neighbour met{engine->points->key(trace.query, node), node};
      if (!seen.insert(node).second || (found.size() == 5 && *found.rbegin() < met)) return;
      waiting.insert(met);
      if (engine->search.passes(node)) found.insert(met);
      if (found.size() > 5) found.erase(std::prev(found.end()));
    };
    meet(trace.start());
    std::size_t steps = 0;
    for (; !waiting.empty() && (found.size() < 5 || *waiting.begin() <= *found.rbegin()); ++steps) {
      ASSERT_EQ(trace.steps.at(steps).node, waiting.begin()->node);
      std::ranges::for_each(engine->graph->local->of(waiting.extract(waiting.begin()).value().node, {}), meet);
    }
    EXPECT_EQ(trace.steps.size(), steps);
  }
}

}  // namespace
}  // namespace nearwalk::test
