#include <fmt/core.h>

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "render/paint/chart_painter.h"
#include "render/paint/legend.h"

namespace nearwalk {
namespace {

constexpr double chart_panel_aspect = 1.35;

std::size_t chart_rows(std::size_t panels, std::size_t columns) { return (panels + columns - 1) / columns; }

/// The number of columns that makes panels of a pleasant shape largest.
std::size_t chart_columns(std::size_t panels, QSizeF area) {
  const auto panel_width = [&](std::size_t columns) {
    return std::min(area.width() / static_cast<double>(columns),
                    chart_panel_aspect * area.height() / static_cast<double>(chart_rows(panels, columns)));
  };
  std::size_t best = 1;
  for (std::size_t columns = 2; columns <= panels; ++columns) {
    if (panel_width(columns) > panel_width(best)) best = columns;
  }
  return best;
}

Chart as_lettered_panel(Chart chart, std::size_t index) {
  chart.title = index < 26 ? fmt::format("({}) {}", static_cast<char>('a' + index), chart.title)
                           : fmt::format("({}) {}", index + 1, chart.title);
  return chart;
}

/// Gives what the footnote leaves of the area.
QRectF paint_chart_footnote(QPainter& painter, const QRectF& area, const std::string& footnote,
                            const PaintStyle& style) {
  if (footnote.empty()) return area;
  const PaintGroup group(painter, "Footnote");
  const Lettering lettering(style, 0.8);
  const double margin = 0.2 * style.font_size;
  const QStringList lines = lettering.wrapped(to_qt(footnote), area.width() - 2 * margin,
                                              static_cast<int>(area.height() / 4 / lettering.line_height()));
  const double height = static_cast<double>(lines.size()) * lettering.line_height();
  lettering.paint_lines(painter, area.bottomLeft() + QPointF(margin, -height), lines, Qt::AlignLeft,
                        style.theme.faint_text);
  return area.adjusted(0, 0, 0, -height - 2 * margin);
}

}  // namespace

void paint_chart_panels(QPainter& painter, const QRectF& area, std::span<const Chart> charts, const PaintStyle& style,
                        const std::string& footnote) {
  QRectF grid = paint_chart_footnote(painter, area, footnote, style);
  if (charts.size() < 2) {
    if (!charts.empty()) paint_chart(painter, grid, charts.front(), style);
    return;
  }
  const double gap = 0.7 * style.font_size;
  const bool shared = share_a_legend(charts);
  if (shared) {
    const PaintGroup group(painter, "Legend");
    const LegendLayout legend =
        chart_legend(charts, style, grid.width(), std::max(1, static_cast<int>(grid.height() / (5 * gap))));
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    legend.paint(painter, {grid.center().x() - legend.size().width() / 2, grid.bottom() - legend.size().height()});
    painter.restore();
    grid.adjust(0, 0, 0, -legend.size().height() - gap / 2);
  }
  const std::size_t columns = chart_columns(charts.size(), grid.size());
  const QSizeF cell((grid.width() + gap) / static_cast<double>(columns),
                    (grid.height() + gap) / static_cast<double>(chart_rows(charts.size(), columns)));
  for (std::size_t i = 0; i < charts.size(); ++i) {
    const std::size_t row = i / columns;
    const QPointF corner(static_cast<double>(i % columns) * cell.width(), static_cast<double>(row) * cell.height());
    const QRectF panel(grid.topLeft() + corner, cell - QSizeF(gap, gap));
    if (shared) {
      paint_chart_without_legend(painter, panel, as_lettered_panel(charts[i], i), style);
    } else {
      paint_chart(painter, panel, as_lettered_panel(charts[i], i), style);
    }
  }
}

Page chart_page(std::span<const Chart> charts, QSizeF size, const PaintStyle& style, const std::string& footnote) {
  const double margin = 0.4 * style.font_size;
  const QRectF area = QRectF({0, 0}, size).adjusted(margin, margin, -margin, -margin);
  return {.size = size,
          .background = style.theme.background,
          .title = charts.size() == 1 ? charts.front().title : "",
          .paint = [=, kept = std::vector(charts.begin(), charts.end())](QPainter& painter) {
            paint_chart_panels(painter, area, kept, style, footnote);
          }};
}

Page chart_page(std::span<const Chart> charts, const std::string& footnote) {
  constexpr double two_columns = 6.75 * 96;
  constexpr double eight_points = 8 * 96 / 72.0;
  const bool several = charts.size() > 1;
  QSizeF size =
      several ? QSizeF(two_columns, 24 + 232 * static_cast<double>(chart_rows(charts.size(), 2))) : QSizeF(480, 336);
  if (!footnote.empty()) size.rheight() += 24;
  Page page = chart_page(charts, size, {.font_size = several ? eight_points : 12}, footnote);
  page.dpi = 240;
  return page;
}

}  // namespace nearwalk
