#include "render/paint/chart_painter.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "render/chart/axis.h"
#include "render/paint/chart_axes.h"
#include "render/paint/chart_marks.h"
#include "render/paint/legend.h"

namespace nearwalk {
namespace {

/// From 0 at the low end of an axis to 1 at the high. Far beyond them it stops, short of what QPainter cannot clip.
double share_of_axis(double value, Span span, bool log) {
  if (std::isnan(value) || (log && value <= 0)) return 0;
  const double share = log ? (std::log(value) - std::log(span.low)) / (std::log(span.high) - std::log(span.low))
                           : (value - span.low) / (span.high - span.low);
  return std::clamp(share, -1e3, 1e3);
}

/// Gives what the title leaves of the area.
QRectF paint_chart_title(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style) {
  if (chart.title.empty()) return area;
  const QString title = to_qt(chart.title);
  const double fitting = area.width() / std::max(Lettering(style, 1, true).width(title), 1.0);
  const int most_lines = area.height() > 13 * style.font_size ? 2 : 1;
  const Lettering lettering(style, fitting < 0.9 && most_lines > 1 ? 1 : std::clamp(fitting, 0.85, 1.0), true);
  const QStringList lines = lettering.wrapped(title, area.width(), most_lines);
  const double height = lettering.paint_lines(painter, area.topLeft(), lines, Qt::AlignLeft, style.theme.text);
  return area.adjusted(0, std::max(height, 1.3 * style.font_size) + 0.1 * style.font_size, 0, 0);
}

void paint_empty_chart(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style) {
  const Lettering lettering(style, 0.92);
  const QStringList lines = lettering.wrapped(to_qt(chart.empty_text), 0.9 * area.width(),
                                              static_cast<int>(area.height() / lettering.line_height()));
  const QPointF top = area.center() - QPointF(0, static_cast<double>(lines.size()) * lettering.line_height() / 2);
  lettering.paint_lines(painter, top, lines, Qt::AlignHCenter, style.theme.faint_text);
}

std::optional<QLineF> rule_line(const Rule& rule, const ChartFrame& frame) {
  const Span span = rule.vertical ? frame.x : frame.y;
  if (!(rule.at >= span.low && rule.at <= span.high)) return std::nullopt;
  return rule.vertical ? QLineF(frame.position(rule.at, frame.y.high), frame.position(rule.at, frame.y.low))
                       : QLineF(frame.position(frame.x.high, rule.at), frame.position(frame.x.low, rule.at));
}

PlotInk ink_with_rules(const Chart& chart, const ChartFrame& frame, const PaintStyle& style) {
  PlotInk ink = ink_of(chart, frame, style);
  for (const Rule& rule : chart.rules) {
    if (const auto line = rule_line(rule, frame)) ink.add(QList{line->p1(), line->p2()});
  }
  return ink;
}

/// The place beside a rule where a label covers least, and none of the `labels` placed before it.
std::optional<QRectF> place_rule_label(const Rule& rule, QSizeF size, const ChartFrame& frame, const PlotInk& ink,
                                       const PlotInk& labels) {
  const auto line = rule_line(rule, frame);
  if (!line || size.isEmpty()) return std::nullopt;
  const QRectF& plot = frame.plot;
  const double gap = 0.25 * size.height();
  std::optional<QRectF> best;
  for (const double along : {0.0, 1.0, 0.17, 0.83, 0.33, 0.67, 0.5}) {
    for (const bool first_side : {true, false}) {
      const QPointF corner = rule.vertical
                                 ? QPointF(line->x1() + (first_side ? gap : -gap - size.width()),
                                           plot.top() + along * (plot.height() - size.height()))
                                 : QPointF(plot.left() + gap + (1 - along) * (plot.width() - size.width() - gap),
                                           line->y1() + (first_side ? -size.height() - 0.5 : 0.5));
      const QRectF box(corner, size);
      if (!plot.adjusted(-1, -1, 1, 1).contains(box) || labels.touching(box) > 0) continue;
      if (!best || ink.touching(box) < ink.touching(*best)) best = box;
    }
  }
  return best;
}

void paint_rules(QPainter& painter, const Chart& chart, const ChartFrame& frame, const PaintStyle& style,
                 PlotInk labels) {
  if (chart.rules.empty()) return;
  const PaintGroup group(painter, "Rules");
  const Lettering lettering(style, 0.86);
  const PlotInk ink = ink_with_rules(chart, frame, style);
  const auto colour_of = [&](const Rule& rule) {
    return rule.role == Role::guide ? style.theme.faint_text : style.theme.look(rule.role).colour;
  };
  for (const Rule& rule : chart.rules) {
    QPen pen(to_qt(colour_of(rule).faded(0.85F)), 0.08 * style.font_size, Qt::SolidLine, Qt::FlatCap);
    if (rule.role != Role::current) pen.setDashPattern({4, 3});
    painter.setPen(pen);
    if (const auto line = rule_line(rule, frame)) painter.drawLine(*line);
  }
  for (const Rule& rule : chart.rules) {
    for (const double room : {0.95, 0.45}) {
      const QString text = lettering.elided(to_qt(rule.label), room * frame.plot.width());
      const auto box = place_rule_label(rule, {lettering.width(text), lettering.line_height()}, frame, ink, labels);
      if (!box) continue;
      lettering.paint(painter, box->center(), text, Qt::AlignCenter, colour_of(rule),
                      style.theme.background.faded(0.8F));
      labels.add(*box);
      break;
    }
  }
}

/// A corner or a side of the plot where the legend would cover nothing.
std::optional<QRectF> place_legend_inside(QSizeF size, const Chart& chart, const ChartFrame& frame,
                                          const PaintStyle& style) {
  const double margin = 0.45 * style.font_size;
  const QSizeF slack = frame.plot.size() - size - QSizeF(2 * margin, 2 * margin);
  if (size.isEmpty() || slack.isEmpty()) return std::nullopt;
  const PlotInk ink = ink_with_rules(chart, frame, style);
  for (const QPointF side : {QPointF(1, 0), {0, 0}, {1, 1}, {0, 1}, {1, 0.5}, {0, 0.5}}) {
    const QPointF offset(margin + side.x() * slack.width(), margin + side.y() * slack.height());
    const QRectF box(frame.plot.topLeft() + offset, size);
    if (ink.touching(box.adjusted(-margin, -margin, margin, margin)) == 0) return box;
  }
  return std::nullopt;
}

QStringList hover_lines(const Chart& chart, const Series& series, const ChartPoint& point) {
  const auto line = [](const std::string& title, double value, const std::optional<Span>& interval) {
    std::string text = title + ": " + readable_number(value);
    if (interval) text += " (" + readable_number(interval->low, 3) + " to " + readable_number(interval->high, 3) + ")";
    return to_qt(text);
  };
  return {to_qt(series.name), line(chart.x.title.empty() ? "x" : chart.x.title, point.x, point.x_interval),
          line(chart.y.title.empty() ? "y" : chart.y.title, point.y, point.y_interval), to_qt(point.note)};
}

void paint_hover(QPainter& painter, const QRectF& area, const Chart& chart, const ChartFrame& frame,
                 const PaintStyle& style, ChartHit hit) {
  if (hit.series >= chart.series.size() || hit.point >= chart.series[hit.series].points.size()) return;
  const Series& series = chart.series[hit.series];
  const ChartPoint& point = series.points[hit.point];
  const QPointF at = frame.position(point.x, point.y);
  const double em = style.font_size;
  const Colour colour = SeriesLook(series, style).colour;
  paint_marker(painter, at, Shape::ring, em, style.theme.text);

  const Lettering lettering(style, 0.86);
  const QStringList lines = lettering.wrapped(hover_lines(chart, series, point).join('\n'), area.width() - 1.2 * em,
                                              static_cast<int>((area.height() - em) / lettering.line_height()));
  QRectF box(0, 0, 0, static_cast<double>(lines.size()) * lettering.line_height() + 0.6 * em);
  for (const QString& line : lines) box.setWidth(std::max(box.width(), lettering.width(line) + em));
  const QPointF wanted(at.x() < area.center().x() ? at.x() + 0.7 * em : at.x() - 0.7 * em - box.width(),
                       at.y() < area.center().y() ? at.y() + 0.7 * em : at.y() - 0.7 * em - box.height());
  box.moveTo(std::max(area.left(), std::min(wanted.x(), area.right() - box.width())),
             std::max(area.top(), std::min(wanted.y(), area.bottom() - box.height())));
  painter.setPen(QPen(to_qt(colour), 0.07 * em));
  painter.setBrush(to_qt(style.theme.surface.faded(0.96F)));
  painter.drawRoundedRect(box, 0.3 * em, 0.3 * em);
  lettering.paint_lines(painter, box.topLeft() + QPointF(0.5, 0.3) * em, lines, Qt::AlignLeft, style.theme.text);
}

/// Paints axes, series, rules and the legend of `named`: within the plot if it is clear of the data, else above.
ChartFrame paint_plot(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style,
                      std::span<const Chart> named) {
  ChartAxes axes(chart, area, style);
  LegendLayout legend = chart_legend(named, style, 0.7 * axes.frame().plot.width(), 12, true);
  std::optional<QRectF> place;
  if (legend.complete()) place = place_legend_inside(legend.size(), chart, axes.frame(), style);
  const bool inside = place.has_value();
  if (!inside) {
    legend = chart_legend(named, style, area.width(),
                          std::max(1, static_cast<int>(area.height() / (3.6 * style.font_size))));
    axes = ChartAxes(chart, area.adjusted(0, legend.size().height(), 0, 0), style);
    const double left = std::min(axes.frame().plot.left(), area.right() - legend.size().width());
    place = QRectF({left, area.top()}, legend.size());
  }
  const ChartFrame& frame = axes.frame();
  if (frame.plot.width() < style.font_size || frame.plot.height() < style.font_size) return {};
  axes.paint(painter);
  paint_series(painter, chart, frame, style);
  PlotInk labels;
  labels.add(*place);
  paint_rules(painter, chart, frame, style, labels);
  if (legend.size().isEmpty()) return frame;
  const PaintGroup group(painter, "Legend");
  legend.paint(painter, place->topLeft());
  return frame;
}

ChartFrame paint_titled_chart(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style,
                              std::span<const Chart> named, std::optional<ChartHit> hovered) {
  const double margin = 0.2 * style.font_size;
  const QRectF inner = area.adjusted(margin, margin, -margin, -margin);
  if (inner.height() < 1.3 * style.font_size || inner.isEmpty()) return {};
  const PaintGroup group(painter, chart.title.empty() ? "Chart" : chart.title);
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  const QRectF body = paint_chart_title(painter, inner, chart, style);
  ChartFrame frame;
  if (has_points(chart)) {
    frame = paint_plot(painter, body, chart, style, named);
  } else {
    paint_empty_chart(painter, body, chart, style);
  }
  if (hovered && !frame.plot.isEmpty()) paint_hover(painter, inner, chart, frame, style, *hovered);
  painter.restore();
  return frame;
}

}  // namespace

QPointF ChartFrame::position(double at_x, double at_y) const {
  return {plot.left() + share_of_axis(at_x, x, log_x) * plot.width(),
          plot.bottom() - share_of_axis(at_y, y, log_y) * plot.height()};
}

double ChartFrame::x_at(double pixel) const {
  if (plot.isEmpty()) return x.low;
  const double share = (pixel - plot.left()) / plot.width();
  return log_x ? std::exp(std::lerp(std::log(x.low), std::log(x.high), share)) : std::lerp(x.low, x.high, share);
}

std::optional<ChartHit> ChartFrame::hit(const Chart& chart, QPointF where) const {
  if (plot.isEmpty()) return std::nullopt;
  constexpr double reach = 18;
  double least = reach;
  std::optional<ChartHit> nearest;
  for (std::size_t s = 0; s < chart.series.size(); ++s) {
    const Series& series = chart.series[s];
    const double width = series.mark == Mark::bars ? bar_width(series, log_x) : 0;
    for (std::size_t p = 0; p < series.points.size(); ++p) {
      const ChartPoint& point = series.points[p];
      const QPointF at = position(point.x, point.y);
      if (!is_drawable(point) || !plot.adjusted(-1, -1, 1, 1).contains(at)) continue;
      double distance = QLineF(at, where).length();
      // All of a bar answers, but a marker that is drawn over it comes first.
      if (width > 0 && chart_bar(*this, point, width).contains(where)) distance = std::min(distance, reach / 4);
      if (distance > least) continue;
      least = distance;
      nearest = ChartHit{s, p};
    }
  }
  return nearest;
}

ChartFrame paint_chart(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style,
                       std::optional<ChartHit> hovered) {
  const std::size_t named = chart.stacking == Stacking::alone || chart.stacking == Stacking::top ? 1 : 0;
  return paint_titled_chart(painter, area, chart, style, {&chart, named}, hovered);
}

std::vector<ChartFrame> paint_chart_stack(QPainter& painter, const QRectF& area, std::span<const Chart> charts,
                                          const PaintStyle& style) {
  if (charts.size() == 1) return {paint_chart(painter, area, charts.front(), style)};
  const double axis = 2.2 * style.font_size;
  const double height = (area.height() - axis) / (static_cast<double>(charts.size()) + 0.3);
  std::vector<ChartFrame> frames;
  QRectF row(area.topLeft(), QSizeF(area.width(), 0));
  for (const Chart& chart : charts) {
    row.moveTop(row.bottom());
    row.setHeight(&chart == &charts.front() ? 1.3 * height : &chart == &charts.back() ? height + axis : height);
    frames.push_back(paint_chart(painter, row, chart, style));
  }
  return frames;
}

void paint_chart_without_legend(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style) {
  paint_titled_chart(painter, area, chart, style, {}, std::nullopt);
}

}  // namespace nearwalk
