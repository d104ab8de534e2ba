#include "tests/core/io/fixture_table.h"

namespace nearwalk::test {
namespace {

// The fixtures were saved by NumPy 1.24 and h5py 3.7, and hold (arange(12).reshape(4, 3) + 1) / 4.
const Rows quarters = {{0.25, 0.5, 0.75}, {1, 1.25, 1.5}, {1.75, 2, 2.25}, {2.5, 2.75, 3}};

TEST(Npz, NumPysOwnFileGivesItsVectorsWithItsWords) {
  const VectorFile file = read_vector_file(reader_fixture("words.npz"));
  EXPECT_EQ(rows_of(file.data), quarters);
  EXPECT_THAT(file.data.labels, ElementsAre("king", "café", "<b>", "𝄞"));
}

TEST(Npz, TheOnlyTableIsTakenAndSeveralAreListed) {
  const std::string list = npy_header("<i4", "1,") + bytes_of(7);
  EXPECT_EQ(rows_in("a.npz", zip_of({{"arr_0.npy", list}, {"arr_1.npy", npy_of(quarters)}})), quarters);
  const std::string two = zip_of({{"early.npy", npy_of({{1, 2}})}, {"late.npy", npy_of(quarters)}});
  EXPECT_THAT(refusal("a.npz", two), AllOf(HasSubstr("early"), HasSubstr("late"), HasSubstr("--field")));
  EXPECT_EQ(rows_in("a.npz", two, {.field = "late"}), quarters);
  EXPECT_THAT(refusal("a.npz", two, {.field = "absent"}), HasSubstr("early"));
}

TEST(Npz, AChangedNumberFailsTheChecksum) {
  std::string file = zip_of({{"x.npy", npy_of(quarters)}});
  file[file.find(bytes_of(2.75F))] = 1;
  EXPECT_THAT(refusal("a.npz", file), HasSubstr("CRC"));
}

TEST(Hdf5, WhoseDescriptionCrashesTheLibraryIsRefusedByName) {
  std::string file = contents_of(reader_fixture("benchmark.hdf5"));
  file[656] = '\x80';
  file[1747] = file[2073] = '\x40';
  // Later versions of the library notice the damage, or read past it.
  try {
    EXPECT_EQ(rows_in("a.hdf5", file).size(), 4U);
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), HasSubstr("a.hdf5"));
  }
}

TEST(Folder, OfChromaIsSentToItsFlag) {
  EXPECT_THAT([] { return read_vector_file(source_file("tests/fixtures/libraries/chroma")); },
              testing::ThrowsMessage<InputError>(HasSubstr("Open it with --index")));
}

TEST(Archives, SiftOpensAsItIsDistributed) {
  const std::string file = gzipped(tar_of({{"sift/sift_groundtruth.ivecs", vecs_of({{3, 2}}, "<i4")},
                                           {"sift/sift_base.fvecs", vecs_of(quarters)},
                                           {"sift/sift_learn.fvecs", vecs_of({{9, 9, 9}})},
                                           {"sift/sift_query.fvecs", vecs_of({{3, 3, 3}})}}));
  const VectorFile sift = read_bytes("sift.tar.gz", file);
  EXPECT_EQ(rows_of(sift.data), quarters);
  ASSERT_TRUE(sift.queries && sift.truth);
  EXPECT_EQ(rows_of(sift.queries->data), (Rows{{3, 3, 3}}));
  EXPECT_THAT(sift.truth->integers, ElementsAre(3, 2));
  EXPECT_EQ(rows_in("sift.tar.gz", file, {.role = FileRole::queries}), (Rows{{3, 3, 3}}));

  const VectorFile learn = read_bytes("sift.tar.gz", file, {.field = "learn"});
  EXPECT_EQ(rows_of(learn.data), (Rows{{9, 9, 9}}));
  EXPECT_FALSE(learn.truth);
}

TEST(Archives, GloveOpensAsItIsDistributed) {
  const Members sizes = {{"glove.6B.50d.txt", "the 0.1 0.2\n, 0.3 0.4\n"}, {"glove.6B.100d.txt", "the 0.5 0.6 0.7\n"}};
  EXPECT_THAT(refusal("glove.6B.zip", zip_of(sizes, true)),
              AllOf(HasSubstr("glove.6B.100d.txt"), HasSubstr("--field")));
  EXPECT_EQ(rows_in("glove.6B.zip", zip_of(sizes, true), {.field = "100d"}), (Rows{{0.5F, 0.6F, 0.7F}}));
  const VectorFile one = read_bytes("glove.zip", zip_of({{"README.txt", "Hello"}, {"__MACOSX/._g", "x"}, sizes[0]}));
  EXPECT_THAT(one.data.labels, ElementsAre("the", ","));
}

TEST(Archives, ThoseThatHoldSomethingElseAreNamed) {
  EXPECT_THAT(refusal("a.zip", zip_of({{"b.zip", zip_of({{"x.csv", "1,2"}})}})), HasSubstr("inside an archive"));
  EXPECT_THAT(refusal("a.xlsx", zip_of({{"xl/workbook.xml", "<a/>"}})), HasSubstr("Excel"));
  EXPECT_THAT(refusal("a.pt", zip_of({{"a/data/0", "y"}, {"a/constants.pkl", "x"}})), HasSubstr("TorchScript"));
}

TEST(Hdf5, AnAnnBenchmarksFileGivesAllItsParts) {
  const std::string path = reader_fixture("benchmark.hdf5");
  for (const VectorFile& file : {read_vector_file(path), read_bytes("a.hdf5.gz", gzipped(contents_of(path)))}) {
    EXPECT_EQ(rows_of(file.data), quarters);
    EXPECT_EQ(file.distance, "angular");
    ASSERT_TRUE(file.queries && file.truth);
    EXPECT_EQ(rows_of(file.queries->data), (Rows{{1, 2, 3}, {10, 11, 12.5}}));
    EXPECT_THAT(file.truth->integers, ElementsAre(0, 1, 3, 2));
  }
  EXPECT_EQ(read_vector_file(path, {.role = FileRole::queries}).rows, 2U);
  EXPECT_TRUE(read_vector_file(path, {.limit = 3}).limited);
}

TEST(Hdf5, AFieldPicksAnArrayAndOneNeverWrittenIsRefused) {
  const std::string bytes = contents_of(reader_fixture("nested.h5"));
  EXPECT_THAT(refusal("a.h5", bytes), HasSubstr("model/half"));
  EXPECT_EQ(rows_in("a.h5", bytes, {.field = "half"}), quarters);
  EXPECT_THAT(refusal("a.h5", bytes, {.field = "unwritten"}), HasSubstr("not all written"));
}

TEST(Hdf5, LzfAndBooleansAreReadAsH5pyWritesThem) {
  const VectorFile packed = read_vector_file(reader_fixture("hdf5/lzf.h5"));
  Rows rows = fixture_rows(300);
  EXPECT_TRUE(rows_of(packed.data) == rows);
  ASSERT_TRUE(packed.queries);
  EXPECT_EQ(rows_of(packed.queries->data), fixture_rows());
  for (std::vector<float>& row : rows) {
    for (float& value : row) value = value > 2 ? 1 : 0;
  }
  EXPECT_TRUE(rows_of(read_vector_file(reader_fixture("hdf5/booleans.h5")).data) == rows);
}

TEST(Hdf5, CutAnywhereIsRefused) {
  const std::string whole = contents_of(reader_fixture("benchmark.hdf5"));
  for (std::size_t size = 0; size < whole.size(); size += size < 16 || size + 120 > whole.size() ? 7 : 101) {
    ASSERT_THAT(refusal("a.hdf5", whole.substr(0, size)), HasSubstr("a.hdf5")) << size;
  }
}

}  // namespace
}  // namespace nearwalk::test
