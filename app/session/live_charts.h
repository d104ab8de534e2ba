#pragma once

#include <span>
#include <string>

#include "app/session/statistics.h"
#include "core/engine/engine.h"
#include "render/chart/chart.h"
#include "render/drawing/shown_searches.h"

namespace nearwalk {

/// The distance to the query along the timeline: of the best node and the expanded one, or of each search's best in
/// a comparison. A cursor marks the playhead.
[[nodiscard]] Chart distance_chart(const ShownSearches& shown);

/// The playhead at which that chart's cursor would be at `x`.
[[nodiscard]] double playhead_at(const ShownSearches& shown, double x);

/// Recall and its interval as the queries come in. The evaluation may be null, here and below.
[[nodiscard]] Chart recall_chart(const Evaluation* evaluation);

[[nodiscard]] Chart steps_histogram(const Evaluation* evaluation);

/// Error against distance computations. Its first series has a point for each trial, in order.
[[nodiscard]] Chart cost_chart(std::span<const Trial> trials, bool last_is_present);

/// "5,000 points on S² · exact kNN graph · degree 8 + 2 · dense regime"
[[nodiscard]] std::string summary_of(const Engine& engine, const Evaluation* evaluation);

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
