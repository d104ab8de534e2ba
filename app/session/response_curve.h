#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/session/scene.h"
#include "app/session/statistics.h"
#include "core/settings/setting.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// What came of measuring one value of the settings.
struct Measured {
  std::optional<Trial> trial;  ///< Absent if the settings were refused.
  double seconds = 0;
};

struct ResponseStop {
  double value = 0;
  Settings settings;
  std::string key;  ///< statistics_key() of those.
  std::optional<Measured> measured;

  [[nodiscard]] const Trial* trial() const { return measured && measured->trial ? &*measured->trial : nullptr; }
};

/// Recall and cost against one setting, with all the others as a pane has them.
struct ResponseCurve {
  const Setting* against = nullptr;
  std::size_t pane = 0;  ///< Panes that differ in that setting alone share a curve, which is the last one's.
  std::string name;      ///< What sets it apart from the other curves, if there are any.
  std::shared_ptr<const Engine> engine;
  std::vector<double> present;      ///< The values of its panes, in their order.
  std::vector<ResponseStop> stops;  ///< By value; those of `present` are among them.
};

using ResponseCurves = std::vector<ResponseCurve>;

/// Whether it is a number that the statistics depend on.
[[nodiscard]] bool has_response(const Setting& setting);

/// Some of the stops of its slider, from end to end: every whole number up to 20, then about seven to a decade.
/// A 0 that stands for something else, such as "all", is left out.
[[nodiscard]] std::vector<double> response_values(const Setting& setting);

/// The curves of those panes in which the setting has an effect, with nothing measured.
[[nodiscard]] ResponseCurves plan_response(const ShownScene& shown, const Setting& against);

/// Measures the stops that are not yet measured, each as `eval` would: the present values, then those 1, 2, 4, … stops
/// away, then ever more between. A stop that promises to be slow waits for the quick ones. `heard` hears of each.
void measure_response(ResponseCurves& curves, Pipeline& pipeline, const Job& job,
                      const std::function<void(const ResponseStop&)>& heard = {});

[[nodiscard]] bool is_complete(std::span<const ResponseCurve> curves);

/// Recall, steps and distance computations, with their 95% intervals, to be stacked over one x axis. A cursor stands at
/// `cursor`, or else at the last pane's value.
[[nodiscard]] std::vector<Chart> response_charts(std::span<const ResponseCurve> curves,
                                                 std::optional<double> cursor = {});

/// The value of the stop that is nearest to `x` along those charts' axis.
[[nodiscard]] double response_value_at(std::span<const ResponseCurve> curves, double x);

/// A curve for cost_chart(): its measured stops in order, up to the first that misses nothing.
[[nodiscard]] Series cost_series(const ResponseCurve& curve);

}  // namespace nearwalk
