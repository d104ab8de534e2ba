#pragma once

#include <span>
#include <string>
#include <string_view>

#include "render/chart/chart.h"

namespace nearwalk {

/// One cell, quoted as RFC 4180 asks. Text that a spreadsheet would run as a formula, because it starts with = + - or
/// @, gets an apostrophe before it. A number, negative or not, is left as it is.
[[nodiscard]] std::string csv_cell(std::string_view text);

/// The text of a cell that has been unquoted: without the apostrophe, if csv_cell() put one there.
[[nodiscard]] std::string csv_text(std::string unquoted);

/// The shortest text that reads back as `value`; an empty cell for NaN.
[[nodiscard]] std::string csv_number(double value);

/// The cells, each through csv_cell(), with commas between and a newline after.
[[nodiscard]] std::string csv_row(std::span<const std::string> cells);

/// A row for each point, under the header chart,series,x_title,x,x_low,x_high,y_title,y,y_low,y_high,note.
[[nodiscard]] std::string chart_csv(std::span<const Chart> charts);
[[nodiscard]] inline std::string chart_csv(const Chart& chart) { return chart_csv({&chart, 1}); }

}  // namespace nearwalk
