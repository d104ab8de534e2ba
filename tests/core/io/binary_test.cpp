#include <cmath>

#include "core/engine/options.h"
#include "core/io/file_kind.h"
#include "core/io/id_writer.h"
#include "core/io/sealed_file.h"
#include "tests/core/io/reading.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

const Rows two_by_three = {{0.5F, 1.5F, 2.5F}, {3.5F, 4.5F, 5.5F}};

// The fixtures were saved by NumPy 1.24: (arange(12).reshape(4, 3) + 1) / 4, transposed, and arange(24) as (2, 3, 4).
TEST(Npy, ATransposedArrayHasTheRowsThatNumPyShows) {
  EXPECT_EQ(rows_of(read_vector_file(source_file("tests/fixtures/readers/transposed.npy")).data),
            (Rows{{0.25, 1, 1.75, 2.5}, {0.5, 1.25, 2, 2.75}, {0.75, 1.5, 2.25, 3}}));
  const VectorFile cube = read_vector_file(source_file("tests/fixtures/readers/fortran_3d.npy"));
  EXPECT_THAT(rows_of(cube.data)[1], ElementsAre(12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23));
  ASSERT_TRUE(cube.data.image);
  EXPECT_EQ(cube.data.image.value_or(ImageShape()).width, 4);
  EXPECT_EQ(cube.data.image.value_or(ImageShape()).height, 3);
}

TEST(Npy, EveryFiniteHalfFloatHasTheValueOfItsDefinition) {
  std::string bytes = npy_header("<f2", "2, 31744");
  Rows expected(2);
  for (const int sign : {0, 1}) {
    for (int bits = 0; bits < 0x7c00; ++bits) {
      bytes += bytes_of(static_cast<std::uint16_t>(sign << 15 | bits));
      const int exponent = bits >> 10;
      const double magnitude = std::ldexp((bits & 1023) + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
      expected[sign].push_back(static_cast<float>(sign == 0 ? magnitude : -magnitude));
    }
  }
  EXPECT_TRUE(rows_in("a.npy", bytes) == expected);
  EXPECT_THAT(refusal("a.npy", npy_header("<f2", "1, 1") + bytes_of(std::uint16_t{0x7c00})), HasSubstr("inf"));
}

TEST(Npy, IntegersKeepTheirSignsAtEveryWidth) {
  for (const char* descr : {"|i1", "<i2", ">i2", "<i4", ">i4", "<i8"}) {
    EXPECT_EQ(rows_in("a.npy", npy_of({{-100, 100}}, descr)), (Rows{{-100, 100}})) << descr;
  }
  for (const char* descr : {"|u1", ">u2", "<u4", "<u8"}) {
    EXPECT_EQ(rows_in("a.npy", npy_of({{200, 1}}, descr)), (Rows{{200, 1}})) << descr;
  }
}

TEST(Npy, WhatIsNotATableOfNumbersIsNamed) {
  EXPECT_THAT(refusal("a.npy", npy_header("|O", "2,") + "pickle"), HasSubstr("pickle"));
  EXPECT_THAT(refusal("a.npy", npy_header("<c8", "1, 1") + "12345678"), HasSubstr("<c8"));
  EXPECT_THAT(refusal("a.npy", npy_header("<f4", "0, 3")), HasSubstr("no rows"));
  EXPECT_THAT(refusal("a.npy", npy_header("<f4", "") + "1234"), HasSubstr("single number"));
  EXPECT_THAT(refusal("a.npy", npy_of(two_by_three) + npy_of(two_by_three)), HasSubstr("more follows"));
}

TEST(Formats, AFileWithTheWrongExtensionIsReadRightlyAndNamed) {
  const VectorFile file = read_bytes("a.fbin", vecs_of(two_by_three));
  EXPECT_EQ(rows_of(file.data), two_by_three);
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("read as fvecs")));
  EXPECT_EQ(rows_in("a.fbin", vecs_of({{1, 2}})), (Rows{{1, 2}}));
  EXPECT_EQ(rows_in("a.fvecs", bin_of(two_by_three)), two_by_three);
  EXPECT_EQ(rows_in("a.fvecs", vecs_of({{7, 8}, {9, 0}}, "<i4")), (Rows{{7, 8}, {9, 0}}));
  EXPECT_EQ(rows_in("a.csv", npy_of(two_by_three)), two_by_three);
  EXPECT_THAT(refusal("a.npy", "x", {.format = "orc"}), HasSubstr("fvecs"));
}

TEST(Formats, WellKnownStrangersAreNamed) {
  EXPECT_THAT(refusal("a.npy", ""), HasSubstr("empty"));
  EXPECT_THAT(refusal("a.hdf5", "<!DOCTYPE html><p>404"), HasSubstr("web page"));
  EXPECT_THAT(refusal("a.npy", "version https://git-lfs.github.com/spec/v1\nsize 12\n"), HasSubstr("git lfs pull"));
  EXPECT_THAT(refusal("a.parquet", std::string("PAR1\x15\0\0\0\0", 9)), HasSubstr("Parquet"));
  EXPECT_THAT(refusal_of([] { return read_vector_file("/no/such.npy"); }), HasSubstr("No such file"));
  EXPECT_THAT(refusal_of([] { return read_vector_file(source_file("shaders")); }), HasSubstr("folder"));
}

TEST(Formats, ARowCountThatSpellsGzipIsStillARowCount) {
  const std::uint32_t rows = 0x00088b1f;
  EXPECT_EQ(read_bytes("a.u8bin", bytes_of(rows) + bytes_of(1) + std::string(rows, 'a')).rows, rows);
}

TEST(Limits, AHeaderThatClaimsTooMuchIsRefusedBeforeAllocating) {
  EXPECT_THAT(refusal("a.npy", npy_header("<f4", "90000000, 60000") + "1234"), HasSubstr("21.6 TB"));
  EXPECT_THAT(refusal("a.npy", npy_header("<f4", "4611686018427387904, 4") + "1234"), HasSubstr("cut short"));
  EXPECT_THAT(refusal("a.npy", npy_header("<f4", "1, 4294967296, 4294967296")), HasSubstr("65536"));
  EXPECT_THAT(refusal("a.fvecs", bytes_of(-1) + bytes_of(1.0F)), HasSubstr("65536"));
  EXPECT_THAT(refusal("a.vec", "90000000 300\nking 0.5 0.5\n"), HasSubstr("cut short"));
  const std::string packed = gzipped(npy_header("<f4", "90000000, 60000") + std::string(2 << 20, '\0'));
  EXPECT_THAT(refusal("a.npy.gz", packed), HasSubstr("at most"));
}

TEST(Limits, TheWidestRowIsRead) {
  const Rows rows(2, std::vector<float>(65536, 0.5F));
  EXPECT_TRUE(rows_in("a.fvecs", vecs_of(rows)) == rows);
  EXPECT_TRUE(rows_in("a.csv", text_of(rows, "", ",", "\n")) == rows);
  EXPECT_THAT(refusal("a.csv", text_of({std::vector<float>(65537)}, "", ",", "\n")), HasSubstr("65536"));
}

/// Rows of 65,536 bytes that are far from ending, as a small gzip file's may be.
class EndlessRows final : public ByteStream {
 public:
  explicit EndlessRows(std::size_t& given) : given_(given) {}
  std::size_t read(char* into, std::size_t count) override {
    const std::size_t got = row_.copy(into, count, given_ % row_.size());
    given_ += got;
    return got;
  }
  [[nodiscard]] StreamLength length() const override { return {.likely = 5e12}; }

 private:
  std::string row_ = bytes_of(65536) + std::string(65536, 'a');
  std::size_t& given_;
};

TEST(Limits, WhatUnpacksPastMemoryIsRefusedNearItsBeginning) {
  std::size_t given = 0;
  ByteInput input("a.bvecs.gz", std::make_unique<EndlessRows>(given));
  EXPECT_THAT(refusal_of([&] { return read_vector_file(input); }), AllOf(HasSubstr("of memory"), HasSubstr("--limit")));
  EXPECT_LT(given, 4U << 20);
}

TEST(Limits, TheFirstPartOfABillionRowsOpensWithALimit) {
  const std::string part = bytes_of(1'000'000'000) + bytes_of(3) + numbers_as("<f4", two_by_three) + "ab";
  EXPECT_THAT(refusal("base.1B.fbin", part), HasSubstr("--limit 2"));
  EXPECT_EQ(rows_in("base.1B.fbin", part, {.limit = 2}), two_by_three);
}

TEST(BigAnn, ACropHasTheRowsThatItsNameSaysWhateverItsHeaderCounts) {
  const Rows rows = {{1, 2, 3}, {4, 5, 6}};
  for (const auto& [extension, descr] :
       Members{{"fbin", "<f4"}, {"f16bin", "<f2"}, {"u8bin", "|u1"}, {"i8bin", "|i1"}}) {
    // With 4 and 8, the length is also that of a whole file of narrower numbers.
    for (const int announced : {2, 4, 8, 1'000'000'000}) {
      const std::string name = "base.1B." + extension + ".crop_nb_";
      const std::string crop = bytes_of(announced) + bytes_of(3) + numbers_as(descr, rows);
      const VectorFile file = read_bytes(name + "2", crop);
      EXPECT_EQ(rows_of(file.data), rows) << name << announced;
      EXPECT_EQ(file.format, extension);
      EXPECT_THAT(file.warnings, IsEmpty());
      EXPECT_EQ(rows_in(name + "2.gz", gzipped(crop)), rows) << name << announced;
      EXPECT_THAT(refusal(name + "2", crop.substr(0, crop.size() - 1)), HasSubstr("cut short"));
    }
  }
}

TEST(Limits, VectorsWhoseSquaredDistanceOverflowsAreRefused) {
  EXPECT_THAT(refusal("a.npy", npy_of({{1, 1}, {1e19F, 0}})), AllOf(HasSubstr("row 1"), HasSubstr("overflow")));
  const VectorFile largest = read_bytes("a.npy", npy_of({{8.9e18F, 0}, {-8.9e18F, 0}}));
  EXPECT_TRUE(std::isfinite(largest.data.key(largest.data[0], 1)));
}

TEST(Gzip, MembersAreJoinedAndDamageIsFound) {
  EXPECT_EQ(rows_in("a.gz", gzipped("0.5,1.5,2.5\n3.") + gzipped("5,4.5,5.5\n")), two_by_three);
  std::string packed = gzipped(npy_of(two_by_three));
  packed[packed.size() - 6] ^= 1;
  EXPECT_THAT(refusal("a.gz", packed), HasSubstr("damaged"));
}

TEST(Loading, ShowsProgressStopsWhenAskedAndLeavesTheFileAlone) {
  const ScratchFolder folder;
  const std::string bytes = bytes_of(1 << 16) + bytes_of(128) + std::string(8 << 20, 'a');
  const std::string path = folder.write("a.u8bin", bytes);
  std::stop_source stop;
  double furthest = 0;
  const auto listener = [&](std::string_view /*activity*/, double share) {
    furthest = share;
    if (share > 0.3) stop.request_stop();
  };
  EXPECT_THROW((void)read_vector_file(path, {}, {.stop = stop.get_token(), .listener = listener}), Cancelled);
  EXPECT_THAT(furthest, AllOf(testing::Gt(0.3), testing::Lt(0.7)));
  EXPECT_TRUE(contents_of(path) == bytes);
}

TEST(Images, SquareRowsOfBytesArePicturesAndOtherRowsAreNot) {
  const auto image = [](std::size_t dim, float value) {
    return read_bytes("a.fvecs", vecs_of({std::vector<float>(dim, value)})).data.image.value_or(ImageShape());
  };
  EXPECT_EQ(image(784, 200).width, 28);
  EXPECT_EQ(image(784, 0.5F).width, 0);
  EXPECT_EQ(image(128, 200).width, 0);
  const VectorFile colour = read_bytes("a.npy", npy_header("|u1", "1, 2, 2, 3") + "abcdefghijkl");
  EXPECT_EQ(colour.data.image.value_or(ImageShape()).channels, 3);
}

TEST(Ibin, IsWrittenAsBigAnnBenchmarksDescribeIt) {
  const ScratchFolder folder;
  const Dataset points{.ids = {4, 5, 6, 1LL << 40, -2}, .unsigned_ids = true};
  IdWriter(folder.path("a.ibin")).write(points, std::vector<NodeId>{0, 1, 2, no_answer}, 2);
  EXPECT_EQ(contents_of(folder.path("a.ibin")), bin_of({{4, 5}, {6, -1}}, "<i4"));
  EXPECT_THROW(IdWriter(folder.path("a.ibin")).write(points, std::vector<NodeId>{3}, 1), InputError);
  EXPECT_EQ(contents_of(folder.path("a.ibin")).size(), 24U);

  IdWriter(folder.path("a.txt")).write(points, std::vector<NodeId>{3, 4, 0, no_answer}, 2);
  EXPECT_EQ(contents_of(folder.path("a.txt")), "1099511627776 18446744073709551614\n4 -1\n");
}

TEST(Checksum, HasTheCheckValueOfCrc32) {
  EXPECT_EQ(file_checksum(ScratchFolder().write("a", "123456789")), "crc32:cbf43926:9");
}

TEST(FileKinds, AreToldByContent) {
  const ScratchFolder folder;
  std::string hnswlib;
  for (const std::uint64_t word : {0, 10, 10, 148, 140, 132}) hnswlib += bytes_of(word);
  EXPECT_EQ(kind_of_file(folder.write("a", hnswlib)), FileKind::index);
  EXPECT_EQ(kind_of_file(folder.write("a", "IHNf" + bytes_of(2) + bytes_of(9LL) + std::string(40, '\0'))),
            FileKind::index);
  EXPECT_EQ(kind_of_file(folder.write("a", R"({"version": 1, "settings": {}})")), FileKind::scene);
  EXPECT_EQ(kind_of_file(folder.write("a", "%PDF-1.4")), FileKind::figure);
  for (const SampleFormat& format : sample_formats()) {
    EXPECT_EQ(kind_of_file(folder.write(format.name, format.write(two_by_three))), FileKind::vectors) << format.name;
  }
  EXPECT_THAT(refusal("a.bin", hnswlib), HasSubstr("--index"));
}

TEST(Companions, AreFoundBesideAFileAndReplaceThoseOfTheLast) {
  const ScratchFolder folder;
  for (const char* name : {"train-labels-idx1-ubyte", "t10k-images-idx3-ubyte.gz", "t10k-labels-idx1-ubyte.gz",
                           "sift_query.fvecs", "sift_groundtruth.ivecs", "metadata.tsv"}) {
    folder.write(name, "1");
  }
  const auto opened = [&](const char* name, const Settings& before) {
    return settings_for_file(folder.write(name, "1"), before).value_or(Settings());
  };
  const Settings images = opened("train-images-idx3-ubyte.gz", {.limit = 5, .k = 7});
  EXPECT_EQ(images.labels, folder.path("train-labels-idx1-ubyte"));
  EXPECT_EQ(images.queries, folder.path("t10k-images-idx3-ubyte.gz"));
  EXPECT_EQ(images.query_labels, folder.path("t10k-labels-idx1-ubyte.gz"));
  EXPECT_EQ(opened("sift_base.fvecs", images), (Settings{.data = folder.path("sift_base.fvecs"),
                                                         .queries = folder.path("sift_query.fvecs"),
                                                         .truth = folder.path("sift_groundtruth.ivecs"),
                                                         .k = 7}));
  EXPECT_EQ(opened("vectors.tsv", {}).labels, folder.path("metadata.tsv"));
  EXPECT_EQ(opened("gist_base.fvecs", {}).queries, "");
}

}  // namespace
}  // namespace nearwalk::test
