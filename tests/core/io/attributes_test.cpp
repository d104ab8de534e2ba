#include "core/engine/source.h"
#include "core/io/attribute_file.h"
#include "tests/core/io/fixture_table.h"

namespace nearwalk::test {
namespace {

Attributes attributes_in(const std::string& name, const std::string& bytes, std::size_t rows = 3, bool more = false) {
  ByteInput input = ByteInput::unpacked({name, memory_stream(bytes)});
  std::vector<std::string> warnings;
  return read_attributes(input, {rows, more, "base.fbin"}, "", warnings);
}

TEST(Attributes, SelectRowsOfASelectionAndCountCategories) {
  TextList words;
  for (const char* word : {"b", "", "a", "b"}) words.push_back(word);
  Attributes all;
  all.add({"word", words});
  all.add({"number", std::vector<double>{10, 9, NAN, 10}});
  const Categories of_words = all.find("word")->categories();
  EXPECT_THAT(of_words.names, ElementsAre("a", "b"));
  EXPECT_THAT(of_words.counts, ElementsAre(1, 2));
  EXPECT_THAT(of_words.of_row, ElementsAre(1, Categories::none, 0, 1));
  EXPECT_THAT(all.find("number")->categories().names, ElementsAre("9", "10"));
  const Attributes some =
      all.select(std::vector<std::uint32_t>{3, 2, 1}).select(std::vector<std::uint32_t>{2, Attributes::no_row, 0});
  EXPECT_THAT(shown_column(some, "word"), ElementsAre("", "", "b"));
  EXPECT_THAT(shown_column(some, "number"), ElementsAre("9", "", "10"));
  EXPECT_EQ(some.find("word")->text(2).data(), all.find("word")->text(3).data());
  EXPECT_THROW(all.add({"short", std::vector<double>{1}}), std::logic_error);
}

TEST(Attributes, AreATablesOtherColumnsWithARowForThoseSkipped) {
  const VectorFile file = read_bytes("a.csv",
                                     ";zip;price;land;land;id;emb\n0;01234;1,5;NA;x;9007199254740993;[1, 2]\n"
                                     "1;99999;NA;DE;y;2;\n2;12345;3;\\N;z;3;[3, 4]\n",
                                     {.skip_bad_rows = true});
  EXPECT_THAT(file.attributes.names(), ElementsAre("column_1", "zip", "price", "land", "land_2", "id"));
  EXPECT_THAT(shown_column(file.attributes, "zip"), ElementsAre("01234", "99999", "12345"));
  EXPECT_THAT(shown_column(file.attributes, "price"), ElementsAre("1.5", "", "3"));
  EXPECT_THAT(shown_column(file.attributes, "land"), ElementsAre("NA", "DE", ""));
  EXPECT_THAT(shown_column(file.attributes, "id"), ElementsAre("9007199254740993", "2", "3"));
}

TEST(Attributes, OfRecordsMayComeLateOrChangeTheirKind) {
  const VectorFile file = read_bytes("a.jsonl", R"({"v": [1], "a": 1}
{"v": [2], "a": "x", "m": {"b": 0.5}}
{"v": [3], "c": true, "list": [1, "2"]})");
  EXPECT_THAT(file.attributes.names(), ElementsAre("a", "m.b", "c"));
  EXPECT_THAT(shown_column(file.attributes, "a"), ElementsAre("1", "x", ""));
  EXPECT_THAT(shown_column(file.attributes, "m.b"), ElementsAre("", "0.5", ""));
  EXPECT_THAT(shown_column(file.attributes, "c"), ElementsAre("", "", "true"));
}

TEST(Attributes, PastTheLimitAreLeftOutWithAWarning) {
  const VectorFile file =
      read_bytes("a.csv", text_of({std::vector<float>(300, 0.5)}, "", ",", "\n"), {.columns = "1-2"});
  EXPECT_EQ(file.attributes.columns().size(), 256U);
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("42 are not")));
}

TEST(AttributeFiles, AsPeopleSaveThemGiveTheSameColumns) {
  for (const auto& [name, text] :
       Members{{"a.csv", "kind,size\na b,1.5\n,\nc,3\n"},
               {"a.csv", "\ufeffsep=;\r\nkind;size\r\n\"a b\";1,5\r\n;NA\r\n\r\nc;3\r\n;\r\n"},
               {"a.tsv", "A title\nkind\tsize\na b\t1.5\n\t\nc\t3"},
               {"a.jsonl", "{\"kind\": \"a b\", \"size\": 1.5}\n{}\n{\"size\": 3, \"kind\": \"c\"}\n"},
               {"a.json", R"({"kind": ["a b", null, "c"], "size": [1.5, null, 3]})"},
               {"a.json", R"({"rows": [{"kind": "a b", "size": 1.5}, null, {"kind": "c", "size": 3}], "count": 3})"}}) {
    const Attributes table = attributes_in(name, text);
    EXPECT_THAT(shown_column(table, "kind"), ElementsAre("a b", "", "c")) << text;
    EXPECT_THAT(shown_column(table, "size"), ElementsAre("1.5", "", "3")) << text;
  }
  for (const std::string& path : reader_fixtures("json")) {
    SCOPED_TRACE(path);
    if (!path.ends_with("values.json")) expect_fixture_columns(attributes_in("a.json", contents_of(path), 12), 12);
  }
}

TEST(AttributeFiles, OfOneColumnAreNamedByTheirHeaderOrElseTheirFile) {
  EXPECT_THAT(shown_column(attributes_in("kind.txt", "a, b\n\nc\n"), "kind"), ElementsAre("a, b", "", "c"));
  EXPECT_THAT(shown_column(attributes_in("a.txt", "colour\nred\nblue\nred\n\n"), "colour"),
              ElementsAre("red", "blue", "red"));
  EXPECT_THAT(shown_column(attributes_in("year.json", "[1990, null, 1992]"), "year"), ElementsAre("1990", "", "1992"));
  EXPECT_THAT(
      shown_column(attributes_in("x/w.npy", npy_header("<f4", "3,") + numbers_as("<f4", {{0.1F, NAN, 3}})), "w"),
      ElementsAre("0.1", "", "3"));
  EXPECT_THAT(shown_column(attributes_in("w.npy", npy_header("|S1", "3,") + "abc"), "w"), ElementsAre("a", "b", "c"));
  EXPECT_THAT(shown_column(attributes_in("w.npy", npy_of({{1, 2}, {3, 4}, {5, 6}}, "<i8", true)), "column_2"),
              ElementsAre("2", "4", "6"));
}

TEST(AttributeFiles, OfAnotherLengthAreRefusedUnlessTheVectorsWereLimited) {
  for (const char* text : {"a,b\n1,2\n3,4\n", "a,b\n1,2\n3,4\n5,6\n7,8\n"}) {
    EXPECT_THAT(refusal_of([&] { return attributes_in("a.csv", text); }), HasSubstr("but base.fbin has 3")) << text;
  }
  EXPECT_THAT(shown_column(attributes_in("a.csv", "a,b\n1,2\n3,4\n5,6\n", 2, true), "b"), ElementsAre("2", "4"));
  EXPECT_THAT(refusal_of([&] { return attributes_in("a.csv", "a,b\n1,2\n3,4,5\n6,7\n"); }),
              HasSubstr("line 3: 3 cells"));
}

TEST(AttributeFiles, MeetAnIndexByTheirColumnOfIdsOrElseByTheirRows) {
  const Attributes table = attributes_in("a.csv", "id,kind\n70,a\n90,b\n80,c\n");
  std::vector<std::string> warnings;
  const auto kinds = [&](std::vector<std::int64_t> ids, bool match = true) {
    const Dataset elements{.vectors = Matrix(2, 1), .ids = std::move(ids)};
    return shown_column(attributes_by_id(table, elements, match, "a.csv", warnings), "kind");
  };
  EXPECT_THAT(kinds({80, 70}), ElementsAre("c", "a"));
  EXPECT_THAT(kinds({2, 1}, false), ElementsAre("c", "b"));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(kinds({}), ElementsAre("a", "b"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("lacks 0")));
  EXPECT_THAT(refusal_of([&] { return kinds({70, 75}); }), HasSubstr("no row for the id 75"));
}

TEST(Attributes, FollowRowsThatAreSkippedHeldOutOrSavedInAnIndex) {
  const ScratchFolder folder;
  std::string vectors = "own,embedding\nnone,\n";
  std::string table = "twice\n0\n";
  for (int row = 1; row < 40; ++row) {
    vectors += fmt::format("r{0},[{0} 1]\n", row);
    table += fmt::format("{}\n", 2 * row);
  }
  const std::string data = folder.write("a.csv", vectors);
  const std::string attributes = folder.write("b.csv", table);
  const Source source = read_source({.data = data, .attributes = attributes, .skip_bad_rows = true}, {});
  ASSERT_EQ(run_nearwalk({"build", "--data", data, "--skip-bad-rows", "-o", folder.path("a.nw")}).status, 0);
  const Source saved = read_index({.attributes = attributes, .index = folder.path("a.nw")}, {});
  for (const Dataset* rows : {source.points.get(), source.own_queries.get(), saved.points.get()}) {
    ASSERT_EQ(rows->attributes.rows(), rows->size());
    for (NodeId node = 0; node < rows->size(); ++node)
      EXPECT_EQ(rows->attributes.find("twice")->number(node), 2 * (*rows)[node][0]);
  }
  EXPECT_EQ(source.points->attributes.find("own")->text(5), fmt::format("r{}", source.points->id(5)));
  EXPECT_THAT(run_nearwalk({"info", data, "--skip-bad-rows", "--attributes", attributes}).out,
              HasSubstr(R"({"name":"twice","type":"number","nulls":0})"));
}

}  // namespace
}  // namespace nearwalk::test
