#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nearwalk {

using Cells = std::vector<std::string>;

/// NaN for a cell that is not a number.
[[nodiscard]] double number_in_cell(std::string_view cell);

/// Rows of text under named columns: what a CSV file holds.
struct Table {
  Cells columns;
  std::vector<Cells> rows;

  /// A column that is not there is an InputError, since a table may come from a file.
  [[nodiscard]] std::size_t column(std::string_view name) const;
  [[nodiscard]] const std::string& text(const Cells& row, std::string_view name) const { return row[column(name)]; }
  [[nodiscard]] double number(const Cells& row, std::string_view name) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view name) const;

  /// The different cells of a column, in the order in which they first come.
  [[nodiscard]] Cells distinct(std::string_view name) const;
  [[nodiscard]] Table where(std::string_view name, std::string_view cell) const;

  [[nodiscard]] std::string csv() const;
};

/// Reads what Table::csv() writes. A last line without its newline was cut short, and is left out; any other row of
/// the wrong length is an InputError that names `file`.
[[nodiscard]] Table table_of_csv(std::string_view text, std::string_view file);

/// The numbers that the paper published, from assets/published/NAME.csv.
[[nodiscard]] Table published_table(std::string_view name);

/// A measurement as a cell, to six significant digits.
[[nodiscard]] std::string measured_cell(double value);

}  // namespace nearwalk
