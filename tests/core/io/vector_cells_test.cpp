#include "tests/core/io/fixture_table.h"

namespace nearwalk::test {
namespace {

/// How a program prints a vector: before its numbers, around each, between them, and after them.
struct Spelling {
  std::string_view open, item, between, close;
};

constexpr Spelling spellings[] = {
    {"[", "np.float32({})", ", ", "]"},
    {"(", "np.float64({})", ", ", ")"},
    {"[", "tensor({})", ", ", "]"},
    {"[", "tensor({}, device='cuda:0')", ", ", "]"},
    {"[", "Decimal('{}')", ", ", "]"},
    {"[", "'{}'", ", ", "]"},
    {"tensor([", "{}", ", ", "])"},
    {"tensor([[", "{}", ",\n        ", "]], device='cuda:0',\n       grad_fn=<SelectBackward0>)"},
    {"Parameter containing:\ntensor([", "{}", ", ", "], requires_grad=True)"},
    {"array([", "{}", ", ", "],\n      dtype=float32)"},
    {"[array([", "{}", ", ", "], dtype=float16)]"},
    {"array('f', [", "{}", ", ", "])"},
    {"[ ", "{}", "\n  ", " ]"},
    {"[", "{}", "\\n ", "]"},
    {"tf.Tensor([", "{}", " ", "], shape=(3,), dtype=float32)"},
    {"<tf.Tensor: shape=(3,), dtype=float32, numpy=array([", "{}", ", ", "], dtype=float32)>"},
    {"DenseVector([", "{}", ", ", "])"},
    {"c(", "{}", ", ", ")"},
    {"Float32[", "{}", ", ", "]"},
    {"{", "{}", ",", "}"},
    {"'[", "{}", ",", "]'::vector"},
};

std::string printed(const std::vector<float>& row, const Spelling& spelling) {
  std::string cell(spelling.open);
  for (const float& value : row) {
    cell += fmt::format(fmt::runtime(spelling.item), value);
    cell += &value == &row.back() ? spelling.close : spelling.between;
  }
  return cell;
}

/// Its other columns would pass for a vector.
std::string priced_table(const std::vector<std::string>& cells, std::string_view name, std::string_view quote = "\"") {
  std::string text = fmt::format("title,price,stars,{}\n", name);
  for (std::size_t row = 0; row < cells.size(); ++row)
    text += fmt::format("t{0},{0}.5,4.25,{1}{2}{1}\n", row, quote, cells[row]);
  return text;
}

TEST(VectorCells, AreReadAsProgramsPrintThem) {
  for (const Spelling& spelling : spellings) {
    for (const std::size_t dim : {3, 40}) {
      Rows rows(4);
      std::vector<std::string> cells;
      for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t at = 0; at < dim; ++at)
          rows[row].push_back(static_cast<float>(at) / 8 - static_cast<float>(row));
        cells.push_back(printed(rows[row], spelling));
      }
      SCOPED_TRACE(cells[0]);
      EXPECT_EQ(rows_in("a.csv", priced_table(cells, "embedding")), rows);
      EXPECT_EQ(rows_in("a.csv", priced_table(cells, "z")), rows);
      if (spelling.open.find_first_of("<:'") != std::string_view::npos) continue;
      EXPECT_EQ(rows_in("unquoted.csv", priced_table(cells, "z", "")), rows);
    }
  }
}

TEST(VectorCells, NeedNoOtherColumnAndNoHeader) {
  const Rows rows = {{0.5, 1.5, 2.5}, {3.5, 4.5, 5.5}};
  for (const char* text :
       {"[0.5 1.5\n 2.5]\n[3.5 4.5\n 5.5]\n", "a [0.5 1.5\n 2.5]\nb [3.5 4.5\n 5.5]\n",
        "tensor([0.5, 1.5, 2.5])\ntensor([3.5, 4.5, 5.5])\n", "(0.5, 1.5, 2.5)\n(3.5, 4.5, 5.5)\n",
        "[0.5,1.5,2.5]\ta\n[3.5,4.5,5.5]\tb\n", "np.float32(0.5),tensor(1.5),2.5\nnp.float32(3.5),tensor(4.5),5.5\n"}) {
    EXPECT_EQ(rows_in("a.txt", text), rows) << text;
  }
}

TEST(VectorCells, ThatCannotBeReadAreNeverReplacedByOtherColumns) {
  for (const char* cell : {"[0.1 0.2 0.3 ... 0.7 0.8 0.9]", "tensor([0.1, ..., 0.9])", "[0.1, ...]",
                           "[0.1, 0.2, 0.0...", "(0.1, 0.2, …, 0.9)"}) {
    EXPECT_THAT(refusal("a.csv", priced_table({cell, cell}, "z")),
                AllOf(HasSubstr("line 2: column 4"), HasSubstr("left out")))
        << cell;
  }
  EXPECT_THAT(refusal("a.csv", priced_table({"[0.1, 0.2, 0", "[0.1, 0.2, 0"}, "z")), HasSubstr("cut short"));
  for (const char* cell : {"AACAPwAAAEAAAEBAAACAQA==", "b'\\x00\\x00'", "SparseVector(5, {1: 2.0})", "{1:0.5,3:2}/5",
                           "<Tensor at 0x7f>", "[[1, 2], [3, 4]]"}) {
    EXPECT_THAT(refusal("a.csv", priced_table({cell, cell}, "embedding")), HasSubstr("line 2: column 4")) << cell;
  }
  EXPECT_THAT(refusal("a.csv", priced_table({"", ""}, "embedding")), HasSubstr("no vector"));
}

TEST(VectorCells, AreNotSeenInOrdinaryText) {
  for (const char* cell : {"Smith(1990, 1991)", "[2020, 2021] annual report", "[1] A note", "f(x)", "1, 2 or 3..."}) {
    EXPECT_EQ(rows_in("a.csv", priced_table({cell}, "note")), (Rows{{0.5, 4.25}})) << cell;
  }
  EXPECT_EQ(rows_in("a.csv", priced_table({"all-MiniLM-L6-v2"}, "embedding")), (Rows{{0.5, 4.25}}));
}

TEST(RowsWithNoVector, AreNamedByLineOrSkippedWhereverTheyAre) {
  for (const char* nothing : {"", "null", "NULL", "None", "NaN", "nan", "\\N", "[]", "<NA>"}) {
    for (const std::size_t vacant : {1, 2, 250}) {
      for (const std::size_t first : {0, 1}) {
        std::vector<std::string> cells(vacant + 2, "[1.5, 2.5, 3.5]");
        std::fill_n(cells.begin() + static_cast<std::ptrdiff_t>(first), vacant, nothing);
        const std::string text = priced_table(cells, "embedding");
        SCOPED_TRACE(fmt::format("{} times {} from row {}", vacant, nothing, first));
        const std::string line = fmt::format("line {}", first + 2);
        EXPECT_THAT(refusal("a.csv", text),
                    AllOf(HasSubstr(line), HasSubstr("no vector"), HasSubstr("--skip-bad-rows")));
        const VectorFile file = read_bytes("a.csv", text, {.skip_bad_rows = true});
        EXPECT_EQ(rows_of(file.data), Rows(2, {1.5, 2.5, 3.5}));
        EXPECT_THAT(file.data.ids, ElementsAre(first == 0 ? vacant : 0, vacant + 1));
        EXPECT_EQ(file.data.label(1), fmt::format("t{}", vacant + 1));
        EXPECT_THAT(file.warnings, ElementsAre(HasSubstr(line)));
      }
    }
  }
}

TEST(RowsWithNoVector, AtTheTopAreNoTitles) {
  for (const auto& [name, text] :
       Members{{"a.csv", "name,v\na,\nb,\"[1, 2]\"\n"},
               {"a.csv", "a,\nb,\"[1, 2]\"\n"},
               {"a.csv", "v\n\"\"\n\"[1, 2]\"\n"},
               {"a.tsv", "7\t\\N\n8\t[1,2]\n"},
               {"a.csv", "name,x,y\na,,\nb,1,2\n"},
               {"a.jsonl", "null\n[1, 2]\n"},
               {"a.json", "[null, [1, 2]]"},
               {"a.jsonl", "{\"id\": 0}\n{\"id\": 1, \"v\": [1, 2]}"},
               {"a.jsonl", "{\"tokens\": [5, 6, 7], \"embedding\": NaN}\n{\"tokens\": [5], \"embedding\": [1, 2]}"}}) {
    EXPECT_THAT(refusal(name, text), HasSubstr("--skip-bad-rows")) << text;
    const VectorFile file = read_bytes(name, text, {.skip_bad_rows = true});
    EXPECT_EQ(rows_of(file.data), (Rows{{1, 2}})) << text;
    EXPECT_THAT(file.data.ids, ElementsAre(1)) << text;
  }
}

}  // namespace
}  // namespace nearwalk::test
