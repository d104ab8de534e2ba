#include "core/io/attribute_file.h"
#include "core/io/sealed_file.h"
#include "core/space/random.h"
#include "tests/core/io/fixture_table.h"

namespace nearwalk::test {
namespace {

std::string fixture_bytes(const std::string& name) { return contents_of(reader_fixture(name)); }

TEST(Containers, GiveTheTableThatTheirLibrariesWrote) {
  for (const char* format : {"parquet", "arrow"}) {
    for (const std::string& path : reader_fixtures(format)) {
      SCOPED_TRACE(path);
      const VectorFile file = expect_fixture_vectors(path);
      EXPECT_EQ(file.format, format);
      if (path.find("/types") != std::string::npos) continue;
      expect_fixture_columns(file.attributes, file.rows);
      std::vector<std::string> warnings;
      expect_fixture_columns(read_attributes(path, {file.rows, false, "points"}, "", warnings), file.rows);
    }
  }
}

TEST(Containers, KeepColumnsOfEveryPlainType) {
  for (const char* name : {"parquet/types.parquet", "parquet/types_of_spark.parquet", "arrow/types.arrow"}) {
    const VectorFile file = read_vector_file(reader_fixture(name));
    EXPECT_EQ(file.field, "out.embedding");
    std::vector<std::string> first;
    std::vector<std::string> last;
    for (const Attribute& column : file.attributes.columns()) {
      first.push_back(column.name() + "=" + column.shown(1));
      last.push_back(column.shown(10));
    }
    EXPECT_THAT(first, ElementsAre("even=false", "small=-4", "unsigned=4000000001", "big=9223372036854775809",
                                   "tenth=0.1", "price=-0.25", "day=2020-02-29", "moment=2020-02-29 12:30:15",
                                   "genre=café", "long=doc 1", "out.year=2001"))
        << name;
    EXPECT_THAT(last, ElementsAre("true", "5", "4000000010", "9223372036854775818", "1", "2", "2020-03-09",
                                  "2020-03-09 12:30:15", "café", "doc 10", "2010"))
        << name;
  }
}

TEST(Containers, AreKnownByTheirContentAndWhenPacked) {
  for (const char* name :
       {"parquet/snappy.parquet", "arrow/file.arrow", "arrow/stream.arrows", "safetensors/f16.safetensors"}) {
    EXPECT_EQ(rows_in("download", fixture_bytes(name)), fixture_rows()) << name;
    EXPECT_EQ(rows_in("download.gz", gzipped(fixture_bytes(name))), fixture_rows()) << name;
    EXPECT_EQ(rows_in("a.zip", zip_of({{"a", fixture_bytes(name)}})), fixture_rows()) << name;
  }
}

TEST(Containers, FlagsPickColumns) {
  const std::string two = fixture_bytes("parquet/refused/two_vectors.parquet");
  EXPECT_THAT(refusal("a.parquet", two), AllOf(HasSubstr(R"("a" and "b")"), HasSubstr("--field")));
  EXPECT_EQ(rows_in("a.parquet", two, {.field = "b"}), (Rows{{3, 4}}));
  EXPECT_EQ(rows_in("a.parquet", fixture_bytes("parquet/wide.parquet"), {.limit = 1, .columns = "id,e1"}),
            (Rows{{100, -4.75}}));
  EXPECT_THAT(read_bytes("a.parquet", fixture_bytes("parquet/none.parquet"), {.role = FileRole::labels}).data.labels,
              Contains("doc 11"));
}

TEST(Containers, ThatHoldNoPlainVectorsAreRefusedWithThePlace) {
  for (const auto& [name, message] :
       Members{{"parquet/refused/ragged.parquet", R"(row 2 (counted from 0): column "embedding" has 1 numbers)"},
               {"arrow/refused/ragged.arrow", R"(row 2 (counted from 0): column "embedding" has 1 numbers)"},
               {"parquet/refused/null_number.parquet", "row 1 (counted from 0): coordinate 2 of 2"},
               {"arrow/refused/null_number.arrow", "row 1 (counted from 0): coordinate 2 of 2"},
               {"parquet/refused/tokens.parquet", "lists of lists"},
               {"parquet/refused/blobs.parquet", "other than numbers"},
               {"safetensors/refused/f8.safetensors", "F8_E5M2"}}) {
    EXPECT_THAT(refusal_of([&, &name = name] { return read_vector_file(reader_fixture(name)); }), HasSubstr(message));
  }
  EXPECT_THAT(refusal("a.feather", std::string("FEA1\0\0\0\0", 8)), HasSubstr("Feather 1"));
}

TEST(Parquet, AChangedNumberFailsItsPagesChecksum) {
  std::string file = fixture_bytes("parquet/nulls_pages_2.parquet");
  file[file.find(bytes_of(fixture_rows(300)[100][0])) + 2] ^= 1;
  EXPECT_THAT(refusal("a.parquet", file, {.skip_bad_rows = true}),
              AllOf(HasSubstr(R"(row group 0, column "embedding", page at byte)"), HasSubstr("checksum")));
}

TEST(Safetensors, OfEachFloatHaveTheirOtherTensorsAsAttributes) {
  for (const std::string& path : reader_fixtures("safetensors")) {
    SCOPED_TRACE(path);
    EXPECT_EQ(shown_column(expect_fixture_vectors(path).attributes, "id").back(), "111");
  }
}

TEST(Containers, CutOrWithAByteChangedAreReadOrRefused) {
  Random random(1, Purpose::sample, 0);
  for (const std::string name :
       {"parquet/none.parquet", "parquet/delta.parquet", "arrow/types.arrow", "arrow/lz4.feather",
        "safetensors/f32.safetensors", "pickle/protocol_4.pkl", "pickle/columns.pt", "pickle/old.pt"}) {
    const std::string whole = fixture_bytes(name);
    for (int trial = 0; trial < 60; ++trial) {
      std::string damaged = whole;
      const std::size_t at = random.below(whole.size());
      damaged[at] = static_cast<char>(random.below(256));
      EXPECT_THAT(refusal(name, damaged), testing::AnyOf("(accepted)", HasSubstr(name))) << "changed at " << at;
      EXPECT_THAT(refusal(name, whole.substr(0, at)), HasSubstr(name)) << "cut at " << at;
    }
  }
}

class ShardFolder : public testing::Test {
 protected:
  void put(const std::string& name, const std::string& bytes) const {
    std::filesystem::create_directories(std::filesystem::path(folder_.path(name)).parent_path());
    folder_.write(name, bytes);
  }
  [[nodiscard]] VectorFile read(const ReadOptions& options = {}) const {
    return read_vector_file(folder_.path(), options);
  }

  ScratchFolder folder_;
};

TEST_F(ShardFolder, IsReadInTheOrderOfItsNumbersWithIdsThatRunOn) {
  put("emb_10.npy", npy_of({{5, 5}}));
  put("emb_2.npy", npy_of({{NAN, 3}, {4, 4}}));
  put("emb_1.npy", npy_of({{1, 1}, {2, 2}}));
  for (const char* other : {"_SUCCESS", ".emb_1.npy", "README.md", "notes.txt", ".cache/emb_0.npy"}) put(other, "x");
  EXPECT_THAT(refusal_of([&] { return read(); }), HasSubstr("emb_2.npy, row 0"));
  const VectorFile file = read({.skip_bad_rows = true});
  EXPECT_EQ(rows_of(file.data), (Rows{{1, 1}, {2, 2}, {4, 4}, {5, 5}}));
  EXPECT_THAT(file.data.ids, ElementsAre(0, 1, 3, 4));
  for (const std::size_t limit : {1, 2, 4, 5}) {
    EXPECT_EQ(read({.limit = limit, .skip_bad_rows = true}).rows, limit);
    EXPECT_EQ(read({.limit = limit, .skip_bad_rows = true}).limited, limit < 5);
  }
  put("emb_3.npy", npy_of({{1, 2, 3}}));
  EXPECT_THAT(refusal_of([&] { return read({.skip_bad_rows = true}); }),
              HasSubstr("emb_3.npy: it has 3 numbers a row"));
}

TEST_F(ShardFolder, JoinsAttributesAndKeepsSplitsApart) {
  put("data/year=2024/train-00000-of-00004.parquet", fixture_bytes("parquet/snappy.parquet"));
  put("data/year=2025/train-00001-of-00004.parquet", fixture_bytes("parquet/zstd.parquet"));
  put("data/year=2025/train-00002-of-00004.parquet", fixture_bytes("parquet/refused/no_rows.parquet"));
  put("data/test-00000-of-00001.parquet", fixture_bytes("parquet/delta.parquet"));
  const VectorFile train = read();
  ASSERT_EQ(train.rows, 24U);
  EXPECT_EQ(train.data.label(13), "doc 1");
  EXPECT_EQ(shown_column(train.attributes, "score")[13], "0.1");
  EXPECT_EQ(train.attributes.find("year")->number(12), 2025);
  EXPECT_THAT(train.warnings, ElementsAre(HasSubstr("3 of its 4 files"), HasSubstr("3 of the 4 shards")));
  EXPECT_EQ(read({.role = FileRole::queries}).rows, 300U);
  EXPECT_EQ(read({.field = "test"}).rows, 300U);
  EXPECT_EQ(read({.field = "embedding"}).rows, 24U);
  std::vector<std::string> warnings;
  EXPECT_EQ(shown_column(read_attributes(folder_.path(), {24, false, "points"}, "", warnings), "id")[23], "111");
}

TEST_F(ShardFolder, HasAChecksumThatFollowsItsFiles) {
  put("a/0.csv", "1,2\n");
  const std::string before = file_checksum(folder_.path());
  put(".hidden", "x");
  EXPECT_EQ(file_checksum(folder_.path()), before);
  put("a/0.csv", "1,3\n");
  EXPECT_NE(file_checksum(folder_.path()), before);
}

}  // namespace
}  // namespace nearwalk::test
