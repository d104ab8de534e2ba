#include <QPainter>

#include "render/paint/lettering.h"
#include "render/paint/page.h"
#include "render/paint/scene_painter.h"

namespace nearwalk {
namespace {

constexpr double legend_type = 0.9;
constexpr double notes_type = 0.82;
constexpr double sample_ems = 1.55;
constexpr double gap_ems = 0.95;
constexpr double row_ems = 1.5;

struct LegendRow {
  std::size_t first = 0;
  std::vector<double> widths;
  double width = 0;
};

struct KeyLines {
  std::vector<LegendRow> legend;
  QStringList notes;
};

KeyLines break_into_lines(const Key& key, double width, const PaintStyle& style) {
  KeyLines lines;
  const Lettering lettering(style, legend_type);
  for (std::size_t i = 0; i < key.legend.size(); ++i) {
    const double entry = (sample_ems + gap_ems) * style.font_size + lettering.width(to_qt(key.legend[i].text));
    if (i == 0 || key.legend[i].ink.category == 0 || lines.legend.back().width + entry > width)
      lines.legend.push_back({i});
    lines.legend.back().widths.push_back(entry);
    lines.legend.back().width += entry;
  }
  lines.notes = Lettering(style, notes_type).wrapped(to_qt(key.notes), width - style.font_size);
  return lines;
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

}  // namespace

double key_height(const Key& key, double width, const PaintStyle& style) {
  const KeyLines lines = break_into_lines(key, width, style);
  return style.font_size * row_ems * static_cast<double>(lines.legend.size()) +
         Lettering(style, notes_type).line_height() * static_cast<double>(lines.notes.size());
}

void paint_key(QPainter& painter, const QRectF& area, const Key& key, const PaintStyle& style) {
  if (key == Key{}) return;
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  {
    const PaintGroup group(painter, "legend");
    const KeyLines lines = break_into_lines(key, area.width(), style);
    const double em = style.font_size;
    double top = area.top();
    const Lettering lettering(style, legend_type);
    for (const LegendRow& row : lines.legend) {
      double left = area.center().x() - (row.width - gap_ems * em) / 2;
      for (std::size_t i = 0; i < row.widths.size(); left += row.widths[i++]) {
        const LegendEntry& entry = key.legend[row.first + i];
        paint_sample(painter, {left + 0.62 * em, top + row_ems * em / 2}, entry, style);
        lettering.paint(painter, {left + sample_ems * em, top + row_ems * em / 2}, to_qt(entry.text), Qt::AlignLeft,
                        style.theme.text);
      }
      top += row_ems * em;
    }
    Lettering(style, notes_type)
        .paint_lines(painter, {area.center().x(), top}, lines.notes, Qt::AlignHCenter, style.theme.faint_text);
  }
  painter.restore();
}

}  // namespace nearwalk
