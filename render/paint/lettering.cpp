#include "render/paint/lettering.h"

#include <QPainter>
#include <QPainterPath>

#include "render/paint/svg_engine.h"

namespace nearwalk {
namespace {

constexpr int set_size = 50;

QFont font_at_set_size(const PaintStyle& style, bool bold) {
  QFont font = style.typeface(bold);
  font.setPixelSize(set_size);
  return font;
}

QString on_one_line(QString text) {
  for (QChar& character : text) {
    if (character.category() == QChar::Other_Control) character = QChar::Space;
  }
  return text;
}

}  // namespace

Lettering::Lettering(const PaintStyle& style, double scale, bool bold)
    : size_(style.font_size * scale), font_(font_at_set_size(style, bold)), metrics_(font_) {}

double Lettering::width(const QString& text) const {
  return metrics_.horizontalAdvance(on_one_line(text)) * size_ / set_size;
}

QString Lettering::elided(const QString& text, double room) const {
  if (width(text) <= room + 1e-6) return text;
  return metrics_.elidedText(on_one_line(text), Qt::ElideRight, room * set_size / size_);
}

QStringList Lettering::wrapped(const QString& text, double room, int most) const {
  QStringList lines;
  for (const QString& paragraph : text.split('\n', Qt::SkipEmptyParts)) {
    bool opening = true;
    for (const QString& word : paragraph.split(' ', Qt::SkipEmptyParts)) {
      if (lines.size() < std::max(most, 1) && (opening || width(lines.back() + ' ' + word) > room + 1e-6)) {
        lines << word;
      } else {
        lines.back() += ' ' + word;
      }
      opening = false;
    }
  }
  for (QString& line : lines) line = elided(line, room);
  return lines;
}

QRectF Lettering::box(QPointF anchor, const QString& text, Qt::Alignment align) const {
  const QSizeF size(width(text), line_height());
  const double across = align.testFlag(Qt::AlignLeft) ? 0 : align.testFlag(Qt::AlignRight) ? 1 : 0.5;
  const double down = align.testFlag(Qt::AlignTop) ? 0 : align.testFlag(Qt::AlignBottom) ? 1 : 0.5;
  return {anchor - QPointF(across * size.width(), down * size.height()), size};
}

void Lettering::paint(QPainter& painter, QPointF anchor, const QString& text, Qt::Alignment align, Colour colour,
                      Colour halo) const {
  if (text.isEmpty()) return;
  const QString line = on_one_line(text);
  const QRectF place = box(anchor, line, align);
  const double scale = size_ / set_size;
  const QPen rim(to_qt(halo), 0.25 * set_size, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin);
  painter.save();
  painter.translate(place.left(), place.center().y() + metrics_.capHeight() * scale / 2);
  painter.scale(scale, scale);
  if (SvgEngine* svg = SvgEngine::of(painter)) {
    // Anchored as it was aligned, it stays in place when it is edited or its font is missing.
    svg->write_text({(anchor.x() - place.left()) / scale, 0}, line, font_, align, to_qt(colour), rim);
  } else {
    if (halo.alpha > 0) {
      QPainterPath outline;
      outline.addText(0, 0, font_, line);
      painter.strokePath(outline, rim);
    }
    painter.setFont(font_);
    painter.setPen(to_qt(colour));
    painter.drawText(QPointF(0, 0), line);
  }
  painter.restore();
}

double Lettering::paint_lines(QPainter& painter, QPointF top, const QStringList& lines, Qt::Alignment align,
                              Colour colour) const {
  double height = 0;
  for (const QString& line : lines) {
    paint(painter, top + QPointF(0, height), line, (align & Qt::AlignHorizontal_Mask) | Qt::AlignTop, colour);
    height += line_height();
  }
  return height;
}

}  // namespace nearwalk
