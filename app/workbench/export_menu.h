#pragma once

#include "app/workbench/workbench.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// Adds the items that export and copy a chart to a menu that is about to be shown.
void add_chart_exports(QMenu* menu, Session& session, const Chart& chart);

}  // namespace nearwalk
