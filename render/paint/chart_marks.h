#pragma once

#include <QPen>
#include <QPolygonF>
#include <vector>

#include "render/paint/chart_painter.h"

namespace nearwalk {

/// How a series is drawn, in the plot and in the legend.
struct SeriesLook {
  SeriesLook(const Series& series, const PaintStyle& style);

  void paint_point(QPainter& painter, QPointF at, bool at_edge = false, double scale = 1) const;
  void paint_bar(QPainter& painter, const QRectF& bar) const;
  void paint_area(QPainter& painter, const QPolygonF& corners) const;

  Colour colour;
  Shape shape;
  bool hollow;
  double marker_size;
  QPen line;
};

/// What the plot has been painted with so far, so that legends and labels can keep clear of it.
class PlotInk {
 public:
  void add(const QRectF& box) { boxes_.push_back(box); }
  void add(const QPolygonF& line);
  /// How many marks and pieces of line touch `box`.
  [[nodiscard]] int touching(const QRectF& box) const;

 private:
  std::vector<QRectF> boxes_;
  std::vector<QLineF> lines_;
};

/// The bar of a point, `width` wide as bar_width() gives it.
[[nodiscard]] QRectF chart_bar(const ChartFrame& frame, const ChartPoint& point, double width);

/// Where the series would put ink.
[[nodiscard]] PlotInk ink_of(const Chart& chart, const ChartFrame& frame, const PaintStyle& style);

/// Paints areas first, then lines, then points.
void paint_series(QPainter& painter, const Chart& chart, const ChartFrame& frame, const PaintStyle& style);

}  // namespace nearwalk
