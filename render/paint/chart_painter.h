#pragma once

#include <QRectF>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "render/chart/chart.h"
#include "render/paint/page.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// One point of one series.
struct ChartHit {
  std::size_t series = 0;
  std::size_t point = 0;
  bool operator==(const ChartHit&) const = default;
};

/// Where a chart's plot came to lie, for finding what is under the mouse.
struct ChartFrame {
  QRectF plot;
  Span x;
  Span y;
  bool log_x = false;
  bool log_y = false;

  [[nodiscard]] QPointF position(double at_x, double at_y) const;
  [[nodiscard]] double x_at(double pixel) const;
  /// The point nearest to `where`, if it is within reach.
  [[nodiscard]] std::optional<ChartHit> hit(const Chart& chart, QPointF where) const;
};

/// Paints title, axes, series and legend within `area`, on no background of its own. A hovered point shows its values.
ChartFrame paint_chart(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style,
                       std::optional<ChartHit> hovered = {});

/// One chart, or several above one another as their `stacking` says, the first a little higher than the others.
std::vector<ChartFrame> paint_chart_stack(QPainter& painter, const QRectF& area, std::span<const Chart> charts,
                                          const PaintStyle& style);

/// A panel whose legend is elsewhere.
void paint_chart_without_legend(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style);

/// One chart, or several as a grid of lettered panels, which share one legend if they name the same series.
/// `footnote` is for a credit or a caveat.
void paint_chart_panels(QPainter& painter, const QRectF& area, std::span<const Chart> charts, const PaintStyle& style,
                        const std::string& footnote = {});

/// Those panels on a page of their own, which keeps a copy of the charts.
[[nodiscard]] Page chart_page(std::span<const Chart> charts, QSizeF size, const PaintStyle& style,
                              const std::string& footnote = {});

/// The same on white, at a size that suits a paper: several panels span its two columns.
[[nodiscard]] Page chart_page(std::span<const Chart> charts, const std::string& footnote = {});

}  // namespace nearwalk
