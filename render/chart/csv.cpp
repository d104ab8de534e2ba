#include "render/chart/csv.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

bool is_finite_number(std::string_view text) { return std::isfinite(parse_decimal(text).value_or(NAN)); }

bool would_run_as_formula(std::string_view text) {
  // Spreadsheets skip white space before they look at the first character. Skipping apostrophes too keeps
  // a text's own apart from the one that is added.
  const std::size_t first = text.find_first_not_of(" \t\r\n'");
  return first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos &&
         !is_finite_number(text);
}

}  // namespace

std::string csv_cell(std::string_view text) {
  std::string cell = would_run_as_formula(text) ? "'" : "";
  for (const char character : text) cell.append(character == '"' ? 2 : 1, character);
  // Some locales split on semicolons or tabs.
  return text.find_first_of(",\"\r\n;\t") == std::string_view::npos ? cell : '"' + cell + '"';
}

std::string csv_text(std::string unquoted) {
  if (unquoted.starts_with('\'') && would_run_as_formula(std::string_view(unquoted).substr(1))) unquoted.erase(0, 1);
  return unquoted;
}

std::string csv_number(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

std::string csv_row(std::span<const std::string> cells) {
  std::string row;
  for (const std::string& cell : cells) row += (&cell == cells.data() ? "" : ",") + csv_cell(cell);
  return row + '\n';
}

std::string chart_csv(std::span<const Chart> charts) {
  const auto low = [](const std::optional<Span>& span) { return span ? csv_number(span->low) : ""; };
  const auto high = [](const std::optional<Span>& span) { return span ? csv_number(span->high) : ""; };
  std::string text = "chart,series,x_title,x,x_low,x_high,y_title,y,y_low,y_high,note\n";
  for (const Chart& chart : charts) {
    for (const Series& series : chart.series) {
      for (const ChartPoint& point : series.points) {
        text += csv_row(std::array{chart.title, series.name, chart.x.title, csv_number(point.x), low(point.x_interval),
                                   high(point.x_interval), chart.y.title, csv_number(point.y), low(point.y_interval),
                                   high(point.y_interval), point.note});
      }
    }
  }
  return text;
}

}  // namespace nearwalk
