#include "render/paint/chart_axes.h"

#include <QPainter>
#include <algorithm>

#include "render/chart/axis.h"

namespace nearwalk {
namespace {

/// The most ticks, up to `most`, whose labels stay apart. `extent` gives the stretch of the axis that a label takes.
template <class LabelExtent>
std::vector<Tick> legible_ticks(const Axis& axis, Span span, int most, LabelExtent extent) {
  for (most = std::clamp(most, 2, 11);; --most) {
    std::vector<Tick> ticks = axis.log ? log_ticks(span, most, axis.whole) : linear_ticks(span, most, axis.whole);
    bool apart = true;
    std::optional<double> taken;
    for (Tick& tick : ticks) {
      if (tick.label.empty()) continue;
      const Span stretch = extent(tick);
      if (taken && stretch.low < *taken) {
        apart = false;
        tick.label.clear();
      }
      taken = stretch.high;
    }
    if (apart || most == 2) return ticks;
  }
}

}  // namespace

ChartAxes::ChartAxes(const Chart& chart, const QRectF& area, const PaintStyle& style)
    : theme_(style.theme),
      numbers_(style, 0.86),
      titles_(style, 0.92),
      area_(area),
      numbered_(chart.stacking == Stacking::alone || chart.stacking == Stacking::bottom),
      x_title_(numbered_ ? titles_.elided(to_qt(chart.x.title), area.width()) : QString()),
      frame_{area, axis_span(chart, Direction::x), axis_span(chart, Direction::y), chart.x.log, chart.y.log} {
  const double em = numbers_.size();
  const QString y_title = to_qt(chart.y.title);
  y_title_ = titles_.wrapped(y_title, area.height(), 2);
  y_title_above_ = y_title_.join(' ') != y_title.simplified() || (y_title_.size() > 1 && area.width() < 22 * em);
  // The plots of a stack must begin at one line, so each leaves the same room for its title and its numbers.
  const bool stacked = chart.stacking != Stacking::alone;
  y_title_above_ = y_title_above_ && !stacked;
  if (y_title_above_ || stacked) y_title_ = titles_.wrapped(y_title, area.width(), 1);
  const double y_title_room = static_cast<double>(y_title_.size()) * titles_.line_height();

  const double below = 0.35 * em + numbers_.line_height() + (x_title_.isEmpty() ? 0 : titles_.line_height());
  frame_.plot.adjust(0, 0.55 * em + (y_title_above_ ? y_title_room : 0), -0.6 * em, numbered_ ? -below : -0.45 * em);
  choose_y_ticks(chart.y);
  double widest = stacked ? numbers_.width("00,000") : 0;
  for (const Tick& tick : y_ticks_) widest = std::max(widest, numbers_.width(to_qt(tick.label)));
  frame_.plot.adjust((y_title_above_ || y_title_.empty() ? 0 : y_title_room + 0.3 * em) + widest + 0.6 * em, 0, 0, 0);
  choose_x_ticks(chart.x);
}

void ChartAxes::choose_y_ticks(const Axis& axis) {
  const double em = numbers_.size();
  const double height = frame_.plot.height();
  const int most = static_cast<int>(std::max(height / (3 * em), std::min(height / (1.7 * em), 4.0))) + 1;
  y_ticks_ = legible_ticks(axis, frame_.y, most, [&](const Tick& tick) {
    const double up = -frame_.position(frame_.x.low, tick.at).y();
    return Span{up - 0.65 * em, up + 0.65 * em};
  });
}

void ChartAxes::choose_x_ticks(const Axis& axis) {
  const double em = numbers_.size();
  const double width = frame_.plot.width();
  const int most = static_cast<int>(std::max(width / (4.5 * em), std::min(width / (2.5 * em), 4.0))) + 1;
  x_ticks_ = legible_ticks(axis, frame_.x, most, [&](const Tick& tick) {
    const QRectF box = x_label_box(tick);
    return Span{box.left() - 0.4 * em, box.right() + 0.4 * em};
  });
}

QRectF ChartAxes::x_label_box(const Tick& tick) const {
  const QPointF under(frame_.position(tick.at, frame_.y.low).x(), frame_.plot.bottom() + 0.35 * numbers_.size());
  const QRectF box = numbers_.box(under, to_qt(tick.label), Qt::AlignTop);
  return box.translated(std::max(0.0, area_.left() - box.left()) - std::max(0.0, box.right() - area_.right()), 0);
}

void ChartAxes::paint_lines(QPainter& painter) const {
  const QRectF& plot = frame_.plot;
  const double em = numbers_.size();
  QList<QLineF> grid;
  QList<QLineF> axes = {{plot.bottomLeft(), plot.bottomRight()}, {plot.bottomLeft(), plot.topLeft()}};
  const auto add = [&](const Tick& tick, QPointF foot, QPointF across, QPointF outwards) {
    if (!tick.label.empty()) grid << QLineF(foot, foot + across);
    axes << QLineF(foot, foot + outwards * em * (tick.label.empty() ? 0.17 : 0.32));
  };
  for (const Tick& tick : x_ticks_) add(tick, frame_.position(tick.at, frame_.y.low), {0, -plot.height()}, {0, 1});
  for (const Tick& tick : y_ticks_) add(tick, frame_.position(frame_.x.low, tick.at), {plot.width(), 0}, {-1, 0});
  painter.setPen(QPen(to_qt(theme_.grid), 0.07 * em, Qt::SolidLine, Qt::FlatCap));
  painter.drawLines(grid);
  painter.setPen(QPen(to_qt(theme_.faint_text.faded(0.75F)), 0.07 * em, Qt::SolidLine, Qt::FlatCap));
  painter.drawLines(axes);
}

void ChartAxes::paint(QPainter& painter) const {
  const PaintGroup group(painter, "Axes");
  paint_lines(painter);
  const QRectF& plot = frame_.plot;
  for (const Tick& tick : x_ticks_) {
    if (!numbered_) break;
    numbers_.paint(painter, x_label_box(tick).center(), to_qt(tick.label), Qt::AlignCenter, theme_.faint_text);
  }
  for (const Tick& tick : y_ticks_) {
    const QPointF beside = frame_.position(frame_.x.low, tick.at) - QPointF(0.6 * numbers_.size(), 0);
    numbers_.paint(painter, beside, to_qt(tick.label), Qt::AlignRight, theme_.faint_text);
  }
  // A title is centred on the plot for as long as that keeps it within the area.
  const auto centred = [](double middle, double length, double low, double high) {
    return std::max(low + length / 2, std::min(middle, high - length / 2));
  };
  const double across = centred(plot.center().x(), titles_.width(x_title_), area_.left(), area_.right());
  titles_.paint(painter, {across, area_.bottom()}, x_title_, Qt::AlignBottom, theme_.text);
  if (y_title_above_) {
    titles_.paint_lines(painter, area_.topLeft(), y_title_, Qt::AlignLeft, theme_.faint_text);
    return;
  }
  double longest = 0;
  for (const QString& line : y_title_) longest = std::max(longest, titles_.width(line));
  painter.save();
  painter.translate(area_.left(), centred(plot.center().y(), longest, area_.top(), area_.bottom()));
  painter.rotate(-90);
  titles_.paint_lines(painter, {0, 0}, y_title_, Qt::AlignHCenter, theme_.text);
  painter.restore();
}

}  // namespace nearwalk
