#include "render/chart/extent.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace nearwalk {
namespace {

/// The range of values as they lie along an axis: of their logarithms, if it is logarithmic.
struct Extent {
  bool log = false;
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
  bool at_edge = false;

  [[nodiscard]] double along(double value) const { return log ? std::log10(value) : value; }

  void include(double value, double reach = 0) {
    if (!std::isfinite(along(value))) return;
    low = std::min(low, std::clamp(along(value) - reach, -1e300, 1e300));
    high = std::max(high, std::clamp(along(value) + reach, -1e300, 1e300));
  }
};

Extent extent_of(const Chart& chart, Direction direction) {
  const bool across = direction == Direction::x;
  Extent extent{.log = (across ? chart.x : chart.y).log};
  for (const Series& series : chart.series) {
    const bool bars = series.mark == Mark::bars;
    const double reach = bars && across ? bar_width(series, extent.log) / 2 : 0;
    for (const ChartPoint& point : series.points) {
      if (!is_drawable(point)) continue;
      const double value = across ? point.x : point.y;
      extent.include(value, reach);
      extent.at_edge |= extent.log && value <= 0 && !bars;
      if (bars && !across) extent.include(extent.log ? value / 2 : 0);
      if (const auto& interval = across ? point.x_interval : point.y_interval) {
        extent.include(interval->low);
        extent.include(interval->high);
      }
    }
  }
  for (const Rule& rule : chart.rules) {
    if (rule.vertical == across) extent.include(rule.at);
  }
  return extent;
}

bool too_narrow(double low, double high) {
  return !(high - low > std::max(1e-9 * std::max(std::abs(low), std::abs(high)), 1e-290));
}

/// Half the width of an axis that has only one value to show.
double room_around(double value, const Axis& axis) {
  if (axis.log) return 0.5;
  return std::abs(value) < 1e-280 ? 1 : std::max(std::abs(value) / 10, axis.whole ? 1.0 : 0.0);
}

}  // namespace

Span axis_span(const Chart& chart, Direction direction) {
  const Axis& axis = direction == Direction::x ? chart.x : chart.y;
  Extent extent = extent_of(chart, direction);
  if (extent.low > extent.high) extent.include(axis.log ? 1 : 0);
  const auto fixed = [&](std::optional<double> limit) { return limit && std::isfinite(extent.along(*limit)); };
  double low = fixed(axis.least) ? extent.along(*axis.least) : extent.low;
  double high = fixed(axis.greatest) ? extent.along(*axis.greatest) : extent.high;

  const double margin = too_narrow(low, high) ? room_around(low, axis) : 0.04 * (high - low);
  if (!fixed(axis.least)) low -= margin * (extent.at_edge ? 3 : 1);
  if (!fixed(axis.least) && !axis.log && extent.low >= 0) low = std::max(low, 0.0);
  // The labels of upright rules need room above the data.
  const bool labelled =
      std::ranges::any_of(chart.rules, [](const Rule& rule) { return rule.vertical && !rule.label.empty(); });
  if (!fixed(axis.greatest)) high += margin * (labelled && direction == Direction::y ? 5 : 1);
  if (too_narrow(low, high) && fixed(axis.greatest) && !fixed(axis.least)) low = high - room_around(high, axis);
  if (too_narrow(low, high)) high = low + room_around(low, axis);
  if (!axis.log) return {low, high};
  return {std::pow(10, std::clamp(low, -307.0, 307.0)), std::pow(10, std::clamp(high, -306.0, 308.0))};
}

bool is_drawable(const ChartPoint& point) { return std::isfinite(point.x) && std::isfinite(point.y); }

bool has_points_at_edge(const Chart& chart) {
  return extent_of(chart, Direction::x).at_edge || extent_of(chart, Direction::y).at_edge;
}

bool has_points(const Chart& chart) {
  return std::ranges::any_of(chart.series,
                             [](const Series& each) { return std::ranges::any_of(each.points, is_drawable); });
}

double bar_width(const Series& series, bool log) {
  std::vector<double> centres;
  for (const ChartPoint& point : series.points) {
    const double centre = log ? std::log10(point.x) : point.x;
    if (std::isfinite(centre)) centres.push_back(centre);
  }
  std::ranges::sort(centres);
  double gap = std::numeric_limits<double>::infinity();
  for (std::size_t i = 1; i < centres.size(); ++i) {
    if (centres[i] > centres[i - 1]) gap = std::min(gap, centres[i] - centres[i - 1]);
  }
  return std::isfinite(gap) ? gap : 1;
}

}  // namespace nearwalk
