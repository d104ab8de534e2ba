#include "render/paint/chart_legend.h"

#include <QPainter>
#include <algorithm>
#include <cmath>
#include <map>

#include "render/chart/extent.h"
#include "render/paint/chart_marks.h"

namespace nearwalk {
namespace {

// In units of the legend's font size.
constexpr double legend_sample_gap = 0.45;
constexpr double legend_entry_gap = 1.2;

constexpr double legend_swatch = 0.9;
constexpr double legend_stroke = 1.9;

bool sampled_by_swatch(const Series& series) {
  return series.mark == Mark::points || series.mark == Mark::bars || series.mark == Mark::region;
}

}  // namespace

ChartLegend::ChartLegend(std::span<const Chart> charts, const PaintStyle& style, double room, int most_rows,
                         bool stacked)
    : style_(style), lettering_(style, 0.9) {
  for (const Chart& chart : charts) {
    for (const Series& series : chart.series) {
      const QString name = to_qt(series.name);
      if (name.isEmpty() || series.points.empty() || std::ranges::count(entries_, name, &Entry::text) > 0) continue;
      entries_.push_back({Series{"", series.mark, series.role, series.category, series.reference}, name});
    }
  }
  if (std::ranges::any_of(charts, has_points_at_edge)) {
    entries_.push_back({Series{"", Mark::points, Role::guide, 0, true}, "≤ 0, drawn at the edge"});
  }
  const auto is_swatch = [](const Entry& entry) { return entry.sample && sampled_by_swatch(*entry.sample); };
  sample_width_ = std::ranges::all_of(entries_, is_swatch) ? legend_swatch : legend_stroke;
  for (Entry& entry : entries_) {
    const double excess = width_of(entry) - room;
    if (excess <= 0) continue;
    entry.text = lettering_.elided(entry.text, lettering_.width(entry.text) - excess);
    complete_ = false;
  }
  flow(room, stacked);
  const auto too_tall = [&] { return size_.height() > (most_rows + 0.5) * lettering_.line_height(); };
  if (!stacked && !too_tall()) align_in_columns(room);
  for (int hidden = 1; too_tall() && entries_.size() > 1; ++hidden) {
    entries_.resize(entries_.size() - (hidden == 1 ? 1 : 2));
    entries_.push_back({std::nullopt, lettering_.elided(QString("and %1 more").arg(hidden), room)});
    complete_ = false;
    flow(room, stacked);
  }
}

double ChartLegend::width_of(const Entry& entry) const {
  const double sample = entry.sample ? sample_width_ + legend_sample_gap : 0;
  return sample * lettering_.size() + lettering_.width(entry.text);
}

void ChartLegend::flow(double room, bool stacked) {
  QPointF at;
  size_ = {0, 0};
  for (Entry& entry : entries_) {
    const double width = width_of(entry);
    if (at.x() > 0 && (stacked || at.x() + width > room)) at = {0, at.y() + lettering_.line_height()};
    entry.at = at;
    size_ = size_.expandedTo({at.x() + width, at.y() + lettering_.line_height()});
    at.rx() += width + legend_entry_gap * lettering_.size();
  }
}

/// A table is easier to read than ragged rows, if it needs no more of them.
void ChartLegend::align_in_columns(double room) {
  const auto rows = static_cast<std::size_t>(std::lround(size_.height() / lettering_.line_height()));
  if (rows < 2) return;
  std::vector<Entry> table = entries_;
  double left = 0;
  double right = 0;
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (i > 0 && i % rows == 0) left = right + legend_entry_gap * lettering_.size();
    table[i].at = {left, static_cast<double>(i % rows) * lettering_.line_height()};
    right = std::max(right, left + width_of(table[i]));
  }
  if (right > room) return;
  entries_ = std::move(table);
  size_.setWidth(right);
}

void ChartLegend::paint_sample(QPainter& painter, const Series& series, const QRectF& box) const {
  const SeriesLook look(series, style_);
  if (series.mark == Mark::bars) return look.paint_bar(painter, box);
  if (series.mark == Mark::band || series.mark == Mark::region) look.paint_area(painter, box);
  painter.setPen(look.line);
  painter.setBrush(Qt::NoBrush);
  if (series.mark == Mark::region) return painter.drawRect(box);
  if (series.mark != Mark::points)
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()));
  if (series.mark == Mark::points || series.mark == Mark::line_and_points) look.paint_point(painter, box.center());
}

void ChartLegend::paint(QPainter& painter, QPointF corner) const {
  if (entries_.empty()) return;
  const PaintGroup group(painter, "Legend");
  const double em = lettering_.size();
  for (const Entry& entry : entries_) {
    QPointF at = corner + entry.at + QPointF(0, lettering_.line_height() / 2);
    if (entry.sample) {
      const double width = (sampled_by_swatch(*entry.sample) ? legend_swatch : legend_stroke) * em;
      paint_sample(painter, *entry.sample,
                   {at.x() + (sample_width_ * em - width) / 2, at.y() - 0.38 * em, width, 0.76 * em});
      at.rx() += (sample_width_ + legend_sample_gap) * em;
    }
    lettering_.paint(painter, at, entry.text, Qt::AlignLeft,
                     entry.sample ? style_.theme.text : style_.theme.faint_text);
  }
}

bool ChartLegend::shared_by(std::span<const Chart> charts) {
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

}  // namespace nearwalk
