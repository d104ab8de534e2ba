#pragma once

#include <vector>

#include "render/chart/axis.h"
#include "render/paint/chart_painter.h"
#include "render/paint/lettering.h"

namespace nearwalk {

/// The two axes of a chart, with as many ticks as can be read, and the plot that their labels leave of an area.
class ChartAxes {
 public:
  ChartAxes(const Chart& chart, const QRectF& area, const PaintStyle& style);

  [[nodiscard]] const ChartFrame& frame() const { return frame_; }
  /// Paints the grid too, so it comes before the series.
  void paint(QPainter& painter) const;

 private:
  void choose_y_ticks(const Axis& axis);
  void choose_x_ticks(const Axis& axis);
  /// Under its tick, unless that would take it out of the area.
  [[nodiscard]] QRectF x_label_box(const Tick& tick) const;
  void paint_lines(QPainter& painter) const;

  Theme theme_;
  Lettering numbers_;
  Lettering titles_;
  QRectF area_;
  bool numbered_;  ///< Whether the x axis has its numbers and title here, and not under a chart below.
  QString x_title_;
  QStringList y_title_;
  bool y_title_above_ = false;  ///< Where it is too long to stand beside a low plot.
  ChartFrame frame_;
  std::vector<Tick> x_ticks_;
  std::vector<Tick> y_ticks_;
};

}  // namespace nearwalk
