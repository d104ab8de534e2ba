// GloVe's and word2vec's files. Nothing in them is quoted, and a word may be a number or have spaces in it, so a line
// is read from its end: the last `dim` pieces are the vector.

#include <algorithm>
#include <charconv>
#include <map>

#include "core/io/limits.h"
#include "core/io/row_collector.h"
#include "core/io/text/dialect.h"
#include "core/io/text/records.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

struct WordCounts {
  std::uint64_t rows = 0;
  std::uint64_t dim = 0;
};

std::optional<WordCounts> counts_on_line(std::string_view line) {
  std::vector<std::string_view> words;
  split_at_blanks(trimmed(line), words);
  const auto parse = [](std::string_view word, std::uint64_t& count) {
    const auto [end, error] = std::from_chars(word.begin(), word.end(), count);
    return error == std::errc() && end == word.end();
  };
  WordCounts counts;
  if (words.size() != 2 || !parse(words[0], counts.rows) || !parse(words[1], counts.dim)) return std::nullopt;
  return counts;
}

/// The first lines that are not empty, cut at blanks with no regard to quotes.
std::vector<SampleRow> sample_word_rows(ByteInput& sample) {
  constexpr std::size_t most_rows = 50;
  std::vector<SampleRow> rows;
  if (!sample.seek(0)) return rows;
  TextLines lines(sample, "UTF-8");
  std::vector<std::string_view> words;
  for (auto line = lines.next(); line && rows.size() < most_rows; line = lines.next()) {
    split_at_blanks(*line, words);
    words.resize(std::min(words.size(), 2 * max_file_dim));
    if (!words.empty()) rows.push_back({lines.number(), false, {words.begin(), words.end()}});
  }
  return rows;
}

std::size_t closing_numbers(const SampleRow& row) {
  return static_cast<std::size_t>(std::find_if_not(row.cells.rbegin(), row.cells.rend(), is_number) -
                                  row.cells.rbegin());
}

bool is_word_row(const SampleRow& row) { return !is_number(row.cells[0]) && closing_numbers(row) > 0; }

/// The commonest count of numbers after a word; of equals, the first to be met.
std::size_t usual_dimension(const std::vector<SampleRow>& rows) {
  std::map<std::size_t, std::size_t> rows_with;
  std::size_t usual = 0;
  for (const SampleRow& row : rows) {
    const std::size_t dim = closing_numbers(row) - (closing_numbers(row) == row.cells.size() ? 1 : 0);
    if (dim > 0 && ++rows_with[dim] > rows_with[usual]) usual = dim;
  }
  return usual;
}

void take_word_row(TextLines& lines, std::string_view line, std::span<const std::string_view> pieces, Notation notation,
                   RowCollector& rows) {
  const bool blank_word = pieces.size() == rows.dim() && (line[0] == ' ' || line[0] == '\t');
  if (pieces.size() <= rows.dim() && !blank_word) {
    lines.fail("{} numbers where the other rows have {}. Is the file cut short?", pieces.size() - 1, rows.dim());
  }
  const auto numbers = pieces.last(rows.dim());
  const auto word = pieces.first(pieces.size() - rows.dim());
  // "windows 7" is a word among fractions; "king 0.1" is a row with a number too many.
  if (word.size() > 1 && is_number(word.back()) && (!is_whole_number(word.back()) || is_whole_number(numbers[0]))) {
    lines.fail("more numbers than the {} that the other rows have.", rows.dim());
  }
  if (const auto bad = rows.parse(numbers, notation)) {
    lines.fail("{} is not a number, and the other rows end in {} of them.", excerpt(numbers[*bad]), rows.dim());
  }
  rows.accept(1, lines.number());
  rows.label(word.empty() ? " " : std::string_view(word.front().begin(), word.back().end()));
}

/// Reads the lines after `last_above`.
VectorFile read_word_rows(TextLines& lines, std::size_t last_above, Notation notation, RowCollector& rows) {
  std::vector<std::string_view> pieces;
  bool more = false;
  while (const auto line = lines.next()) {
    split_at_blanks(*line, pieces);
    if (pieces.empty() || lines.number() <= last_above) continue;
    more = rows.full();
    if (more) break;
    take_word_row(lines, *line, pieces, notation, rows);
  }
  VectorFile file = rows.finish(more);
  file.columns = ColumnUse{.label = 0, .count = file.dim + 1};
  for (std::size_t column = 1; column <= file.dim; ++column) file.columns->coordinates.push_back(column);
  return file;
}

std::optional<WordCounts> counts_in_row(const SampleRow& row) {
  return row.cells.size() == 2 ? counts_on_line(row.cells[0] + " " + row.cells[1]) : std::nullopt;
}

/// Each row takes at least two bytes for its word, and `number_bytes` for each number.
void check_counts(const ByteInput& input, WordCounts counts, double number_bytes, const ReadOptions& options) {
  const auto rows = static_cast<double>(options.limit == 0 ? counts.rows : std::min(counts.rows, options.limit));
  input.require(rows * (1 + number_bytes * static_cast<double>(counts.dim)),
                fmt::format("the first line's {} rows of {} numbers", counts.rows, counts.dim));
}

Fit fit_glove(const FileHead& head) {
  auto sample = head.options.columns.empty() ? text_of_head(head) : std::nullopt;
  if (!sample) return Fit::no;
  const std::vector<SampleRow> rows = sample_word_rows(*sample);
  const auto worded = std::ranges::count_if(rows, [](const SampleRow& row) {
    return is_word_row(row) && row.cells[0] != "#" &&
           closing_numbers(row) >= std::min<std::size_t>(row.cells.size() / 2, 2);
  });
  const auto numeric = std::ranges::count_if(rows, [](const SampleRow& row) { return is_number(row.cells[0]); });
  if (worded == 0 || worded < numeric) return Fit::no;
  // NumPy wraps a vector's numbers over several lines, of which only the last has the closing bracket.
  const auto closes_list = [](const SampleRow& row) {
    return row.cells.back().ends_with(']') || row.cells.back().ends_with(')');
  };
  if (2 * std::ranges::count_if(rows, closes_list) >= worded) return Fit::no;
  // R quotes its row names, and that is for the reader of tables to undo.
  const std::string& last = rows.back().cells[0];
  if (last.size() > 2 && last.starts_with('"') && rows[0].cells[0].starts_with('"')) return Fit::no;
  // A title that ends in a number, above a table of one row, is not a word with its vector.
  if (worded == 1 && numeric == 1 && rows[0].cells.size() != rows.back().cells.size()) return Fit::no;
  return find_delimiter(*sample, head.options) == ' ' ? Fit::good : Fit::no;
}

VectorFile read_glove(ByteInput& input, const ReadOptions& options) {
  TextLines lines(input, options.encoding);
  ByteInput sample = lines.sample();
  const std::vector<SampleRow> first = sample_word_rows(sample);
  RowCollector rows(lines.input(), options, usual_dimension(first));
  std::size_t above = options.header == HeaderChoice::yes ? 1 : 0;
  // A title may end in a year, but a row that lost some numbers still ends in a fraction.
  const auto is_title = [&](const SampleRow& row) {
    return closing_numbers(row) == 0 ||
           (closing_numbers(row) == 1 && rows.dim() > 1 && row.cells.size() > 2 && is_whole_number(row.cells.back()));
  };
  while (options.header != HeaderChoice::no && above < first.size() && is_title(first[above])) ++above;
  const std::size_t last_above = above == 0 ? 0 : first[above - 1].line;
  VectorFile file = read_word_rows(lines, last_above, find_notation(sample, first, ' ', options), rows);
  if (above > 0 && options.header != HeaderChoice::yes) {
    file.warnings.push_back(fmt::format("{}: passed over the text above line {}.", input.name(), last_above + 1));
  }
  return file;
}

Fit fit_word2vec(const FileHead& head) {
  auto sample = text_of_head(head);
  const std::vector<SampleRow> rows = sample ? sample_word_rows(*sample) : std::vector<SampleRow>();
  const auto counts = rows.size() < 2 ? std::nullopt : counts_in_row(rows[0]);
  if (!counts) return Fit::no;
  // In a graph's embedding the words are numbers too.
  const bool numbered = counts->dim > 1 && closing_numbers(rows[1]) == counts->dim + 1;
  return is_word_row(rows[1]) || numbered ? Fit::good : Fit::no;
}

VectorFile read_word2vec(ByteInput& input, const ReadOptions& options) {
  TextLines lines(input, options.encoding);
  ByteInput sample = lines.sample();
  const std::vector<SampleRow> first = sample_word_rows(sample);
  const auto counts = first.empty() ? std::nullopt : counts_in_row(first[0]);
  if (!counts) input.fail("it does not begin with the counts of its rows and columns. Is it --format glove?");
  check_counts(lines.input(), *counts, 2, options);
  RowCollector rows(lines.input(), options, counts->dim, counts->rows);
  VectorFile file = read_word_rows(lines, first[0].line, find_notation(sample, first, ' ', options), rows);
  file.limited = file.limited || (rows.wanted(1) == 0 && file.rows < counts->rows);
  if (file.limited || file.rows == counts->rows) return file;
  if (file.rows > counts->rows) input.fail("it has {} rows, but its first line says {}.", file.rows, counts->rows);
  input.fail("it has {0} rows, but its first line says {1}. Is the file cut short? --limit {0} takes them.", file.rows,
             counts->rows);
}

Fit fit_word2vec_binary(const FileHead& head) {
  const std::size_t end = head.bytes.substr(0, 64).find('\n');
  const auto counts = end == std::string_view::npos ? std::nullopt : counts_on_line(head.bytes.substr(0, end));
  const std::size_t space = head.bytes.find(' ', end);
  if (!counts || counts->dim > max_file_dim || space == std::string_view::npos) return Fit::no;
  const auto is_printed = [](char c) { return (c >= ' ' && c < '\x7f') || c == '\n' || c == '\r' || c == '\t'; };
  const std::string_view vector = head.bytes.substr(space + 1, counts->dim * sizeof(float));
  return std::ranges::all_of(vector, is_printed) ? Fit::no : Fit::good;
}

VectorFile read_word2vec_binary(ByteInput& input, const ReadOptions& options) {
  const std::size_t end = input.peek(64).find('\n');
  const auto counts = end == std::string_view::npos ? std::nullopt : counts_on_line(input.peek(end));
  if (!counts) input.fail("it does not begin with the counts of its rows and columns.");
  if (options.wants_integers()) input.fail("it holds word vectors, not ids or labels.");
  input.consume(end + 1);
  check_counts(input, *counts, sizeof(float), options);
  RowCollector rows(input, options, counts->dim, counts->rows);
  constexpr std::size_t longest_word = 4096;
  std::string word;
  while (rows.rows() < counts->rows && !rows.full()) {
    if (input.peek(1) == "\n") input.consume(1);
    const std::string_view ahead = input.peek(longest_word);
    const std::size_t space = ahead.find(' ');
    if (space == std::string_view::npos) input.fail("row {} has no word. Is the file cut short?", rows.rows());
    word = ahead.substr(0, space);
    input.consume(space + 1);
    if (const std::span<float> room = rows.room(1);
        input.read_up_to(room.data(), room.size_bytes()) < room.size_bytes()) {
      input.fail("it ends in row {} of {}. Is the file cut short?", rows.rows(), counts->rows);
    }
    rows.accept(1);
    rows.label(word);
  }
  const bool more = rows.rows() < counts->rows;
  if (!more && !trimmed(input.peek(16)).empty())
    input.fail("more follows the {} rows of its first line.", counts->rows);
  return rows.finish(more);
}

}  // namespace

std::vector<Format> word_vector_formats() {
  return {{"word2vec", {"vec", "txt", "emb"}, fit_word2vec, read_word2vec},
          {"word2vec-binary", {}, fit_word2vec_binary, read_word2vec_binary},
          {"glove", {"txt", "vec"}, fit_glove, read_glove}};
}

}  // namespace nearwalk
