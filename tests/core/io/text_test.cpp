#include "core/io/labels.h"
#include "tests/core/io/reading.h"

namespace nearwalk::test {
namespace {

const Rows clean_table = {{0.5, -1.5}, {2.25, 3}};

TEST(Tables, AsPeopleSaveThemGiveTheCleanRows) {
  for (const char* text : {
           "0.5,-1.5\n2.25,3",
           "\ufeff0.5,-1.5\r\n2.25,3\r\n",
           "0.5,-1.5\r2.25,3\r",
           "0,5;-1,5\n2,25;3\n",
           "0,5\t-1,5\n2,25\t3\n",
           "0,5 -1,5\n2,25 3\n",
           "\"0,5\",\"-1,5\"\n\"2,25\",3\n",
           "0.5|-1.5\n2.25|3\n",
           "  0.5   -1.5 \n 2.25 3\n",
           "0.5, -1.5,\n2.25, 3,\n",
           "+5e-1,\u22121.5\n2.25,\u00a03.\n",
           "\"0.5\",\"-1.5\"\n\"2.25\",\"3\"\n",
           "\n\n0.5,-1.5\n,\n\n2.25,3\n\n",
           "x,y\n0.5,-1.5\n2.25,3\n",
           "x,y\n0.5,-1.5\nx,y\n2.25,3\n",
           "x,y\nmm,mm\n0.5,-1.5\n2.25,3\n",
           "sep=;\nx;y\n0,5;-1,5\n2,25;3\n",
           "Embeddings of 2024\n0.5,-1.5\n2.25,3\n",
           "My points,\n,\nx,y\n0.5,-1.5\n2.25,3\n",
           "# x y\n0.5 -1.5\n# 9 9\n2.25 3\n",
           ",0,1\n0,0.5,-1.5\n1,2.25,3.0\n",
           ",x,y\n7,0.5,-1.5\n3,2.25,3.0\n",
           "Unnamed: 0,x,y\n0,0.5,-1.5\n1,2.25,3.0\n",
           "id,0,1\n7,0.5,-1.5\n3,2.25,3.0\n",
           "0,1\n0.5,-1.5\n2.25,3.0\n",
           "x,y,label\n0.5,-1.5,1\n2.25,3,0\n",
           "\"x\" \"y\"\n\"1\" 0.5 -1.5\n\"2\" 2.25 3\n",
           "n,text,embedding\n1,\"a, b\",\"[0.5, -1.5]\"\n2,c,\"[2.25, 3]\"\n",
           "a\t0.5 -1.5\nb\t2.25 3\n",
       }) {
    std::string message = refusal("a.csv", text);
    ASSERT_EQ(message, "(accepted)") << text;
    EXPECT_EQ(rows_in("a.csv", text), clean_table) << text;
  }
}

TEST(Tables, AreReadInEveryUnicodeEncodingMarkedOrNot) {
  for (const auto& [mark, descr] : std::vector<std::pair<float, const char*>>{
           {0xfeff, "<u2"}, {0xfeff, ">u2"}, {0xfeff, "<u4"}, {0xfeff, ">u4"}, {'\n', "<u2"}, {'\n', ">u2"}}) {
    std::vector<float> codes = {mark};
    for (const char c : std::string_view("0.5\t-1.5\t?\r\n2.25\t3\tb\r\n")) codes.push_back(c == '?' ? 0x3b1 : c);
    const VectorFile file = read_bytes("a.txt", numbers_as(descr, {codes}));
    EXPECT_EQ(rows_of(file.data), clean_table) << descr;
    EXPECT_THAT(file.data.labels, ElementsAre("α", "b")) << descr;
  }
}

TEST(Tables, ALegacyEncodingIsAskedForAndNotGuessed) {
  EXPECT_THAT(read_bytes("a.csv", "caf\xe9,0.5,1\n").warnings, ElementsAre(HasSubstr("--encoding")));
  EXPECT_THAT(read_bytes("a.csv", "caf\xe9,0.5,1\n", {.encoding = "windows-1252"}).data.labels, ElementsAre("café"));
  EXPECT_THAT(refusal("a.csv", "1,2\n", {.encoding = "runes"}), HasSubstr("--encoding runes"));
}

TEST(Tables, RowsThatEndInAWordHaveTwoCoordinatesAndALabel) {
  const VectorFile file = read_bytes("a.tsv", "0.5\t1.5\tleft\n2.5\t3.5\t\"\n4.5\t5.5\titem 7\n");
  EXPECT_EQ(rows_of(file.data), (Rows{{0.5, 1.5}, {2.5, 3.5}, {4.5, 5.5}}));
  EXPECT_THAT(file.data.labels, ElementsAre("left", "\"", "item 7"));
  EXPECT_THAT(read_bytes("a.txt", "0.5 1.5 far left\n2 3 up\n").data.labels, ElementsAre("far left", "up"));
}

TEST(Tables, LabelsStayAsTheyWereWritten) {
  const VectorFile file = read_bytes("a.csv", "\"a,\"\"b\"\"\nc\",1,2\n=1+1,3,4\n<b>&,5,6\n#tag,7,8\n1990,9,9\n");
  EXPECT_THAT(file.data.labels, ElementsAre("a,\"b\"\nc", "=1+1", "<b>&", "#tag", "1990"));
}

TEST(Tables, FlagsOverrideWhatIsGuessed) {
  const std::string text = "id,x,y,z-score\n7,0.5,-1.5,9\n8,2.25,3,9\n";
  for (const char* columns : {"2-3", "x,y", "2,y", "x-y"}) {
    EXPECT_EQ(rows_in("a.csv", text, {.columns = columns}), clean_table) << columns;
  }
  EXPECT_EQ(rows_in("a.csv", text, {.columns = "z-score,1"}), (Rows{{9, 7}, {9, 8}}));
  EXPECT_EQ(rows_in("a.csv", text, {.columns = "3-"}), (Rows{{-1.5, 9}, {3, 9}}));
  EXPECT_THAT(refusal("a.csv", text, {.columns = "2-9"}), HasSubstr("1 to 4"));
  EXPECT_EQ(rows_in("a.csv", "1990,2000\n0.5,-1.5\n2.25,3\n", {.header = HeaderChoice::yes}), clean_table);
  EXPECT_EQ(rows_in("a.csv", "0,1\n0.5,1.5\n", {.header = HeaderChoice::no}), (Rows{{0, 1}, {0.5, 1.5}}));
  EXPECT_EQ(rows_in("a.csv", "1,5\n2,5\n", {.decimal = DecimalChoice::comma}), (Rows{{1.5}, {2.5}}));
}

TEST(Tables, WhatIsAmbiguousIsSaid) {
  EXPECT_THAT(refusal("a.tsv", "1,234\t5\n"), AllOf(HasSubstr("1,234"), HasSubstr("--decimal")));
  EXPECT_EQ(rows_in("a.tsv", "1,234\t5\n", {.decimal = DecimalChoice::point}), (Rows{{1234, 5}}));
  EXPECT_EQ(rows_in("a.tsv", "1,234\t5\n", {.decimal = DecimalChoice::comma}), (Rows{{1.234F, 5}}));
  EXPECT_EQ(rows_in("a.csv", "1.234,5;1 000,25\n"), (Rows{{1234.5, 1000.25}}));
  EXPECT_THAT(read_bytes("a.csv", "0,1,2\n3,4,5\n").warnings, ElementsAre(HasSubstr("--header yes")));

  EXPECT_THAT(read_bytes("a.csv", "1,2\n3,4\n5,7\n9,13\n").warnings, ElementsAre(HasSubstr("totals")));

  EXPECT_THAT(read_bytes("a.csv", "#1,5,6\na,3,4\n").warnings, ElementsAre(HasSubstr("line 1: passed over")));

  const VectorFile indexed = read_bytes("a.csv", "0,0.5,1.5\n1,2.5,3.5\n2,4.5,5.5\n");
  EXPECT_EQ(indexed.dim, 2U);
  EXPECT_THAT(indexed.warnings, Contains(HasSubstr("--columns 1-3")));
}

TEST(Tables, DamageIsRefusedWithItsLine) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"1,2,3\n4,5\n6,7,8\n", "line 2: 2 cells"},
           {"1,2\n4,5,6\n6,7,8\n", "line 1: 2 cells"},
           {"1,2\n3,4,5\n6,7\n", "line 2: 3 cells"},
           {"1,2,3\n4,x,6\n", "line 2: column 2 has \"x\""},
           {"1,x,3\n4,5,6\n7,8,9\n", "line 1: it has both words and numbers"},
           {"1,2,3\n#DIV/0!,5,6\n7,8,9\n", "line 2: column 1"},
           {"a,1,2\n#tag,3\nb,5,6\n", "line 2: 2 cells"},
           {"1\t2\n\t#x\n3\t4\n", "line 2: column 2"},
           {"1,2,3\n4,,6\n", "line 2 (row 1"},
           {"1,5%\n2,6%\n", "line 1: column 2 has \"5%\""},
           {"1.5;2.5\n3.5;4,5\n", "line 2: column 2"},
           {"a,1,2\n\"b,3,4\nc,5,6\n", "opened on line 2"},
           {"v\n\"[1 2 ... 9]\"\n", "part left out"},
           {"x,y\n", "no row of numbers"},
       }) {
    EXPECT_THAT(refusal("a.csv", text), HasSubstr(message)) << text;
  }
  EXPECT_THAT(refusal("a.csv", "1,2\n" + std::string(17 << 20, '1')), HasSubstr("line 2: longer than"));
}

TEST(WordVectors, ATokenMayHaveSpacesOrBeANumberOrAQuote) {
  const VectorFile file = read_bytes("a.txt",
                                     "the 1.5 2.5\n. . . 0.1 0.2\n\" 1.5 2.5\n1990 1.5 2.5\n# 1.5 2.5\n"
                                     "nan 1.5 2.5\n, 1.5 2.5\n; 1.5 2.5\nwindows 7 1.5 2.5\n\u00a0 1.5 2.5\n");
  EXPECT_THAT(file.data.labels, ElementsAre("the", ". . .", "\"", "1990", "#", "nan", ",", ";", "windows 7", "\u00a0"));
  EXPECT_THAT(rows_of(file.data)[1], ElementsAre(0.1F, 0.2F));
  for (const std::string word : {". . .", ",", "\"", "[", "{", "[CLS]", "a,b"}) {
    const VectorFile alone = read_bytes("a.txt", word + " 0.1 0.2\n");
    EXPECT_THAT(alone.data.labels, ElementsAre(word));
    EXPECT_EQ(rows_of(alone.data), (Rows{{0.1F, 0.2F}}));
  }
}

TEST(WordVectors, ARowOfAnotherLengthIsRefused) {
  EXPECT_THAT(refusal("a.txt", "a 0.1 0.2\nb 0.1\nc 0.1 0.2\n"), HasSubstr("line 2: 1 numbers"));
  EXPECT_THAT(refusal("a.txt", "a 0.1 0.2\nb 0.1 0.2 0.3\nc 0.1 0.2\n"), HasSubstr("line 2: more numbers"));
  EXPECT_THAT(refusal("a.vec", "3 2\nking 0.125 0.25\nqueen 0.125 0.25\n"), HasSubstr("first line says 3"));
  EXPECT_THAT(read_bytes("a.emb", "2 2\n17 0.1 0.2\n4 0.3 0.4\n").data.labels, ElementsAre("17", "4"));
}

TEST(JsonLines, FindTheArrayAndTheLabelInAnyOrder) {
  const std::string text =
      R"({"tokens": [1, 2, 3], "text": "caf\u00e9 \ud834\udd1e\n", "out": {"embedding": [0.5, -15e-1]}}

{"out": {"embedding": [2.25, 3]}, "text": "b", "tokens": [4, 5, 6]})";
  const VectorFile file = read_bytes("a.jsonl", text);
  EXPECT_EQ(rows_of(file.data), clean_table);
  EXPECT_THAT(file.data.labels, ElementsAre("café 𝄞\n", "b"));
  EXPECT_EQ(rows_in("a.jsonl", text, {.field = "tokens"}), (Rows{{1, 2, 3}, {4, 5, 6}}));
}

TEST(JsonLines, FaultsAreRefusedWithTheirLine) {
  EXPECT_THAT(refusal("a.jsonl", R"({"a": [1], "b": [2]})"), HasSubstr("--field"));
  EXPECT_THAT(refusal("a.jsonl", "{\"v\": [1, 2]}\n{\"v\": [1]}"), HasSubstr("line 2: 1 numbers"));
  EXPECT_THAT(refusal("a.jsonl", "{\"v\": [1, 2]}\n{\"w\": [1, 2]}"),
              HasSubstr("line 2 (row 1 from 0): it has no vector"));
  EXPECT_THAT(refusal("a.jsonl", "{\"v\": [1, 2]}\n{\"v\": [1, NaN]}"), HasSubstr("--skip-bad-rows"));
  EXPECT_THAT(refusal("a.jsonl", R"({"v": [[1, 2], [3, 4]]} {"v": [[5, 6]]})"), HasSubstr("2 vectors"));
  EXPECT_THAT(refusal("a.jsonl", "{\"v\": " + std::string(100000, '[')), HasSubstr("64 deep"));
}

std::vector<std::string> two_labels_in(const std::string& name, const std::string& bytes, bool more = false) {
  ByteInput input = ByteInput::unpacked({name, memory_stream(bytes)});
  std::vector<std::string> warnings;
  return read_labels(input, {2, more, "vectors.tsv"}, "", warnings);
}

TEST(Labels, ComeFromLinesTablesAndArrays) {
  EXPECT_THAT(two_labels_in("a.txt", "\ufeffa, b\r\n\"c\r\n\r\n"), ElementsAre("a, b", "\"c"));
  EXPECT_THAT(two_labels_in("a.txt", "\nb\n"), ElementsAre("", "b"));
  EXPECT_THAT(two_labels_in("a.txt", "label\nword\n"), ElementsAre("label", "word"));
  EXPECT_THAT(two_labels_in("metadata.tsv", "Word\tCount\nking\t5\n1990\t4\n"), ElementsAre("king", "1990"));
  EXPECT_THAT(two_labels_in("metadata.tsv", "Pokémon\tKind\nA\tB\nC\tD\nE\tF\n", true), ElementsAre("A", "C"));
  EXPECT_THAT(two_labels_in("a.csv", ",path,label\n0,a,7\n1,b,8\n"), ElementsAre("7", "8"));
  EXPECT_THAT(two_labels_in("a.csv", "label\n\"a, b\"\nc\n"), ElementsAre("a, b", "c"));
  EXPECT_THAT(two_labels_in("a.npy", npy_header("<i8", "2,") + bytes_of(-1LL) + bytes_of((1LL << 60) + 1)),
              ElementsAre("-1", "1152921504606846977"));
  EXPECT_THAT(two_labels_in("a", std::string("\0\0\x08\x01\0\0\0\x02\x09\0", 10)), ElementsAre("9", "0"));
}

TEST(Labels, OfAnotherCountAreRefused) {
  for (const char* text : {"a\n", "a\nb\nc\n", "a\nb\nc\nd\n", ""}) {
    EXPECT_THAT(refusal_of([&] { return two_labels_in("a.txt", text); }), HasSubstr("vectors.tsv has 2 rows")) << text;
  }
}

}  // namespace
}  // namespace nearwalk::test
