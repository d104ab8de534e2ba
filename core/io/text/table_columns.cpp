// Decides what each column of a table is for.

#include <algorithm>
#include <array>
#include <cctype>

#include "core/io/text/list_cell.h"
#include "core/io/text/table_layout.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

class ColumnChoice {
 public:
  ColumnChoice(TableLayout& layout, std::span<const SampleRow> body, const std::string& file)
      : layout_(layout),
        use_(layout.use),
        body_(body),
        file_(file),
        kinds_(column_kinds(body, use_.count, layout.notation)) {}

  void choose(const ReadOptions& options) {
    if (options.columns.empty()) {
      guess_coordinates(options);
    } else {
      use_.coordinates = columns_asked_for(options.columns, use_, file_);
    }
    layout_.in_one_cell = use_.coordinates.size() == 1 && holds_vectors(use_.coordinates[0]);
    choose_label();
    layout_.width = use_.count;
    while (layout_.width > std::ranges::max(use_.coordinates) + 1 && kinds_[layout_.width - 1] == ColumnKind::empty &&
           name(layout_.width - 1).empty()) {
      --layout_.width;
    }
  }

 private:
  [[nodiscard]] std::string_view name(std::size_t column) const {
    return use_.header ? use_.names[column] : std::string_view();
  }

  [[nodiscard]] static std::string_view cell(const SampleRow& row, std::size_t column) {
    return column < row.cells.size() ? row.cells[column] : std::string_view();
  }

  [[nodiscard]] bool all_whole(std::size_t column) const {
    return std::ranges::all_of(body_, [&](const SampleRow& row) { return is_whole_number(cell(row, column)); });
  }

  [[nodiscard]] bool counts_rows(std::size_t column) const {
    std::size_t next = cell(body_[0], column) == "1" ? 1 : 0;
    return std::ranges::all_of(body_,
                               [&](const SampleRow& row) { return cell(row, column) == std::to_string(next++); });
  }

  [[nodiscard]] std::vector<std::size_t> columns_of(ColumnKind kind) const {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < kinds_.size(); ++column) {
      if (kinds_[column] == kind) columns.push_back(column);
    }
    return columns;
  }

  void guess_coordinates(const ReadOptions& options) {
    std::vector<std::size_t>& chosen = use_.coordinates;
    chosen = columns_of(ColumnKind::numbers);
    if (use_.header) {
      std::erase_if(chosen, [&](std::size_t c) { return names_an_index(name(c)) || merit_as_label(name(c)) > 0; });
    }
    if (take_list_column()) return;
    if (chosen.empty() && options.wants_integers()) chosen = columns_of(ColumnKind::numbers);
    if (chosen.empty()) throw InputError("{}: no column is plainly a coordinate. --columns names them: 2-4,7.", file_);
    if (!options.wants_integers()) question_whole_columns();
    for (std::size_t column = chosen.front(); column < kinds_.size(); ++column) {
      if (kinds_[column] != ColumnKind::empty || (column > chosen.back() && name(column).empty())) continue;
      layout_.warnings.push_back(
          fmt::format("{}: column {} has no values in the first rows, and was left out. "
                      "--columns names the coordinates.",
                      file_, column + 1));
    }
  }

  /// Whether its cells are meant as whole vectors, though they may be missing or beyond reading.
  [[nodiscard]] bool holds_vectors(std::size_t column) const {
    if (kinds_[column] == ColumnKind::lists) return true;
    if (!names_vectors(name(column)) || std::isdigit(static_cast<unsigned char>(name(column).back())) != 0)
      return false;
    return std::ranges::all_of(body_, [&](const SampleRow& row) { return means_no_vector(cell(row, column)); }) ||
           std::ranges::any_of(body_, [&](const SampleRow& row) { return looks_like_vector(cell(row, column), true); });
  }

  /// A column of whole vectors wins, unless they are plainly no longer than the other numbers make.
  bool take_list_column() {
    std::vector<std::size_t> lists;
    std::vector<std::string_view> items;
    for (std::size_t column = 0; column < kinds_.size(); ++column) {
      const auto outweighs = [&](const SampleRow& row) {
        split_list(cell(row, column), items);
        return items.size() > use_.coordinates.size() || fault_of_list(cell(row, column), items);
      };
      if (holds_vectors(column) && (names_vectors(name(column)) || std::ranges::any_of(body_, outweighs))) {
        lists.push_back(column);
      }
    }
    const auto unnamed = [&](std::size_t column) { return !names_vectors(name(column)); };
    if (!std::ranges::all_of(lists, unnamed)) std::erase_if(lists, unnamed);
    if (lists.size() > 1) {
      throw InputError("{}: columns {} and {} both hold vectors. --columns picks one.", file_, lists[0] + 1,
                       lists[1] + 1);
    }
    if (!lists.empty()) use_.coordinates = lists;
    return !lists.empty();
  }

  /// Whole numbers at the edge of a table of fractions may be an index or a class, and nothing in the file says so.
  void question_whole_columns() {
    std::vector<std::size_t>& chosen = use_.coordinates;
    if (chosen.size() < 3 || body_.size() < 3) return;
    const bool fractions =
        std::none_of(chosen.begin() + 1, chosen.end() - 1, [&](std::size_t c) { return all_whole(c); });
    const auto written_as_float = [&](std::size_t column) {
      return std::ranges::none_of(body_, [&](const SampleRow& row) { return is_whole_number(cell(row, column)); });
    };
    const bool counting = chosen[0] == 0 && counts_rows(0);
    const bool plainly = body_.size() >= 10 || std::all_of(chosen.begin() + 1, chosen.end(), written_as_float);
    if (counting && fractions && plainly && !use_.header && !all_whole(chosen.back())) {
      layout_.warnings.push_back(
          fmt::format("{}: column 1 counts the rows, and was taken as an index. --columns 1-{} "
                      "makes it a coordinate.",
                      file_, chosen.back() + 1));
      chosen.erase(chosen.begin());
      return;
    }
    for (const std::size_t column : {chosen.front(), chosen.back()}) {
      if (!(column == 0 && counting) && !(fractions && body_.size() >= 5 && all_whole(column))) continue;
      layout_.warnings.push_back(
          fmt::format("{}: column {} was taken as a coordinate, though its whole numbers may be "
                      "an index or a class. --columns names the coordinates.",
                      file_, column + 1));
    }
  }

  void choose_label() {
    std::vector<bool> taken(use_.count);
    for (const std::size_t column : use_.coordinates) taken[column] = true;
    int best = 0;
    for (std::size_t column = 0; column < use_.count; ++column) {
      if (taken[column] || kinds_[column] == ColumnKind::empty || kinds_[column] == ColumnKind::lists) continue;
      const bool index = use_.header ? names_an_index(name(column)) : counts_rows(column);
      const int by_content = kinds_[column] == ColumnKind::text ? (index ? 2 : 3) : (index ? 0 : 1);
      if (const int merit = std::max(by_content, merit_as_label(name(column))); merit > best) {
        best = merit;
        use_.label = column;
      }
    }
  }

  TableLayout& layout_;
  ColumnUse& use_;
  std::span<const SampleRow> body_;
  const std::string& file_;
  std::vector<ColumnKind> kinds_;
};

}  // namespace

std::vector<ColumnKind> column_kinds(std::span<const SampleRow> rows, std::size_t width, Notation notation) {
  std::vector<ColumnKind> kinds(width, ColumnKind::empty);
  std::vector<bool> has_numbers(width);
  for (std::size_t column = 0; column < width; ++column) {
    std::array<std::size_t, 5> counts{};
    std::size_t nans = 0;
    for (const SampleRow& row : rows) {
      if (column >= row.cells.size()) continue;
      ++counts[static_cast<std::size_t>(kind_of_cell(row.cells[column], notation))];
      nans += is_one_of(row.cells[column], {"nan"}) ? 1 : 0;
    }
    const auto [missing, plain, odd, lists, words] = counts;
    has_numbers[column] = plain > (lists > 0 ? nans : 0);
    if (plain + odd + lists + words == 0) continue;
    kinds[column] = words > plain + odd + lists               ? ColumnKind::text
                    : lists + nans > plain + odd && lists > 0 ? ColumnKind::lists
                                                              : ColumnKind::numbers;
  }
  // Between coordinates, a column with any number in it is a damaged coordinate rather than a label.
  for (std::size_t column = 1; column + 1 < width; ++column) {
    if (has_numbers[column] && kinds[column - 1] == ColumnKind::numbers && kinds[column + 1] == ColumnKind::numbers &&
        column > 1) {
      kinds[column] = ColumnKind::numbers;
    }
  }
  return kinds;
}

void choose_columns(TableLayout& layout, std::span<const SampleRow> body, const std::string& file,
                    const ReadOptions& options) {
  ColumnChoice(layout, body, file).choose(options);
}

}  // namespace nearwalk
