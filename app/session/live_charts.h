#pragma once

#include <span>
#include <string>

#include "app/session/statistics.h"
#include "render/chart/chart.h"
#include "render/scene/showing.h"

namespace nearwalk {

/// The distance to the query along the timeline: of the best node and the expanded one, or of each search's best in
/// a comparison. A cursor marks the playhead.
[[nodiscard]] Chart distance_chart(const Showing& showing);

/// The playhead at which that chart's cursor would be at `x`.
[[nodiscard]] double playhead_at(const Showing& showing, double x);

/// Recall and its interval as the queries come in. The evaluation may be null, here and below.
[[nodiscard]] Chart recall_chart(const Evaluation* evaluation);

[[nodiscard]] Chart steps_histogram(const Evaluation* evaluation);

[[nodiscard]] inline Trial trial_of(const Settings& settings, const Evaluation& evaluation) {
  return {settings, evaluation.recall, evaluation.recall_interval, evaluation.distances, evaluation.results.size()};
}

/// Error against distance computations. Its first series has a point for each trial, in order.
[[nodiscard]] Chart cost_chart(std::span<const Trial> trials, bool last_is_present);

/// "5,000 points on S² · exact kNN graph · degree 8 + 2 · dense regime"
[[nodiscard]] std::string summary_of(const Engine& engine, const Evaluation* evaluation);

}  // namespace nearwalk
