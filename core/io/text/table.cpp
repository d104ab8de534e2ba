// CSV, TSV and columns parted by blanks.

#include <algorithm>
#include <cmath>

#include "core/io/attribute_collector.h"
#include "core/io/row_collector.h"
#include "core/io/text/list_cell.h"
#include "core/io/text/records.h"
#include "core/io/text/table_layout.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

class TableReader {
 public:
  TableReader(TextLines& lines, const TableLayout& layout, const ReadOptions& options)
      : lines_(lines),
        layout_(layout),
        options_(options),
        records_(lines, layout.delimiter),
        rows_(lines.input(), options),
        attributes_(lines.input().name()) {
    std::vector<bool> is_coordinate(layout.use.count);
    for (const std::size_t column : layout.use.coordinates) is_coordinate[column] = true;
    for (std::size_t column = 0; column < layout.width; ++column) {
      if (is_coordinate[column] || options.wants_integers()) continue;
      attributes_.add_column(name_of_column(layout.use.header ? layout.use.names[column] : "", column));
      other_columns_.push_back(column);
    }
  }

  VectorFile read() {
    bool more = false;
    while (!more && records_.next()) {
      if (lines_.number() <= layout_.last_line_above) {
        note_remark();
      } else if (rows_.full()) {
        more = true;
      } else if (const auto fault = take_row()) {
        if (!records_.remark() && !repeats_header()) lines_.fail("{}", *fault);
        note_remark();
      }
    }
    VectorFile file = rows_.finish(more);
    file.attributes = attributes_.finish(file.rows, file.warnings, layout_.notation);
    if (doubtful_remark_ > 0) {
      file.warnings.push_back(fmt::format("{}, line {}: passed over as a remark, though it looks like a row.",
                                          lines_.input().name(), doubtful_remark_));
    }
    return file;
  }

 private:
  void note_remark() {
    const std::vector<std::string_view>& cells = records_.cells();
    if (doubtful_remark_ > 0 || !records_.remark() || cells.size() < layout_.width) return;
    if (is_number(cells[layout_.use.coordinates.back()])) doubtful_remark_ = lines_.number();
  }

  /// Says what is wrong with the record, if it is not a row.
  std::optional<std::string> take_row() {
    const std::vector<std::string_view>& cells = records_.cells();
    if (records_.remark() && (cells[0].starts_with("# ") || (layout_.delimiter == ' ' && cells[0] == "#"))) return "";
    if (auto fault = fault_of_width()) return fault;
    if (layout_.in_one_cell && means_no_vector(cells[layout_.use.coordinates[0]])) {
      if (records_.remark()) return "";
      rows_.skip_vacant(lines_.number());
    } else if (auto fault = take_vector()) {
      return fault;
    }
    if (layout_.use.label) rows_.label(text_in(*layout_.use.label));
    for (std::size_t i = 0; i < other_columns_.size(); ++i)
      attributes_.set_cell(i, rows_.rows() - 1, text_in(other_columns_[i]));
    return std::nullopt;
  }

  std::optional<std::string> take_vector() {
    pick_coordinates();
    if (rows_.dim() == 0 && !picked_.empty() && !fault_of_vector() && !repeats_header()) rows_.set_dim(picked_.size());
    if (picked_.size() != rows_.dim() || picked_.empty()) {
      return fault_of_vector().value_or(
          fmt::format("{} numbers where earlier rows have {}.", picked_.size(), rows_.dim()));
    }
    const Notation notation = layout_.in_one_cell ? Notation() : layout_.notation;
    if (const auto bad = rows_.parse(picked_, notation)) return fault_of_vector().value_or(fault_of_cell(*bad));
    rows_.accept(1, lines_.number());
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::string> fault_of_vector() const {
    const std::size_t column = layout_.use.coordinates[0];
    const auto fault = layout_.in_one_cell ? fault_of_list(records_.cells()[column], picked_) : std::nullopt;
    return fault ? std::optional(fmt::format("column {} {}", column + 1, *fault)) : std::nullopt;
  }

  [[nodiscard]] bool ends_in_words() const {
    return layout_.delimiter == ' ' && layout_.use.label == layout_.width - 1;
  }

  [[nodiscard]] std::optional<std::string> fault_of_width() const {
    const std::vector<std::string_view>& cells = records_.cells();
    std::size_t width = cells.size();
    while (width > layout_.width && cells[width - 1].empty()) --width;
    if (width == layout_.width) return std::nullopt;
    if (width > layout_.width && ends_in_words() && !is_number(cells[layout_.width - 1])) return std::nullopt;
    return fmt::format("{} cell{} where the other rows have {}, beginning {}. {}", width, width == 1 ? "" : "s",
                       layout_.width, excerpt(cells[0]),
                       width < layout_.width ? "Is the row or the file cut short?"
                                             : "Does a label or a number hold the separator, without quotes?");
  }

  void pick_coordinates() {
    const std::vector<std::size_t>& columns = layout_.use.coordinates;
    if (layout_.in_one_cell) return split_list(records_.cells()[columns[0]], picked_);
    picked_.resize(columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i) picked_[i] = records_.cells()[columns[i]];
  }

  [[nodiscard]] std::string fault_of_cell(std::size_t place) const {
    const std::string_view cell = picked_[place];
    const std::size_t column = layout_.use.coordinates[layout_.in_one_cell ? 0 : place] + 1;
    const char* advice = options_.wants_integers() ? "Ids are whole numbers."
                         : layout_.in_one_cell ? "Save the vectors as lists of numbers; --columns picks other columns."
                         : is_number(cell)     ? "Its mark differs from the others'; --decimal says which is meant."
                                               : "If this column is no coordinate, --columns names those that are.";
    return fmt::format("column {} has {}, which is not a number. {}", column, excerpt(cell), advice);
  }

  /// It lasts until the next call.
  std::string_view text_in(std::size_t column) {
    const std::vector<std::string_view>& cells = records_.cells();
    if (!ends_in_words() || column != layout_.use.label) return cells[column];
    closing_words_ = cells[column];
    for (const std::string_view word : std::span(cells).subspan(column + 1)) closing_words_.append(" ").append(word);
    return closing_words_;
  }

  /// Files that were joined have a header where each began.
  [[nodiscard]] bool repeats_header() const { return std::ranges::equal(records_.cells(), layout_.use.names); }

  TextLines& lines_;
  const TableLayout& layout_;
  const ReadOptions& options_;
  Records records_;
  RowCollector rows_;
  AttributeCollector attributes_;
  std::vector<std::size_t> other_columns_;
  std::string closing_words_;
  std::vector<std::string_view> picked_;
  std::size_t doubtful_remark_ = 0;  ///< The line of the first.
};

/// A spreadsheet's last row may be its totals, which would pass for a far point.
bool ends_in_totals(const Dataset& data) {
  constexpr std::size_t most_rows_of_a_sheet = std::size_t{1} << 20;
  if (data.size() < 3 || data.size() > most_rows_of_a_sheet) return false;
  const auto last = static_cast<NodeId>(data.size() - 1);
  if (is_one_of(data.label(last), {"total", "totals", "total:", "grand total", "sum", "mean", "average"})) return true;
  for (std::size_t column = 0; column < data.dim(); ++column) {
    double sum = 0;
    for (std::size_t row = 0; row < last; ++row) sum += data[row][column];
    if (std::abs(sum - data[last][column]) > 1e-4 * std::abs(sum)) return false;
  }
  return data.size() > 3 && std::ranges::count_if(data[last], [](float value) { return value != 0; }) > 1;
}

Fit fit_table(const FileHead& head) { return looks_like_text(head.bytes) ? Fit::any_text : Fit::no; }

VectorFile read_table(ByteInput& input, const ReadOptions& options) {
  TextLines lines(input, options.encoding);
  ByteInput sample = lines.sample();
  const TableLayout layout = find_table_layout(sample, options);
  VectorFile file = TableReader(lines, layout, options).read();
  file.format = layout.delimiter == '\t' ? "tsv" : layout.delimiter == ' ' ? "text" : "csv";
  file.columns = layout.use;
  file.warnings.insert(file.warnings.begin(), layout.warnings.begin(), layout.warnings.end());
  if (!file.limited && ends_in_totals(file.data)) {
    file.warnings.push_back(
        fmt::format("{}: its last row looks like totals, and was read as a vector. --limit {} leaves it out.",
                    input.name(), file.rows - 1));
  }
  return file;
}

}  // namespace

std::vector<Format> table_formats() {
  return {{"csv", {"csv"}, fit_table, read_table},
          {"tsv", {"tsv", "tab"}, fit_table, read_table},
          {"text", {"txt", "dat"}, fit_table, read_table}};
}

}  // namespace nearwalk
