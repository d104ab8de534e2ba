#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/session/response_curve.h"
#include "app/session/slider_stops.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

/// One of the figures that `eval` prints.
struct Quantity {
  const char* name;
  Role role;
  double Trial::*mean;
  Interval Trial::*interval;
};

constexpr Quantity recall{"recall", Role::nearest, &Trial::recall, &Trial::recall_interval};
constexpr Quantity steps{"steps", Role::expanded, &Trial::steps, &Trial::steps_interval};
constexpr Quantity distances{"distances", Role::beam, &Trial::distances, &Trial::distances_interval};

/// A 0 that stands for "all" or "auto" has no place on the axis.
bool on_axis(const Setting& against, double value) { return value != 0 || against.when_zero.empty(); }

Axis axis_of(std::span<const ResponseCurve> curves) {
  const Setting& against = *curves.front().against;
  double least = HUGE_VAL;
  double greatest = 0;
  for (const ResponseCurve& curve : curves) {
    for (const ResponseStop& stop : curve.stops) {
      if (!on_axis(against, stop.value)) continue;
      least = std::min(least, stop.value);
      greatest = std::max(greatest, stop.value);
    }
  }
  const bool log = least > 0 && (against.by_decades || response_values(against).back() >= 64);
  return {axis_title(against, curves.back().engine->settings), log, against.field.kind == SettingKind::integer, least,
          greatest};
}

void add_curve(Chart& chart, const ResponseCurve& curve, const Quantity& quantity, bool alone) {
  Series series{curve.name, Mark::band, alone ? std::optional(quantity.role) : std::nullopt, curve.pane};
  series.dotted = true;
  for (const ResponseStop& stop : curve.stops) {
    const Trial* trial = stop.trial();
    if (trial == nullptr) continue;
    const Interval interval = trial->*quantity.interval;
    if (!on_axis(*curve.against, stop.value)) {
      chart.rules.push_back({false, trial->*quantity.mean, Role::guide, std::string(curve.against->when_zero)});
      continue;
    }
    series.points.push_back({.x = stop.value,
                             .y = trial->*quantity.mean,
                             .y_interval = Span{interval.low, interval.high},
                             .note = trial->queries == 1 ? "1 query" : with_commas(trial->queries) + " queries",
                             .ringed = std::ranges::count(curve.present, stop.value) > 0});
  }
  chart.series.push_back(std::move(series));
}

/// The factor c moves nothing but what counts as a success.
void add_successes(Chart& chart, const ResponseCurve& curve) {
  Series series{curve.name + (curve.name.empty() ? "" : ", ") + "within c·R", Mark::line, {}, curve.pane, true};
  for (const ResponseStop& stop : curve.stops) {
    if (stop.trial() != nullptr) series.points.push_back({stop.value, stop.trial()->success});
  }
  chart.series.push_back(std::move(series));
}

}  // namespace

std::vector<Chart> response_charts(std::span<const ResponseCurve> curves, std::optional<double> cursor) {
  std::vector<Chart> charts;
  for (const Quantity* quantity : {&recall, &steps, &distances}) {
    Chart& chart =
        charts.emplace_back(Chart{.y = {quantity->name}, .empty_text = quantity == &steps ? "Measuring…" : ""});
    chart.stacking = quantity == &recall ? Stacking::top : quantity == &steps ? Stacking::middle : Stacking::bottom;
    if (curves.empty()) continue;
    chart.x = axis_of(curves);
    if (quantity == &recall) {
      chart.y.greatest = 1;
    } else if (chart.x.log) {
      chart.y.log = true;
    } else {
      chart.y.least = 0;
    }
    for (const ResponseCurve& curve : curves) {
      add_curve(chart, curve, *quantity, curves.size() == 1);
      if (quantity == &recall && curve.against->name == "c") add_successes(chart, curve);
    }
    const double at = cursor.value_or(curves.back().present.back());
    if (on_axis(*curves.back().against, at)) chart.rules.push_back({true, at, Role::current, ""});
  }
  return charts;
}

double response_value_at(std::span<const ResponseCurve> curves, double x) {
  const bool log = axis_of(curves).log;
  const auto gap = [&](const ResponseStop& stop) {
    if (!on_axis(*curves.back().against, stop.value)) return HUGE_VAL;
    return std::abs(log ? std::log(stop.value / x) : stop.value - x);
  };
  return std::ranges::min_element(curves.back().stops, {}, gap)->value;
}

Series cost_series(const ResponseCurve& curve) {
  Series series{.name = curve.name.empty() ? fmt::format("by {}", curve.against->name) : curve.name,
                .category = curve.name.empty() ? 2 : curve.pane,
                .dotted = true};
  for (const ResponseStop& stop : curve.stops) {
    const Trial* trial = stop.trial();
    if (trial == nullptr) continue;
    series.points.push_back(
        {.x = 1 - trial->recall,
         .y = trial->distances,
         .note = fmt::format("{} {}, recall {:.3f}", curve.against->name, stop.value, trial->recall)});
    if (trial->recall >= 1) break;
  }
  return series;
}

}  // namespace nearwalk
