#include "core/io/text/dialect.h"

#include <algorithm>

#include "core/io/limits.h"
#include "core/io/text/records.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

bool holds_numbers(const std::string& cell) {
  const CellKind kind = kind_of_cell(cell, {});
  return kind == CellKind::number || kind == CellKind::list || is_number(cell);
}

/// Titles and headers have no numbers however they are cut, so they have no say.
bool parts_numbers(const std::vector<SampleRow>& rows) {
  std::size_t parted = 0;
  std::size_t others = 0;
  for (const SampleRow& row : rows) {
    // GloVe has a vector for the comma.
    const bool word_is_delimiter = row.cells.size() == 2 && row.cells[0].empty() && !is_number(row.cells[1]);
    if (row.cells.size() > 1 && !word_is_delimiter && std::ranges::any_of(row.cells, holds_numbers)) {
      ++parted;
    } else if (row.cells.size() == 1 && !row.remark) {
      const std::string& text = row.cells[0];
      // What stands above a table may well have a year in it, but a row of a table ends in a number or begins with one.
      const bool numeric = is_number(text.substr(0, text.find_first_of(" \t,;"))) ||
                           is_number(text.substr(text.find_last_of(" \t,;") + 1));
      others += numeric ? 1 : 0;
    }
  }
  return parted > 0 && parted >= others;
}

/// Whether every comma in rows cut at blanks is a decimal mark, as in 0,5 1,5.
bool commas_are_decimal(const std::vector<SampleRow>& rows, const ReadOptions& options) {
  bool several = options.decimal == DecimalChoice::comma;
  for (const SampleRow& row : rows) {
    std::size_t numbers = 0;
    for (const std::string& cell : row.cells) {
      if (row.remark || cell.find(',') == std::string::npos) continue;
      if (cell.starts_with(',') || cell.ends_with(',') || !is_number(cell)) return false;
      ++numbers;
    }
    several = several || numbers > 1;
  }
  return several && options.decimal != DecimalChoice::point;
}

}  // namespace

std::optional<ByteInput> text_of_head(const FileHead& head) {
  if (!looks_like_text(head.bytes)) return std::nullopt;
  try {
    ByteInput bytes("", memory_stream(std::string(head.bytes)));
    return TextLines(bytes, head.options.encoding).sample();
  } catch (const InputError&) {
    return std::nullopt;  // The reader of tables meets the same fault, and reports it with the file's name.
  }
}

std::vector<SampleRow> sample_rows(ByteInput& sample, char delimiter) {
  constexpr std::size_t most_rows = 200;
  constexpr std::size_t fewest_rows = 8;
  constexpr std::size_t most_cells = 20'000;
  std::vector<SampleRow> rows;
  if (!sample.seek(0)) return rows;
  TextLines lines(sample, "UTF-8");
  Records records(lines, delimiter);
  try {
    for (std::size_t cells = 0; rows.size() < most_rows && (cells < most_cells || rows.size() < fewest_rows);) {
      if (!records.next()) break;
      cells += records.cells().size();
      if (records.cells().size() > 2 * max_file_dim) {
        lines.fail("{} columns, where a vector may have {}.", records.cells().size(), max_file_dim);
      }
      rows.push_back({lines.number(), records.remark(), {records.cells().begin(), records.cells().end()}});
    }
  } catch (const InputError&) {
    // The sample may end inside a quote, or this may be the wrong delimiter. A real fault is met again in reading.
  }
  return rows;
}

char find_delimiter(ByteInput& sample, const ReadOptions& options) {
  if (is_one_of(options.format, {"tsv"})) return '\t';
  if (is_one_of(options.format, {"text", "glove", "word2vec"})) return ' ';
  const bool csv = is_one_of(options.format, {"csv"});
  const std::string_view text = sample.seek(0) ? sample.peek(sample.remaining().value_or(0)) : "";
  std::string present = csv ? ";," : "\t;|,";
  std::erase_if(present, [&](char delimiter) { return text.find(delimiter) == std::string_view::npos; });
  for (const char delimiter : present) {
    if (!parts_numbers(sample_rows(sample, delimiter))) continue;
    if (delimiter != ',' || csv || !commas_are_decimal(sample_rows(sample, ' '), options)) return delimiter;
  }
  return csv ? ',' : ' ';
}

std::optional<char> delimiter_of_header(std::string_view line) {
  for (const char delimiter : {'\t', '|', ';', ','}) {
    bool quoted = false;
    for (const char letter : line) {
      quoted = quoted != (letter == '"');
      if (letter == delimiter && !quoted) return delimiter;
    }
  }
  return std::nullopt;
}

Notation find_notation(const ByteInput& sample, const std::vector<SampleRow>& rows, char delimiter,
                       const ReadOptions& options) {
  if (options.decimal != DecimalChoice::automatic) return {options.decimal == DecimalChoice::comma ? ',' : '.', true};
  struct Evidence {
    std::size_t sure = 0;
    std::size_t doubtful = 0;
    std::size_t line = 0;
    std::string example;
  } point, comma;
  for (const SampleRow& row : rows) {
    for (const std::string& cell : row.cells) {
      const std::size_t mark = cell.find_last_of(".,");
      if (row.remark || mark == std::string::npos || !is_number(cell)) continue;
      Evidence& evidence = cell[mark] == '.' ? point : comma;
      if (!could_be_grouped(cell, {&cell[mark], 1})) {
        ++evidence.sure;
      } else if (evidence.doubtful++ == 0) {
        evidence.line = row.line;
        evidence.example = cell;
      }
    }
  }
  if (point.sure + comma.sure > 0) return {comma.sure > point.sure ? ',' : '.'};
  // Semicolons are used where commas mark decimals, and points then mark thousands.
  const Evidence& doubt = delimiter == ';' ? point : comma;
  if (doubt.doubtful > 0) {
    throw InputError(
        "{}, line {}: the mark in {} may set off decimals or thousands. Give --decimal point or --decimal "
        "comma.",
        sample.name(), doubt.line, doubt.example);
  }
  return {comma.doubtful > 0 ? ',' : '.'};
}

}  // namespace nearwalk
