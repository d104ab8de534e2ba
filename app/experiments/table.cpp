#include "app/experiments/table.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "core/runtime/decimal.h"
#include "core/runtime/error.h"
#include "render/chart/csv.h"

namespace nearwalk {

std::size_t Table::column(std::string_view name) const {
  const auto found = std::ranges::find(columns, name);
  if (found == columns.end()) throw InputError("These results have no column \"{}\".", name);
  return static_cast<std::size_t>(found - columns.begin());
}

double number_in_cell(std::string_view cell) {
  return parse_decimal(cell).value_or(std::numeric_limits<double>::quiet_NaN());
}

double Table::number(const Cells& row, std::string_view name) const { return number_in_cell(text(row, name)); }

std::vector<double> Table::numbers(std::string_view name) const {
  std::vector<double> values(rows.size());
  std::ranges::transform(rows, values.begin(), [&](const Cells& row) { return number(row, name); });
  return values;
}

Cells Table::distinct(std::string_view name) const {
  Cells cells;
  for (const Cells& row : rows) {
    if (std::ranges::find(cells, text(row, name)) == cells.end()) cells.push_back(text(row, name));
  }
  return cells;
}

Table Table::where(std::string_view name, std::string_view cell) const {
  Table part{columns, {}};
  std::ranges::copy_if(rows, std::back_inserter(part.rows), [&](const Cells& row) { return text(row, name) == cell; });
  return part;
}

std::string Table::csv() const {
  std::string lines = csv_row(columns);
  for (const Cells& row : rows) lines += csv_row(row);
  return lines;
}

Table table_of_csv(std::string_view text, std::string_view file) {
  Table table;
  Cells row(1);
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    if (character == '"') {
      if (!quoted && at > 0 && text[at - 1] == '"') row.back() += '"';
      quoted = !quoted;
    } else if (quoted || (character != ',' && character != '\n' && character != '\r')) {
      row.back() += character;
    } else if (character == ',') {
      row.emplace_back();
    } else if (character == '\n') {
      if (!table.columns.empty() && row.size() != table.columns.size()) {
        throw InputError("{}, row {}: {} cells where the header has {}.", file, table.rows.size() + 1, row.size(),
                         table.columns.size());
      }
      for (std::string& cell : row) cell = csv_text(std::move(cell));
      (table.columns.empty() ? table.columns : table.rows.emplace_back()) = std::exchange(row, Cells(1));
    }
  }
  return table;
}

Table published_table(std::string_view name) {
  const std::map<std::string_view, std::string_view> files = {
#include "published.inc"
  };
  return table_of_csv(files.at(fmt::format("{}.csv", name)), name);
}

std::string measured_cell(double value) {
  if (!std::isfinite(value)) return "";
  return std::abs(value) >= 1e5 ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value);
}

}  // namespace nearwalk
