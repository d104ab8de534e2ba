#include "render/paint/legend.h"

#include <QLinearGradient>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <map>

#include "render/chart/axis.h"
#include "render/drawing/point_colours.h"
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

void paint_sample(QPainter& painter, QPointF centre, const LegendEntry& entry, Colour colour, const PaintStyle& style) {
  const RoleLook look = style.theme.look(entry.ink.role);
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

/// A view's legend at one width. In a narrow one, such as a column of print, it has brief names and is set closer.
class ViewLegend {
 public:
  ViewLegend(const Legend& legend, double width, const PaintStyle& style)
      : legend_(legend),
        width_(width),
        brief_(legend.may_be_brief && width < 46 * style.font_size),
        style_(scaled(style, brief_ ? 0.93 : 1)),
        layout_(entries(), style_, spacing(), width - (brief_ ? 0.4 : 0.95) * style_.font_size),
        small_(style_, notes_scale),
        notes_(small_.wrapped(to_qt(legend.notes), width - style_.font_size)) {
    layout_.centre_rows();
  }

  [[nodiscard]] double height() const {
    return layout_.size().height() + scale_height() + small_.line_height() * static_cast<double>(notes_.size());
  }

  void paint(QPainter& painter, QPointF top) const {
    layout_.paint(painter, top - QPointF(layout_.size().width() / 2, 0));
    top.ry() += layout_.size().height();
    if (scale_height() > 0) paint_scale(painter, top);
    small_.paint_lines(painter, top + QPointF(0, scale_height()), notes_, Qt::AlignHCenter, style_.theme.faint_text);
  }

 private:
  static PaintStyle scaled(PaintStyle style, double by) {
    style.font_size *= by;
    return style;
  }

  [[nodiscard]] LegendLayout::Spacing spacing() const {
    const double em = style_.font_size;
    return brief_ ? LegendLayout::Spacing{1.3 * em, 0.55 * em, 1.25 * em}
                  : LegendLayout::Spacing{1.55 * em, 0.95 * em, 1.5 * em};
  }

  [[nodiscard]] std::vector<LegendLayout::Entry> entries() const {
    const double em = style_.font_size;
    const auto palette = legend_.colours ? legend_.colours->palette(style_.theme) : std::array<Colour, 256>();
    std::vector<LegendLayout::Entry> entries;
    bool of_colours = false;
    for (const LegendEntry& entry : legend_.entries) {
      const bool first_colour =
          (entry.shade == 0 || entry.sample == LegendEntry::Sample::none) && !std::exchange(of_colours, true);
      entries.push_back({to_qt(brief_ && !entry.brief.empty() ? entry.brief : entry.text), {}, first_colour});
      if (entry.sample == LegendEntry::Sample::none) continue;
      const Colour colour =
          entry.shade < 0 ? entry.ink.colour(style_.theme) : palette.at(entry.shade).faded(entry.ink.opacity);
      const bool small = entry.sample == LegendEntry::Sample::marker && style_.theme.look(entry.ink.role).size <= 10;
      const double narrowing = entries.back().narrowing = brief_ && small ? 0.4 * em : 0;
      const QPointF middle((brief_ ? 0.52 : 0.62) * em - narrowing / 2, 0);
      entries.back().paint_sample = [=, style = scaled(style_, brief_ ? 0.88 : 1)](QPainter& painter, QPointF at) {
        paint_sample(painter, at + middle, entry, colour, style);
      };
    }
    return entries;
  }

  [[nodiscard]] double scale_height() const {
    return legend_.colours && !legend_.colours->ticks.empty() ? 2.1 * style_.font_size : 0;
  }

  /// The colours of a number: its name, and a bar with values below it.
  void paint_scale(QPainter& painter, QPointF top) const {
    const PointColours& colours = *legend_.colours;
    const double em = style_.font_size;
    const Lettering lettering(style_, LegendLayout::type_scale);
    const QString title = lettering.elided(to_qt(colours.title), 0.3 * width_);
    const double length = std::min(20 * em, 0.55 * width_);
    const QRectF bar(top.x() + (lettering.width(title) + 0.6 * em - length) / 2, top.y() + 0.25 * em, length, 0.6 * em);
    lettering.paint(painter, {bar.left() - 0.6 * em, bar.center().y()}, title, Qt::AlignRight, style_.theme.text);
    const auto palette = colours.palette(style_.theme);
    QLinearGradient ramp(bar.topLeft(), bar.topRight());
    for (int stop = 0; stop <= 16; ++stop)
      ramp.setColorAt(stop / 16.0, to_qt(palette.at(stop * (PointColours::plain - 1) / 16)));
    painter.fillRect(bar, ramp);
    double taken = -HUGE_VAL;
    for (const PointColours::Tick& tick : colours.ticks) {
      const QPointF foot(bar.left() + tick.share * length, bar.bottom());
      const QRectF box = small_.box(foot, to_qt(tick.text), Qt::AlignTop);
      if (box.left() < taken) continue;
      taken = box.right() + em / 3;
      painter.fillRect(QRectF(foot.x() - 0.03 * em, foot.y(), 0.06 * em, 0.2 * em), to_qt(style_.theme.faint_text));
      small_.paint(painter, foot + QPointF(0, 0.15 * em), to_qt(tick.text), Qt::AlignTop, style_.theme.text);
    }
  }

  const Legend& legend_;
  double width_;
  bool brief_;
  PaintStyle style_;
  LegendLayout layout_;
  Lettering small_;
  QStringList notes_;
};

}  // namespace

LegendLayout::LegendLayout(std::vector<Entry> entries, const PaintStyle& style, Spacing spacing, double room)
    : entries_(std::move(entries)), theme_(style.theme), lettering_(style, type_scale), spacing_(spacing), room_(room) {
  flow();
}

double LegendLayout::width_of(const Entry& entry) const {
  return (entry.paint_sample ? spacing_.sample - entry.narrowing : 0) + lettering_.width(entry.text);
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
      at.rx() += spacing_.sample - entry.narrowing;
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
  return ViewLegend(legend, width, style).height();
}

void paint_legend(QPainter& painter, const QRectF& area, const Legend& legend, const PaintStyle& style) {
  if (legend.entries.empty() && legend.notes.empty() && !legend.colours) return;
  const PaintGroup group(painter, "legend");
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  ViewLegend(legend, area.width(), style).paint(painter, {area.center().x(), area.top()});
  painter.restore();
}

}  // namespace nearwalk
