#include "render/chart/axis.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <string_view>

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

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-12)); }

/// Dividing by a power of ten gives the double nearest to 0.3; multiplying by 0.1 does not.
double times_ten_to(double value, int power) {
  return power < 0 && power > -300 ? value / std::pow(10, -power) : value * std::pow(10, power);
}

std::string with_decimals(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", std::abs(value), std::max(decimals, 0));
  for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) text.insert(end - 3, ",");
  return (value < 0 ? "−" : "") + text;
}

std::string without_trailing_zeros(std::string text) {
  if (text.find('.') == std::string::npos) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

std::string as_power_of_ten(double value, int digits) {
  constexpr std::array<std::string_view, 10> raised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const std::string text = fmt::format("{:.{}e}", std::abs(value), digits - 1);
  const std::string mantissa = without_trailing_zeros(text.substr(0, text.find('e')));
  std::string result = (value < 0 ? "−" : "") + (mantissa == "1" ? "" : mantissa + "×") + "10";
  for (const char digit : std::to_string(std::stoi(text.substr(text.find('e') + 1)))) {
    result += digit == '-' ? "⁻" : raised.at(digit - '0');
  }
  return result;
}

/// All the labels of an axis take one form, which its step and its largest value decide.
std::string linear_label(double value, int step_decade, int top_decade) {
  if (value == 0) return "0";
  if (top_decade < -3 || top_decade >= 12) return as_power_of_ten(value, top_decade - step_decade + 1);
  if (top_decade < 5 || step_decade < top_decade - 2) return with_decimals(value, -step_decade);
  const int thousands = decade_of(value) / 3;
  return without_trailing_zeros(with_decimals(times_ten_to(value, -3 * thousands), 2)) + " kMG"[thousands];
}

std::vector<Tick> multiples_within(Span span, int mantissa, int decade) {
  const double step = times_ten_to(mantissa, decade);
  const double first = std::ceil(span.low / step - 1e-9);
  const auto count = static_cast<int>(std::floor(span.high / step + 1e-9) - first) + 1;
  const double top = std::max(std::abs(first), std::abs(first + count - 1));
  std::vector<Tick> ticks;
  for (int i = 0; i < count; ++i) {
    const double at = times_ten_to((first + i) * mantissa, decade) + 0.0;
    ticks.push_back({at, linear_label(at, decade, decade_of(std::max(top, 1.0) * step))});
  }
  return ticks;
}

std::vector<double> decade_marks(Span span, std::span<const int> mantissas, int stride) {
  std::vector<double> marks;
  for (int decade = decade_of(span.low); decade <= decade_of(span.high); ++decade) {
    if (decade % stride != 0) continue;
    for (const int mantissa : mantissas) {
      const double at = times_ten_to(mantissa, decade);
      if (at >= span.low * (1 - 1e-9) && at <= span.high * (1 + 1e-9)) marks.push_back(at);
    }
  }
  return marks;
}

/// Powers of ten where there are enough of them, with 2 and 5, or 3, between where there are not.
std::vector<double> labelled_log_marks(Span span, std::size_t most) {
  constexpr std::array one = {1};
  std::vector<double> marks = decade_marks(span, one, 1);
  if (marks.size() < 4) {
    for (const auto& finer : {decade_marks(span, std::array{1, 2, 5}, 1), decade_marks(span, std::array{1, 3}, 1)}) {
      if (finer.size() <= most && finer.size() > marks.size()) return finer;
    }
  }
  for (const int stride : {2, 3, 5, 10, 20, 50, 100, 200, 500}) {
    if (marks.size() > most) marks = decade_marks(span, one, stride);
  }
  return marks;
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

std::vector<Tick> linear_ticks(Span span, int most, bool whole) {
  if (!(span.high > span.low) || !std::isfinite(span.high - span.low)) return {};
  const int finest = decade_of((span.high - span.low) / (most + 1));
  std::vector<Tick> finer;
  for (int decade = whole ? std::max(finest, 0) : finest;; ++decade) {
    for (const int mantissa : {1, 2, 5}) {
      std::vector<Tick> ticks = multiples_within(span, mantissa, decade);
      // One tick gives no scale.
      if (ticks.size() < 2 && !finer.empty()) return {finer.front(), finer.back()};
      if (std::ssize(ticks) <= most) return ticks;
      finer = std::move(ticks);
    }
  }
}

std::vector<Tick> log_ticks(Span span, int most, bool whole) {
  if (!(span.low > 0 && span.high > span.low) || !std::isfinite(span.high)) return {};
  if (whole) span.low = std::max(span.low, 1.0);
  std::vector<double> marks = labelled_log_marks(span, most);
  if (marks.size() < 3 && span.high < 8 * span.low) return linear_ticks(span, std::min(most, 5), whole);
  const std::vector<double> minor = decade_marks(span, std::array{1, 2, 3, 4, 5, 6, 7, 8, 9}, 1);
  if (marks.size() < 2) marks = {minor.front(), minor.back()};

  const bool as_powers = marks.front() < 0.99e-3 || marks.back() > 5.01e4;
  std::vector<Tick> ticks;
  for (const double at : std::ssize(minor) <= 9 * most && minor.size() <= 60 ? minor : marks) {
    const bool labelled = std::ranges::binary_search(marks, at);
    ticks.push_back({at, !labelled ? "" : as_powers && at != 1 ? as_power_of_ten(at, 1) : readable_number(at)});
  }
  return ticks;
}

std::string readable_number(double value, int digits) {
  if (std::isnan(value)) return "undefined";
  if (std::isinf(value)) return value > 0 ? "∞" : "−∞";
  if (value == 0) return "0";
  const int decade = decade_of(value);
  if (decade < -4 || decade >= 10) return as_power_of_ten(value, digits);
  return without_trailing_zeros(with_decimals(value, digits - 1 - decade));
}

}  // namespace nearwalk
