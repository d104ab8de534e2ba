#pragma once

#include "app/workbench/widgets/chart_view.h"

namespace nearwalk {

/// The boxes that add curves to the chart of error against cost: this graph at other beams, and a new HNSW graph.
[[nodiscard]] QLayout* make_cost_curves(Session& session, ChartView& chart);

}  // namespace nearwalk
