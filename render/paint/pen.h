#pragma once

#include <QColor>
#include <QFont>
#include <QPointF>
#include <QString>
#include <string>
#include <string_view>

#include "render/look/theme.h"

class QPainter;

namespace nearwalk {

/// How a view or a chart is painted.
struct PaintStyle {
  Theme theme = theme_of(ThemeKind::white);
  std::string font_family{default_font_family};
  double font_size = 12;  ///< In the painter's units. Margins and a chart's marks follow it.
  double mark_scale = 1;  ///< Multiplies the sizes of a drawing's markers and lines.

  /// The family and weight, of no particular size.
  [[nodiscard]] QFont typeface(bool bold = false) const;
};

[[nodiscard]] inline QColor to_qt(Colour colour) {
  return QColor::fromRgbF(colour.red, colour.green, colour.blue, colour.alpha);
}

[[nodiscard]] inline QString to_qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// Paints a shape that fits a circle of diameter `size`. A hollow one is only outlined. `halo`, unless it is
/// transparent, makes a thin rim that sets the marker off from what lies below.
void paint_marker(QPainter& painter, QPointF centre, Shape shape, double size, Colour colour, bool hollow = false,
                  Colour halo = {0, 0, 0, 0});

}  // namespace nearwalk
