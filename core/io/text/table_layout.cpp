// Finds where a table begins: below any titles and remarks, and below its header if it has one.

#include "core/io/text/table_layout.h"

#include <algorithm>
#include <map>

#include "core/io/words.h"

namespace nearwalk {
namespace {

/// In a table cut at blanks, the words after the last number are one label.
void join_closing_words(SampleRow& row) {
  if (!is_number(row.cells[0])) return;
  while (row.cells.size() > 2 && !is_number(row.cells.back()) && !is_number(row.cells[row.cells.size() - 2])) {
    row.cells.pop_back();
  }
}

std::string words_of(const SampleRow& row) {
  std::string words;
  for (const std::string& cell : row.cells) words += cell.empty() ? "" : cell + " ";
  return std::string(trimmed(words));
}

class TableTop {
 public:
  TableTop(const ByteInput& sample, std::vector<SampleRow> rows, Notation notation, bool blanks)
      : sample_(sample), rows_(std::move(rows)), notation_(notation), blanks_(blanks) {
    std::map<std::size_t, std::size_t> rows_of_width;
    std::vector<SampleRow> numeric;
    for (const SampleRow& row : rows_) {
      if (row.remark || !has_numbers(row)) continue;
      numeric.push_back(row);
      if (++rows_of_width[row.cells.size()] > rows_of_width[width_]) width_ = row.cells.size();
    }
    if (numeric.empty()) refuse_without_numbers();
    // A title with a year in it can tie with a table of one row.
    if (rows_of_width[width_] == 1 && !is_number(numeric[0].cells[0])) {
      width_ = std::max(width_, numeric.back().cells.size());
    }
    std::erase_if(numeric, [&](const SampleRow& row) { return row.cells.size() != width_; });
    kinds_ = column_kinds(numeric, width_, notation);
  }

  /// Fills in the header and where the rows begin, and gives those rows.
  std::vector<SampleRow> divide(TableLayout& layout, HeaderChoice choice) {
    std::size_t first = 0;
    for (; first < rows_.size(); ++first) {
      const SampleRow& row = rows_[first];
      const bool seeking = !layout.use.header && choice != HeaderChoice::no;
      if (row.remark) {
        if (choice != HeaderChoice::no) remarked_names_ = names_in_remark(row);
      } else if (seeking && is_header(first, choice, layout.warnings)) {
        layout.use.header = true;
        layout.use.names = names_in(row);
      } else if (is_vacant_row(first, layout.use.header) || !is_title(row, layout.use.header)) {
        break;
      } else if (!row.cells[0].starts_with("sep=")) {
        layout.warnings.push_back(fmt::format("{}, line {}: passed over {}, above the table.", sample_.name(), row.line,
                                              excerpt(words_of(row))));
      }
      layout.last_line_above = row.line;
    }
    if (!layout.use.header && !remarked_names_.empty()) {
      layout.use.header = true;
      layout.use.names = remarked_names_;
    }
    layout.use.count = width_;
    std::vector<SampleRow> body(rows_.begin() + static_cast<std::ptrdiff_t>(first), rows_.end());
    std::erase_if(body, [&](const SampleRow& row) { return row.remark || row.cells == layout.use.names; });
    if (body.empty()) sample_.fail("it has a header and no rows. --header no reads the first row as numbers.");
    return body;
  }

 private:
  /// A row's cells in the columns of numbers.
  struct Tally {
    std::size_t numbers = 0;
    std::size_t words = 0;
    std::size_t missing = 0;
    std::size_t last_word = 0;  ///< Its column.
  };

  [[noreturn]] void refuse_without_numbers() const {
    if (rows_.empty()) sample_.fail("it holds no rows, or its first is too wide or has a quote that is not closed.");
    sample_.fail("no row of numbers is among its first lines, which begin {}. A file of labels goes with --labels.",
                 excerpt(rows_[0].cells[0]));
  }

  [[nodiscard]] bool has_numbers(const SampleRow& row) const {
    return std::ranges::any_of(row.cells, [&](const std::string& cell) {
      const CellKind kind = kind_of_cell(cell, notation_);
      return kind != CellKind::text && kind != CellKind::missing;
    });
  }

  [[nodiscard]] bool is_numeric(std::size_t column) const {
    return kinds_[column] == ColumnKind::numbers || kinds_[column] == ColumnKind::lists;
  }

  [[nodiscard]] Tally tally(const std::vector<std::string>& cells) const {
    Tally tally;
    for (std::size_t column = 0; column < width_; ++column) {
      if (!is_numeric(column)) continue;
      const CellKind kind = column < cells.size() ? kind_of_cell(cells[column], notation_) : CellKind::missing;
      ++(kind == CellKind::missing ? tally.missing : kind == CellKind::text ? tally.words : tally.numbers);
      if (kind == CellKind::text) tally.last_word = column;
    }
    return tally;
  }

  /// R leaves out the name of its column of row names.
  [[nodiscard]] std::vector<std::string> names_in(const SampleRow& row) const {
    std::vector<std::string> names = row.cells;
    if (names.size() + 1 == width_ && kinds_.back() != ColumnKind::empty) names.insert(names.begin(), "");
    names.resize(width_);
    return names;
  }

  /// numpy.savetxt writes its header as a remark.
  [[nodiscard]] std::vector<std::string> names_in_remark(const SampleRow& row) const {
    std::vector<std::string> names = row.cells;
    names[0] = std::string(trimmed(names[0].substr(1)));
    if (row.cells[0] == "#" && names.size() > width_) names.erase(names.begin());
    // Cut at blanks, any remark of the right number of words would pass for names.
    const bool telling = !blanks_ || row.cells[0] != "#" || (!names.empty() && merit_as_label(names[0]) > 0);
    return names.size() == width_ && telling && tally(names).numbers == 0 ? names : std::vector<std::string>();
  }

  /// Whether it has a row's cells, with nothing where the vector belongs. Above a header, that is a title.
  [[nodiscard]] bool is_vacant_row(std::size_t at, bool below_header) const {
    const auto has_words = [&](const SampleRow& row) { return tally(row.cells).words > 0; };
    const bool of_lists = std::ranges::count(kinds_, ColumnKind::lists) > 0;
    if (rows_[at].cells.size() != width_ || has_words(rows_[at])) return false;
    return below_header || (of_lists && std::ranges::none_of(std::span(rows_).subspan(at), has_words));
  }

  /// Words where numbers belong are a title only if they do not fill the row, or are units below a header.
  [[nodiscard]] bool is_title(const SampleRow& row, bool below_header) const {
    const Tally cells = tally(row.cells);
    const auto filled = std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
    if (below_header)
      return cells.numbers == 0 && (cells.words > 1 || (filled == 1 && cells.words + cells.missing > 1));
    if (row.cells.size() == width_ && filled > 1 && cells.words == 0) return false;
    if (cells.numbers > 0) return cells.words > 0 && (cells.missing > 0 || row.cells.size() > width_);
    return row.cells.size() != width_ || (cells.missing > 0 && !std::ranges::all_of(row.cells, [&](const auto& cell) {
                                            return kind_of_cell(cell, notation_) == CellKind::missing;
                                          }));
  }

  /// Whether the row's numbers are 0, 1, 2 …, as pandas names columns, or 1, 2, 3 …
  [[nodiscard]] static bool counts_up(const SampleRow& row, int from) {
    int next = from;
    for (const std::string& cell : row.cells) {
      if (is_number(cell) && cell != std::to_string(next++)) return false;
    }
    return next > from + 1;
  }

  /// Whether, under each of this row's whole numbers, all the rows below have a decimal mark or an exponent.
  [[nodiscard]] bool only_row_of_whole_numbers(std::size_t at) const {
    const std::vector<std::string>& cells = rows_[at].cells;
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (!is_number(cells[column])) continue;
      const auto whole = [&](const SampleRow& row) {
        return column < row.cells.size() && is_whole_number(row.cells[column]);
      };
      if (!whole(rows_[at]) || std::ranges::any_of(std::span(rows_).subspan(at + 1), whole)) return false;
    }
    return at + 1 < rows_.size();
  }

  [[nodiscard]] bool is_header(std::size_t at, HeaderChoice choice, std::vector<std::string>& warnings) const {
    const SampleRow& row = rows_[at];
    const bool short_of_one = row.cells.size() + 1 == width_ && row.cells.size() > 1;
    const bool too_wide = row.cells.size() > width_ && !row.cells[width_].empty();
    const std::vector<std::string> names = names_in(row);
    const Tally cells = tally(names);
    const bool first_unnamed = names[0].empty() && is_numeric(0) && width_ > 1;
    if (too_wide && !blanks_ && cells.numbers == 0 && cells.words > 1 && row.cells[0].find(' ') == std::string::npos) {
      warnings.push_back(fmt::format("{}, line {}: {} names stand above rows of {} cells. Are columns missing?",
                                     sample_.name(), row.line, row.cells.size(), width_));
    }
    if (too_wide || (row.cells.size() < width_ && !short_of_one) || cells.missing > (first_unnamed ? 1 : 0))
      return false;
    if (choice == HeaderChoice::yes || cells.numbers == 0) return cells.numbers + cells.words > 0;
    if (cells.words > 0 || (names[0].empty() && row.cells.size() == width_)) {
      const bool one_column = width_ == 2 && names[0].empty() && names[1] == "0";
      if (counts_up(row, 0) || counts_up(row, 1) || one_column) return true;
    }
    if (cells.words > 0) {
      throw InputError(
          "{}, line {}: it has both words and numbers where the rows below have numbers, and {} is not a number. "
          "If the line is a header, give --header yes.",
          sample_.name(), row.line, excerpt(names[cells.last_word]));
    }
    return is_header_of_numbers(at, warnings);
  }

  /// pandas writes 0,1,2 above the columns of an array, and no float of its own without a point.
  [[nodiscard]] bool is_header_of_numbers(std::size_t at, std::vector<std::string>& warnings) const {
    const bool counting = counts_up(rows_[at], 0);
    const bool unlike = only_row_of_whole_numbers(at);
    const bool header = counting && unlike;
    if (counting || (unlike && rows_.size() > at + 4)) {
      warnings.push_back(
          fmt::format("{}, line {}: its whole numbers may name the columns or be a vector, and were "
                      "taken as {}. --header {} says otherwise.",
                      sample_.name(), rows_[at].line, header ? "names" : "a vector", header ? "no" : "yes"));
    }
    return header;
  }

  const ByteInput& sample_;
  std::vector<SampleRow> rows_;
  Notation notation_;
  bool blanks_;  ///< The cells are parted by blanks, as the words of any title are.
  std::size_t width_ = 0;
  std::vector<ColumnKind> kinds_;
  std::vector<std::string> remarked_names_;
};

}  // namespace

TableLayout find_table_layout(ByteInput& sample, const ReadOptions& options) {
  TableLayout layout{.delimiter = find_delimiter(sample, options)};
  std::vector<SampleRow> rows = sample_rows(sample, layout.delimiter);
  if (layout.delimiter == ' ') std::ranges::for_each(rows, join_closing_words);
  layout.notation = find_notation(sample, rows, layout.delimiter, options);
  const std::vector<SampleRow> body =
      TableTop(sample, std::move(rows), layout.notation, layout.delimiter == ' ').divide(layout, options.header);
  choose_columns(layout, body, sample.name(), options);
  return layout;
}

}  // namespace nearwalk
