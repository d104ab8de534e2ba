#include <algorithm>
#include <cmath>

#include "core/io/format.h"
#include "core/io/words.h"
#include "core/space/random.h"
#include "tests/core/io/reading.h"

namespace nearwalk::test {
namespace {

Rows seeded_rows(const SampleFormat& format, int seed, std::size_t count, std::size_t dim) {
  Random random(seed, Purpose::sample, 0);
  Rows rows(count, std::vector<float>(dim));
  for (std::vector<float>& row : rows) {
    for (float& value : row) {
      const double scale = std::pow(10.0, static_cast<double>(random.below(17)) - 8);
      value = static_cast<float>(format.bytes_only ? static_cast<double>(random.below(128)) : random.normal() * scale);
    }
  }
  return rows;
}

class EveryFormat : public testing::TestWithParam<SampleFormat> {};

TEST_P(EveryFormat, GivesBackEveryBitThatWasWritten) {
  const SampleFormat& format = GetParam();
  for (int seed = 1; seed <= 20; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    const Rows rows = seeded_rows(format, seed, 1 + seed * 7 % 11, 2 + seed * 5 % 37);
    const VectorFile file = read_bytes(format.name, format.write(rows));
    ASSERT_EQ(rows_of(file.data), rows);
    ASSERT_EQ(file.format, format.format);
    ASSERT_FALSE(file.limited);
  }
}

TEST_P(EveryFormat, IsKnownByItsContentAloneAndWhenGzipped) {
  const SampleFormat& format = GetParam();
  const Rows rows = seeded_rows(format, 1, 9, 5);
  if (format.format == "u8bin" || format.format == "i8bin") {
    EXPECT_THAT(refusal("download", format.write(rows)), HasSubstr("--format i8bin"));
  } else if (format.format == "f16bin") {
    EXPECT_THAT(refusal("download", format.write(rows)), HasSubstr("--format f16bin"));
  } else {
    EXPECT_EQ(rows_in("download", format.write(rows)), rows);
  }
  if (format.name.ends_with(".gz")) return;
  EXPECT_EQ(rows_in(format.name + ".gz", gzipped(format.write(rows))), rows);
}

TEST_P(EveryFormat, GivesItsFirstRowsUnderALimit) {
  const SampleFormat& format = GetParam();
  const Rows rows = seeded_rows(format, 2, 6, 4);
  for (const std::size_t limit : {1, 5, 6, 7}) {
    const VectorFile file = read_bytes(format.name, format.write(rows), {.limit = limit});
    EXPECT_EQ(rows_of(file.data), Rows(rows.begin(), rows.begin() + std::min<std::size_t>(limit, 6)));
    EXPECT_EQ(file.limited, limit < 6);
  }
}

TEST_P(EveryFormat, RefusesOrSkipsRowsThatAreNotFinite) {
  const SampleFormat& format = GetParam();
  if (format.bytes_only) return;
  Rows rows = seeded_rows(format, 3, 6, 5);
  rows[2][4] = NAN;
  rows[4][0] = -INFINITY;
  EXPECT_THAT(refusal(format.name, format.write(rows)), AllOf(HasSubstr("row 2 "), HasSubstr("--skip-bad-rows")));
  const VectorFile file = read_bytes(format.name, format.write(rows), {.skip_bad_rows = true});
  EXPECT_EQ(rows_of(file.data), (Rows{rows[0], rows[1], rows[3], rows[5]}));
  EXPECT_THAT(file.data.ids, ElementsAre(0, 1, 3, 5));
  EXPECT_THAT(file.warnings, Contains(HasSubstr("2 of 6 rows")));
  if (format.format == "glove") {
    EXPECT_THAT(file.data.labels, ElementsAre("w0", "w1", "w3", "w5"));
  }
}

// Text that is cut within its last number is still a file, so that one number may differ; nothing else may.
TEST_P(EveryFormat, CutAtAnyByteIsRefusedOrGivesOnlyTrueRows) {
  const SampleFormat& format = GetParam();
  const Rows rows = seeded_rows(format, 4, 4, 3);
  const std::string whole = format.write(rows);
  for (std::size_t size = 0; size < whole.size(); ++size) {
    SCOPED_TRACE(fmt::format("cut to {} of {} bytes", size, whole.size()));
    try {
      const Rows read = rows_in(format.name, whole.substr(0, size));
      // word2vec's counts, with nothing after them, are a table of one row.
      if (format.counted && (format.format != "word2vec-binary" || size > 4)) {
        ASSERT_EQ(read, rows);
      }
      ASSERT_LE(read.size(), rows.size());
      if (read.size() == 1 && !format.format.ends_with("vecs")) continue;  // No other row shows that it is short.
      Rows expected(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(read.size()));
      if (!format.format.ends_with("vecs")) expected.back().back() = read.back().back();
      ASSERT_EQ(read, expected);
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), HasSubstr(format.name));
    }
  }
}

TEST_P(EveryFormat, WithAByteChangedIsReadOrRefused) {
  const SampleFormat& format = GetParam();
  const std::string whole = format.write(seeded_rows(format, 5, 4, 3));
  Random random(5, Purpose::sample, 1);
  for (int trial = 0; trial < 100; ++trial) {
    std::string damaged = whole;
    damaged[random.below(damaged.size())] = static_cast<char>(random.below(256));
    try {
      for (const std::vector<float>& row : rows_in(format.name, damaged)) {
        ASSERT_TRUE(std::ranges::all_of(row, [](float value) { return std::isfinite(value); })) << trial;
      }
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), HasSubstr(format.name)) << trial;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Readers, EveryFormat, testing::ValuesIn(sample_formats()), [](const auto& test) {
  std::string name = test.param.name;
  std::ranges::replace_if(
      name, [](char c) { return c == '.' || c == '-'; }, '_');
  return name;
});

TEST(Readers, JoinRowsAcrossTheirBuffers) {
  const Rows rows = seeded_rows({}, 6, 3000, 101);
  EXPECT_TRUE(rows_in("a.fvecs.gz", gzipped(vecs_of(rows))) == rows);
  EXPECT_TRUE(rows_in("a.npy", npy_of(rows, "<f8", true)) == rows);
  EXPECT_TRUE(rows_in("a.csv", text_of(rows, "", ",", "\r\n")) == rows);
  EXPECT_TRUE(rows_in("a.jsonl", text_of(rows, "[", ",", "]\n")) == rows);
}

TEST(Readers, TransposeALongArrayInBandsOrAsItIsUnpacked) {
  const Rows rows = seeded_rows({}, 7, 17000, 5);
  const std::string file = npy_of(rows, "<f4", true);
  EXPECT_TRUE(rows_in("a.npy", file) == rows);
  EXPECT_TRUE(rows_in("a.npy.gz", gzipped(file), {.limit = 16999}) == Rows(rows.begin(), rows.end() - 1));
}

TEST(Readers, HaveASampleForEachFormat) {
  for (const Format& format : format_table()) {
    // These have fixtures that their own libraries wrote.
    if (is_one_of(format.name, {"hdf5", "zip", "tar", "pickle", "torch", "parquet", "arrow", "safetensors"})) continue;
    EXPECT_THAT(sample_formats(), Contains(testing::Field(&SampleFormat::format, std::string(format.name))));
  }
}

}  // namespace
}  // namespace nearwalk::test
