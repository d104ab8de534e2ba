#pragma once

#include <span>
#include <string>

#include "core/engine/engine.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// What a reduction does to the data. Without one, only the data's own half is there.
struct ReductionCharts {
  Chart before;     ///< A sample of the points on their two principal axes, by label if there are few.
  Chart after;      ///< The same points once mapped.
  Chart distances;  ///< To the nearest neighbour, in both spaces.
  std::string summary;
};

[[nodiscard]] ReductionCharts reduction_charts(const Engine& engine, const Job& job);

/// The loss by epoch, on an axis with room for `epochs`.
[[nodiscard]] Chart loss_chart(std::vector<ChartPoint> losses, int epochs);
[[nodiscard]] Chart loss_chart(const Reduction* reduction);

}  // namespace nearwalk
