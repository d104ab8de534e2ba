#include "tests/core/io/fixture_table.h"

namespace nearwalk::test {
namespace {

const Rows two_json_rows = {{0.5, -1.5, 2}, {2.25, 3, 4}};

/// With the two rows' numbers in place of @0 and @1.
std::string with_rows(std::string text) {
  for (const auto& [mark, numbers] : Members{{"@0", "[0.5, -1.5, 2]"}, {"@1", "[2.25, 3, 4.0]"}}) {
    for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark)) text.replace(at, 2, numbers);
  }
  return text;
}

TEST(Json, IsReadInEachOfPandasOrients) {
  for (const std::string& path : reader_fixtures("json")) {
    SCOPED_TRACE(path);
    const VectorFile file = expect_fixture_vectors(path);
    if (!path.ends_with("values.json")) expect_fixture_columns(file.attributes, 12);
  }
}

TEST(Json, IsReadAsServicesAndStoresWriteIt) {
  struct Case {
    const char* text;
    const char* field;
    const char* attribute;  ///< Its values are a and b.
  };
  for (
      const auto& [text, field, attribute] : std::vector<Case>{
          {R"({"object": "list", "data": [{"embedding": @0, "t": "a"}, {"t": "b", "embedding": @1}], "usage": {"n": 2}})",
           "data.embedding", "t"},
          {R"({"texts": ["a", "b"], "embeddings": {"float": [@0, @1]}, "id": "x"})", "embeddings.float", "texts"},
          {R"({"ids": [1, 2], "embeddings": [@0, @1], "data": null, "metadatas": [{"k": "a"}, {"k": "b"}]})",
           "embeddings", "metadatas.k"},
          {R"({"x": [7, 8], "name": ["a", "b"], "v": [@0, @1]})", "v", "name"},
          {R"({"result": {"points": [{"payload": {"k": "a"}, "vector": @0}, {"payload": {"k": "b"}, "vector": @1}]}})",
           "result.points.vector", "payload.k"},
          {R"({"hits": {"hits": [{"_id": "a", "sort": [1], "_source": {"textVector": @0}}, {"_id": "b", "sort": [2], "_source": {"textVector": @1}}]}})",
           "hits.hits._source.textVector", "_id"},
          {R"({"vectors": {"a": {"values": @0, "sparse_values": {"values": [1]}}, "b": {"values": @1}}})",
           "vectors.values", "key"},
          {R"({"embedding_dict": {"p": @0, "q": @1}, "source": {"q": "b", "p": "a"}})", "embedding_dict", "source"},
          {R"({"p": {"vector": @0, "text": "a"}, "q": {"vector": @1, "text": "b"}})", "vector", "text"},
          {R"({"a": @0, "b": @1})", "", "key"},
          {R"([{"t": "a", "embedding": "@0"}, {"t": "b", "embedding": "@1"}])", "embedding", "t"},
          {R"({"data": [{"t": "a", "embedding": "AAAAPwAAwL8AAABA"}, {"t": "b", "embedding": "AAAQQAAAQEAAAIBA"}]})",
           "data.embedding", "t"},
          {"{\"t\": \"a\", \"body\": {\"data\": [{\"embedding\": @0}]}}\n{\"t\": \"b\", \"body\": {\"data\": "
           "[{\"embedding\": @1}]}}",
           "body.data.embedding", "t"},
          {R"({"x": [0.5, 2.25], "y": [-1.5, 3], "z": [2, 4], "name": ["a", "b"]})", "", "name"},
      }) {
    SCOPED_TRACE(text);
    const VectorFile file = read_bytes("a.json", with_rows(text));
    EXPECT_EQ(rows_of(file.data), two_json_rows);
    EXPECT_EQ(file.field, field);
    EXPECT_THAT(shown_column(file.attributes, attribute), ElementsAre("a", "b"));
  }
}

TEST(Json, ResponsesOnSeveralLinesAreJoined) {
  const VectorFile file = read_bytes("a.jsonl", with_rows("{\"embeddings\": [@0, @1]}\n{\"embeddings\": [@0]}\n"));
  EXPECT_EQ(rows_of(file.data), (Rows{two_json_rows[0], two_json_rows[1], two_json_rows[0]}));
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("several vectors")));
}

TEST(Json, AGridOfNumberedKeysSaysWhichWayItWasRead) {
  const std::string grid = R"({"0": {"0": 1, "1": 2}, "1": {"0": 3, "1": 4}})";
  EXPECT_EQ(rows_in("a.json", grid), (Rows{{1, 3}, {2, 4}}));
  EXPECT_THAT(read_bytes("a.json", grid).warnings, ElementsAre(HasSubstr("--field index")));
  EXPECT_EQ(rows_in("a.json", grid, {.field = "index"}), (Rows{{1, 2}, {3, 4}}));
  EXPECT_THAT(refusal("a.json", R"({"king": {"0": 1, "1": 2}, "queen": {"0": 3, "1": 4}})"),
              HasSubstr("--field columns"));
  EXPECT_EQ(rows_in("a.json", R"({"a": [1, 2], "b": [3, 4]})", {.field = "columns"}), (Rows{{1, 3}, {2, 4}}));
}

TEST(Json, OtherNumbersNeverStandInForVectors) {
  EXPECT_THAT(refusal("a.json", R"([{"price": 1.5, "stars": 4}])"), HasSubstr("--columns"));
  EXPECT_EQ(rows_in("a.json", R"([{"price": 1.5, "stars": 4}])", {.columns = "stars,price"}), (Rows{{4, 1.5}}));
  EXPECT_THAT(refusal("a.json", R"([{"x": 1, "y": 2, "embedding": null}])"), HasSubstr("no array"));
  EXPECT_THAT(refusal("a.json", R"({"ids": [1, 2, 3], "embeddings": null})"),
              HasSubstr("\"embeddings\" holds no vector"));
  EXPECT_THAT(refusal("a.json", R"([{"x": 1, "y": 2, "embedding": "[1 ... 9]"}])"), HasSubstr("left out"));
  const std::string two = with_rows(R"({"a": {"0": @0, "1": @1}, "b": {"0": @1, "1": @0}})");
  EXPECT_THAT(refusal("a.json", two), HasSubstr("--field"));
  EXPECT_EQ(rows_in("a.json", two, {.field = "a"}), two_json_rows);
}

TEST(Json, AFaultDeepInAFileIsNamedByItsLine) {
  EXPECT_THAT(refusal("a.json", "{\"data\": [\n{\"v\": [1,\n2]},\n{\"v\": [1]}]}"), HasSubstr("line 4: 1 numbers"));
  EXPECT_THAT(refusal("a.json", "{\"v\": [\n[1, 2],\nnull]}"), HasSubstr("line 3 (row 1"));
}

TEST(Json, IdsOf64BitsKeepTheirDigits) {
  const VectorFile file = read_bytes("a.json", with_rows(R"({"ids": [7, 9007199254740993], "v": [@0, @1]})"));
  EXPECT_THAT(file.data.labels, ElementsAre("7", "9007199254740993"));
  EXPECT_THAT(read_bytes("a.json", "[[9007199254740993]]", {.role = FileRole::truth}).integers,
              ElementsAre(9007199254740993));
}

}  // namespace
}  // namespace nearwalk::test
