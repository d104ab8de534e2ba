#include "render/paint/legend.h"

#include <QPainter>
#include <algorithm>
#include <cmath>
#include <map>

#include "render/chart/axis.h"
#include "render/paint/chart_marks.h"

namespace nearwalk {
namespace {

constexpr double notes_scale = 0.82;

bool sampled_by_swatch(const Series& series) {
  return series.mark == Mark::points || series.mark == Mark::bars || series.mark == Mark::region;
}

void paint_sample(QPainter& painter, const QRectF& box, const Series& series, const PaintStyle& style) {
  const SeriesLook look(series, style);
  if (series.mark == Mark::bars) return look.paint_bar(painter, box);
  if (series.mark == Mark::band || series.mark == Mark::region) look.paint_area(painter, box);
  painter.setPen(look.line);
  painter.setBrush(Qt::NoBrush);
  if (series.mark == Mark::region) return painter.drawRect(box);
  if (series.mark != Mark::points)
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()));
  if (series.mark == Mark::points || series.mark == Mark::line_and_points) look.paint_point(painter, box.center());
}

void paint_sample(QPainter& painter, QPointF centre, const LegendEntry& entry, const PaintStyle& style) {
  const RoleLook look = style.theme.look(entry.ink.role);
  const Colour colour = entry.ink.colour(style.theme);
  const double em = style.font_size;
  if (entry.sample == LegendEntry::Sample::marker) {
    return paint_marker(painter, centre, look.shape, std::min(look.size * entry.ink.scale * em / 12, 1.15 * em),
                        colour);
  }
  const Colour strong{colour.red, colour.green, colour.blue, std::max(colour.alpha, 0.6F)};
  QPen pen(to_qt(strong), std::max(look.width, 1.2F) * em / 13, Qt::SolidLine, Qt::FlatCap);
  if (look.dashed) pen.setDashPattern({2, 1.2});
  painter.setPen(pen);
  if (entry.sample == LegendEntry::Sample::line)
    return painter.drawLine(centre - QPointF(0.58 * em, 0), centre + QPointF(0.58 * em, 0));
  painter.setBrush(to_qt(colour.faded(entry.ink.role == Role::progress ? 0.4F : 0.14F)));
  painter.drawEllipse(centre, 0.48 * em, 0.48 * em);
}

LegendLayout view_legend(const Legend& legend, double width, const PaintStyle& style) {
  const double em = style.font_size;
  std::vector<LegendLayout::Entry> entries;
  for (const LegendEntry& entry : legend.entries) {
    const auto sample = [=](QPainter& painter, QPointF at) {
      paint_sample(painter, at + QPointF(0.62 * em, 0), entry, style);
    };
    entries.push_back({to_qt(entry.text), sample, entry.ink.category == 0});
  }
  LegendLayout layout(std::move(entries), style, {1.55 * em, 0.95 * em, 1.5 * em}, width - 0.95 * em);
  layout.centre_rows();
  return layout;
}

QStringList note_lines(const Legend& legend, double width, const PaintStyle& style) {
  return Lettering(style, notes_scale).wrapped(to_qt(legend.notes), width - style.font_size);
}

}  // namespace

LegendLayout::LegendLayout(std::vector<Entry> entries, const PaintStyle& style, Spacing spacing, double room)
    : entries_(std::move(entries)), theme_(style.theme), lettering_(style, type_scale), spacing_(spacing), room_(room) {
  flow();
}

double LegendLayout::width_of(const Entry& entry) const {
  return (entry.paint_sample ? spacing_.sample : 0) + lettering_.width(entry.text);
}

void LegendLayout::flow() {
  QPointF at;
  size_ = {0, 0};
  for (Entry& entry : entries_) {
    const double width = width_of(entry);
    if (at.x() > 0 && (entry.begins_row || at.x() + width > room_)) at = {0, at.y() + spacing_.row};
    entry.at = at;
    size_ = size_.expandedTo({at.x() + width, at.y() + spacing_.row});
    at.rx() += width + spacing_.gap;
  }
}

void LegendLayout::confine(int most_rows) {
  for (Entry& entry : entries_) {
    const double excess = width_of(entry) - room_;
    if (excess <= 0) continue;
    entry.text = lettering_.elided(entry.text, lettering_.width(entry.text) - excess);
    complete_ = false;
  }
  flow();
  const bool stacked = std::ranges::any_of(entries_, &Entry::begins_row);
  const auto too_tall = [&] { return size_.height() > (most_rows + 0.5) * spacing_.row; };
  if (!stacked && !too_tall()) align_in_columns();
  for (int hidden = 1; too_tall() && entries_.size() > 1; ++hidden) {
    entries_.resize(entries_.size() - (hidden == 1 ? 1 : 2));
    entries_.push_back({lettering_.elided(QString("and %1 more").arg(hidden), room_), {}, stacked});
    complete_ = false;
    flow();
  }
}

/// A table is easier to read than ragged rows, if it needs no more of them.
void LegendLayout::align_in_columns() {
  const auto rows = static_cast<std::size_t>(std::lround(size_.height() / spacing_.row));
  if (rows < 2) return;
  std::vector<Entry> table = entries_;
  double left = 0;
  double right = 0;
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (i > 0 && i % rows == 0) left = right + spacing_.gap;
    table[i].at = {left, static_cast<double>(i % rows) * spacing_.row};
    right = std::max(right, left + width_of(table[i]));
  }
  if (right > room_) return;
  entries_ = std::move(table);
  size_.setWidth(right);
}

void LegendLayout::centre_rows() {
  std::map<double, double> row_widths;
  for (const Entry& entry : entries_) row_widths[entry.at.y()] = entry.at.x() + width_of(entry);
  for (Entry& entry : entries_) entry.at.rx() += (size_.width() - row_widths[entry.at.y()]) / 2;
}

void LegendLayout::paint(QPainter& painter, QPointF corner) const {
  for (const Entry& entry : entries_) {
    QPointF at = corner + entry.at + QPointF(0, spacing_.row / 2);
    if (entry.paint_sample) {
      entry.paint_sample(painter, at);
      at.rx() += spacing_.sample;
    }
    lettering_.paint(painter, at, entry.text, Qt::AlignLeft, entry.paint_sample ? theme_.text : theme_.faint_text);
  }
}

LegendLayout chart_legend(std::span<const Chart> charts, const PaintStyle& style, double room, int most_rows,
                          bool stacked) {
  std::vector<Series> named;
  for (const Chart& chart : charts) {
    for (const Series& series : chart.series) {
      if (series.name.empty() || series.points.empty() || std::ranges::count(named, series.name, &Series::name) > 0)
        continue;
      named.push_back({series.name, series.mark, series.role, series.category, series.reference});
    }
  }
  if (std::ranges::any_of(charts, has_points_at_edge))
    named.push_back({"≤ 0, drawn at the edge", Mark::points, Role::guide, 0, true});

  const double em = style.font_size * LegendLayout::type_scale;
  const double swatch = 0.9 * em;
  const double widest = std::ranges::all_of(named, sampled_by_swatch) ? swatch : 1.9 * em;
  std::vector<LegendLayout::Entry> entries;
  for (const Series& series : named) {
    const double width = sampled_by_swatch(series) ? swatch : widest;
    const QRectF box((widest - width) / 2, -0.38 * em, width, 0.76 * em);
    const auto sample = [=](QPainter& painter, QPointF at) {
      paint_sample(painter, box.translated(at), series, style);
    };
    entries.push_back({to_qt(series.name), sample, stacked});
  }
  LegendLayout layout(std::move(entries), style, {widest + 0.45 * em, 1.2 * em, 1.3 * em}, room);
  layout.confine(most_rows);
  return layout;
}

bool share_a_legend(std::span<const Chart> charts) {
  std::map<std::string_view, const Series*> first_of_name;
  bool recurs = false;
  for (const Chart& chart : charts) {
    for (const Series& series : chart.series) {
      if (series.name.empty()) continue;
      const auto [found, added] = first_of_name.emplace(series.name, &series);
      const Series& first = *found->second;
      const bool same_ink = first.role == series.role && (series.role || first.category == series.category);
      if (!same_ink || first.reference != series.reference) return false;
      recurs |= !added;
    }
  }
  // Nor may two names look alike.
  for (const auto& [name, one] : first_of_name) {
    for (const auto& [other_name, other] : first_of_name) {
      if (one != other && one->role == other->role && one->category == other->category && one->mark == other->mark &&
          one->reference == other->reference) {
        return false;
      }
    }
  }
  return recurs && charts.size() > 1;
}

double legend_height(const Legend& legend, double width, const PaintStyle& style) {
  return view_legend(legend, width, style).size().height() +
         Lettering(style, notes_scale).line_height() * static_cast<double>(note_lines(legend, width, style).size());
}

void paint_legend(QPainter& painter, const QRectF& area, const Legend& legend, const PaintStyle& style) {
  if (legend == Legend{}) return;
  const PaintGroup group(painter, "legend");
  const LegendLayout layout = view_legend(legend, area.width(), style);
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  layout.paint(painter, {area.center().x() - layout.size().width() / 2, area.top()});
  Lettering(style, notes_scale)
      .paint_lines(painter, {area.center().x(), area.top() + layout.size().height()},
                   note_lines(legend, area.width(), style), Qt::AlignHCenter, style.theme.faint_text);
  painter.restore();
}

}  // namespace nearwalk
