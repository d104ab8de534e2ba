#include "core/io/tree/pickle.h"

#include "tests/core/io/fixture_table.h"

namespace nearwalk::test {
namespace {

using namespace std::string_literals;

Value unpickled(const std::string& bytes, ValueStore& store) {
  ByteInput input("a.pkl", memory_stream(bytes));
  return read_pickle(input, store);
}

TEST(Pickles, OfPlainValuesArraysAndTensorsAreRead) {
  for (const std::string& path : reader_fixtures("pickle")) {
    SCOPED_TRACE(path);
    const VectorFile file = expect_fixture_vectors(path);
    EXPECT_EQ(file.format, path.ends_with(".pt") ? "torch" : "pickle");
    if (file.attributes.find("title") != nullptr || path.find("protocol_") != std::string::npos)
      expect_fixture_columns(file.attributes, 12);
  }
  EXPECT_EQ(read_vector_file(reader_fixture("pickle/by_word.pkl")).data.label(11), "doc 11");
  EXPECT_EQ(read_vector_file(reader_fixture("pickle/pair.pkl")).data.label(11), "doc 11");
  EXPECT_EQ(rows_in("download.gz", gzipped(contents_of(reader_fixture("pickle/old.pt")))), fixture_rows());
  EXPECT_EQ(rows_in("download", contents_of(reader_fixture("pickle/lists.pkl"))), fixture_rows());
}

TEST(Pickles, OfOtherObjectsGiveTheLineThatConvertsThem) {
  EXPECT_THAT(refusal("it\"s.pkl", contents_of(reader_fixture("pickle/refused/frame.pkl"))),
              HasSubstr(R"(pandas.read_pickle("it\"s.pkl").to_parquet("vectors.parquet"))"));
  EXPECT_THAT(refusal("a.pt", contents_of(reader_fixture("pickle/refused/sparse.pt"))),
              HasSubstr("torch.load(\"a.pt\""));
}

TEST(Pickles, DescribeACallAndDoNotMakeIt) {
  const ScratchFolder folder;
  const std::string bytes = "cos\nmkdir\n(V" + folder.path("made") + "\ntR.";
  ValueStore store("a.pkl");
  const Value call = unpickled(bytes, store);
  ASSERT_NE(call.object(), nullptr);
  EXPECT_EQ(call.object()->type, "os.mkdir");
  EXPECT_EQ(call.object()->arguments[0].text(), folder.path("made"));
  EXPECT_THAT(refusal("a.pkl", bytes), HasSubstr("never run"));
  EXPECT_FALSE(std::filesystem::exists(folder.path("made")));
}

TEST(Pickles, GiveAnObjectsFieldsAndIntegersOfEveryWidth) {
  // An object of the class m.C with the fields {"ids": {"a": -2, "b": 2**40}, 7: True}.
  ValueStore store("a.pkl");
  const Value object = unpickled(
      "\x80\x02"
      "cm\nC\n)\x81}(U\x03ids}(U\x01"
      "aJ\xfe\xff\xff\xffU\x01"
      "b\x8a\x06\0\0\0\0\0\x01uK\x07\x88ub."s,
      store);
  EXPECT_EQ(object.find("ids").find("a").integer(), -2);
  EXPECT_EQ(object.find("ids").find("b").integer(), 1LL << 40);
  EXPECT_EQ(object.find("7").shown(), "true");
  EXPECT_TRUE(object.find("absent")[3].find("more").is(Value::Kind::null));
}

TEST(Pickles, ThatAreNoTreeOrClaimTooMuchAreRefused) {
  EXPECT_THAT(refusal("a.pkl", "]q\0h\0a."s), HasSubstr("holds itself"));
  std::string doubling = "]";
  for (int i = 0; i < 60; ++i) doubling += "2\x86";
  EXPECT_THAT(refusal("a.pkl", doubling + "."), HasSubstr("repeats"));
  EXPECT_THAT(refusal("a.pkl", "]\x8e" + bytes_of(1LL << 50)), HasSubstr("byte 1"));
  EXPECT_THAT(refusal("a.pkl", "]K\x01\xff."), HasSubstr("opcode 0xff at byte 3"));
  EXPECT_THAT(refusal("a.pkl",
                      "](K\x01K\x02"
                      "e.](K\x03K\x04"
                      "e."),
              HasSubstr("more follows"));
}

}  // namespace
}  // namespace nearwalk::test
