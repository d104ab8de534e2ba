#pragma once

#include <QFontMetricsF>
#include <QRectF>
#include <QStringList>

#include "render/paint/pen.h"

namespace nearwalk {

/// Plain text at one size, which need not be whole, measured and painted alike on every device.
/// Qt rounds a font's size to whole pixels, so the text is set large and scaled down.
class Lettering {
 public:
  explicit Lettering(const PaintStyle& style, double scale = 1, bool bold = false);

  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] double line_height() const { return 1.3 * size_; }
  [[nodiscard]] double width(const QString& text) const;

  /// Cut short with an ellipsis if it is wider than `room`.
  [[nodiscard]] QString elided(const QString& text, double room) const;
  /// Broken between words into at most `most` lines, the last of them elided. Empty text has no lines.
  [[nodiscard]] QStringList wrapped(const QString& text, double room, int most = 100) const;

  /// Where paint() puts a line. `align` names the side of this box that is at `anchor`; it is centred otherwise.
  [[nodiscard]] QRectF box(QPointF anchor, const QString& text, Qt::Alignment align) const;
  /// One line. `halo`, unless it is transparent, makes a rim that sets the letters off from what lies below.
  void paint(QPainter& painter, QPointF anchor, const QString& text, Qt::Alignment align, Colour colour,
             Colour halo = {0, 0, 0, 0}) const;
  /// Lines downwards from `top`. Gives the height that they take.
  double paint_lines(QPainter& painter, QPointF top, const QStringList& lines, Qt::Alignment align,
                     Colour colour) const;

 private:
  double size_;
  QFont font_;
  QFontMetricsF metrics_;
};

}  // namespace nearwalk
