#pragma once

#include <optional>
#include <string>
#include <vector>

#include "render/chart/chart.h"

namespace nearwalk {

enum class Direction { x, y };

/// What an axis shows: every point, interval, bar and rule with a margin, but for the limits that the axis fixes.
/// It is never empty, and is positive on a logarithmic axis.
[[nodiscard]] Span axis_span(const Chart& chart, Direction direction);

/// Whether some point is at 0 or less on a logarithmic axis, and so is drawn at its low edge.
[[nodiscard]] bool has_points_at_edge(const Chart& chart);

/// Whether both of its coordinates are finite.
[[nodiscard]] bool is_drawable(const ChartPoint& point);

/// Whether any series has such a point.
[[nodiscard]] bool has_points(const Chart& chart);

/// The smallest gap between two of the bars, in decades on a logarithmic axis.
[[nodiscard]] double bar_width(const Series& series, bool log);

struct Tick {
  double at = 0;
  std::string label;  ///< Empty for a minor tick.
};

/// Round values within `span`, in order: at most `most` of them, which is 2 or more.
[[nodiscard]] std::vector<Tick> linear_ticks(Span span, int most, bool whole = false);

/// The same for a positive span on a logarithmic axis, with minor ticks while there are few decades.
[[nodiscard]] std::vector<Tick> log_ticks(Span span, int most, bool whole = false);

/// For reading, to `digits` significant digits, but with all of a whole number's: "12,345", "0.984", "2.5×10⁻⁷".
[[nodiscard]] std::string readable_number(double value, int digits = 4);

}  // namespace nearwalk
