#pragma once

#include "app/figure/figure.h"
#include "app/workbench/workbench.h"

namespace nearwalk {

/// Adds the items that export and copy a chart to a menu that is about to be shown.
void add_chart_exports(QMenu* menu, Session& session, const Chart& chart);

/// Draws a figure in the background, and puts it on the clipboard as a picture and as SVG.
void copy_figure(Task& task, const FigureSubject& subject, const FigureOptions& options,
                 const std::function<void()>& copied);

}  // namespace nearwalk
