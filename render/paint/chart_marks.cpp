#include "render/paint/chart_marks.h"

#include <QPainter>
#include <algorithm>
#include <array>
#include <cmath>

#include "render/chart/axis.h"

namespace nearwalk {
namespace {

bool lies_at_edge(const ChartFrame& frame, const ChartPoint& point) {
  return (frame.log_x && point.x <= 0) || (frame.log_y && point.y <= 0);
}

/// The line of a series, in pieces where a value is missing.
std::vector<QPolygonF> series_lines(const Series& series, const ChartFrame& frame) {
  if (series.mark == Mark::points || series.mark == Mark::bars) return {};
  std::vector<QPolygonF> lines(1);
  for (const ChartPoint& point : series.points) {
    if (!is_drawable(point)) {
      lines.emplace_back();
      continue;
    }
    QPolygonF& line = lines.back();
    const QPointF at = frame.position(point.x, point.y);
    if (series.mark == Mark::stairs && !line.empty()) line << QPointF(at.x(), line.back().y());
    line << at;
  }
  if (series.mark == Mark::region && !lines.back().empty()) lines.back() << QPointF(lines.back().front());
  return lines;
}

QPolygonF band_outline(const Series& series, const ChartFrame& frame) {
  QPolygonF outline;
  for (const ChartPoint& point : series.points) {
    if (!is_drawable(point)) continue;
    const Span interval = point.y_interval.value_or(Span{point.y, point.y});
    outline.append(frame.position(point.x, interval.high));
    outline.prepend(frame.position(point.x, interval.low));
  }
  return outline;
}

/// Each interval as a line with a short stroke across both ends.
std::vector<QPolygonF> error_bars(const Series& series, const ChartFrame& frame, double serif) {
  std::vector<QPolygonF> bars;
  const auto add = [&](QPointF from, QPointF to, QPointF across) {
    if (QLineF(from, to).length() < 2 * serif) return;  // The marker hides it.
    bars.push_back(QList{from, to});
    for (const QPointF end : {from, to}) bars.push_back(QList{end - across, end + across});
  };
  for (const ChartPoint& point : series.points) {
    if (!is_drawable(point)) continue;
    if (const auto& x = point.x_interval)
      add(frame.position(x->low, point.y), frame.position(x->high, point.y), {0, serif});
    if (const auto& y = point.y_interval; y && series.mark != Mark::band) {
      add(frame.position(point.x, y->low), frame.position(point.x, y->high), {serif, 0});
    }
  }
  return bars;
}

std::vector<QRectF> series_bars(const Series& series, const ChartFrame& frame) {
  if (series.mark != Mark::bars) return {};
  const double width = bar_width(series, frame.log_x);
  std::vector<QRectF> bars;
  for (const ChartPoint& point : series.points) {
    if (!is_drawable(point) || point.y == 0) continue;
    const QRectF bar = chart_bar(frame, point, width);
    const double gap = bar.width() > 3 ? std::min(0.07 * bar.width(), 3.0) : 0;
    bars.push_back(bar.adjusted(gap, 0, -gap, 0));
  }
  return bars;
}

/// The points that get a marker. On a plain line those are the ones at the edge, and any that no line reaches.
std::vector<const ChartPoint*> marked_points(const Series& series, const ChartFrame& frame) {
  if (series.mark == Mark::bars || series.mark == Mark::region) return {};
  const bool all = series.mark == Mark::points || series.mark == Mark::line_and_points || series.dotted;
  const QRectF within = frame.plot.adjusted(-0.5, -0.5, 0.5, 0.5);
  const auto present = [&](std::size_t i) { return i < series.points.size() && is_drawable(series.points[i]); };
  std::vector<const ChartPoint*> marked;
  for (std::size_t i = 0; i < series.points.size(); ++i) {
    const ChartPoint& point = series.points[i];
    if (!present(i) || !within.contains(frame.position(point.x, point.y))) continue;
    if (all || lies_at_edge(frame, point) || (!present(i - 1) && !present(i + 1))) marked.push_back(&point);
  }
  return marked;
}

/// Markers shrink as they crowd.
double crowding_scale(std::size_t markers, const ChartFrame& frame, const SeriesLook& look) {
  return std::clamp(frame.plot.width() / (1.3 * look.marker_size * static_cast<double>(markers + 1)), 0.5, 1.0);
}

void paint_one_series(QPainter& painter, const Series& series, const ChartFrame& frame, const PaintStyle& style) {
  const PaintGroup group(painter, series.name.empty() ? "Series" : series.name);
  const SeriesLook look(series, style);
  const double overhang = look.line.widthF() / 2;
  painter.save();
  painter.setClipRect(frame.plot.adjusted(-overhang, -overhang, overhang, overhang), Qt::IntersectClip);
  for (const QRectF& bar : series_bars(series, frame)) look.paint_bar(painter, bar);
  if (series.mark == Mark::band) look.paint_area(painter, band_outline(series, frame));
  for (const QPolygonF& line : series_lines(series, frame)) {
    if (series.mark == Mark::region) look.paint_area(painter, line);
    painter.setPen(look.line);
    painter.drawPolyline(line);
  }
  const Colour whisker = series.mark == Mark::bars ? style.theme.text : look.colour;
  painter.setPen(QPen(to_qt(whisker.faded(0.6F)), 0.07 * style.font_size, Qt::SolidLine, Qt::FlatCap));
  for (const QPolygonF& bar : error_bars(series, frame, 0.16 * style.font_size)) painter.drawPolyline(bar);
  painter.restore();

  const std::vector<const ChartPoint*> marked = marked_points(series, frame);
  const double scale = series.dotted ? 0.55 : crowding_scale(marked.size(), frame, look);
  for (const ChartPoint* point : marked) {
    const QPointF at = frame.position(point->x, point->y);
    look.paint_point(painter, at, lies_at_edge(frame, *point), point->ringed ? 1.1 : scale);
    if (point->ringed) paint_marker(painter, at, Shape::ring, 0.95 * style.font_size, style.theme.text);
  }
}

bool line_touches(const QLineF& line, const QRectF& box) {
  if (box.contains(line.p1()) || box.contains(line.p2())) return true;
  return line.intersects({box.topLeft(), box.bottomRight()}) == QLineF::BoundedIntersection ||
         line.intersects({box.topRight(), box.bottomLeft()}) == QLineF::BoundedIntersection;
}

}  // namespace

SeriesLook::SeriesLook(const Series& series, const PaintStyle& style)
    : colour(series.role ? style.theme.look(*series.role).colour : style.theme.category(series.category)),
      shape(series.role ? style.theme.look(*series.role).shape : Theme::category_shape(series.category)),
      hollow(series.reference),
      marker_size(style.font_size * (shape == Shape::disc || shape == Shape::square ? 0.48 : 0.62)) {
  colour.alpha = std::max(colour.alpha, 0.8F);
  if (shape == Shape::star) marker_size *= 1.4;
  const bool thin = series.reference || series.mark == Mark::region;
  line = QPen(to_qt(colour), style.font_size * (thin ? 0.095 : 0.13), Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin);
  if (series.reference) {
    line.setDashPattern({3, 3});
  } else if (style.theme.kind == ThemeKind::grey && !series.role && series.category % 4 != 0) {
    // Without colour, only their patterns tell plain lines apart.
    const std::array<QList<qreal>, 3> patterns = {{{6, 2.5}, {0.1, 2.2}, {6, 2.2, 0.1, 2.2}}};
    line.setDashPattern(patterns.at(series.category % 4 - 1));
  }
}

void SeriesLook::paint_point(QPainter& painter, QPointF at, bool at_edge, double scale) const {
  const bool outlined = hollow || at_edge;
  paint_marker(painter, at, shape, marker_size * scale * (outlined ? 1.2 : 1), colour, outlined);
}

void SeriesLook::paint_bar(QPainter& painter, const QRectF& bar) const {
  painter.setPen(hollow ? line : QPen(Qt::NoPen));
  painter.setBrush(hollow ? QBrush() : QBrush(to_qt(colour.faded(0.72F))));
  painter.drawRect(bar);
}

void SeriesLook::paint_area(QPainter& painter, const QPolygonF& corners) const {
  painter.setPen(Qt::NoPen);
  painter.setBrush(to_qt(colour.faded(0.18F)));
  painter.drawPolygon(corners);
}

void PlotInk::add(const QPolygonF& line) {
  for (qsizetype i = 1; i < line.size(); ++i) lines_.emplace_back(line[i - 1], line[i]);
}

int PlotInk::touching(const QRectF& box) const {
  return static_cast<int>(std::ranges::count_if(boxes_, [&](const QRectF& each) { return each.intersects(box); }) +
                          std::ranges::count_if(lines_, [&](const QLineF& each) { return line_touches(each, box); }));
}

QRectF chart_bar(const ChartFrame& frame, const ChartPoint& point, double width) {
  const auto side = [&](double shift) { return frame.log_x ? point.x * std::pow(10, shift) : point.x + shift; };
  return QRectF(frame.position(side(-width / 2), point.y), frame.position(side(width / 2), 0)).normalized();
}

PlotInk ink_of(const Chart& chart, const ChartFrame& frame, const PaintStyle& style) {
  PlotInk ink;
  const QPointF reach(0.3 * style.font_size, 0.3 * style.font_size);
  for (const Series& series : chart.series) {
    for (const QRectF& bar : series_bars(series, frame)) ink.add(bar);
    for (const QPolygonF& bar : error_bars(series, frame, 0)) ink.add(bar);
    for (const QPolygonF& line : series_lines(series, frame)) {
      ink.add(line);
      if (series.mark == Mark::region) ink.add(line.boundingRect());
    }
    if (series.mark == Mark::band) ink.add(band_outline(series, frame));
    for (const ChartPoint* point : marked_points(series, frame)) {
      const QPointF at = frame.position(point->x, point->y);
      ink.add(QRectF(at - reach, at + reach));
    }
  }
  return ink;
}

void paint_series(QPainter& painter, const Chart& chart, const ChartFrame& frame, const PaintStyle& style) {
  const auto layer = [](Mark mark) {
    return mark == Mark::bars || mark == Mark::region ? 0 : mark == Mark::points ? 2 : 1;
  };
  for (int pass = 0; pass < 3; ++pass) {
    for (const Series& series : chart.series) {
      if (layer(series.mark) == pass) paint_one_series(painter, series, frame, style);
    }
  }
}

}  // namespace nearwalk
