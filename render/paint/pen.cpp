#include "render/paint/pen.h"

#include <QPainter>
#include <QPolygonF>
#include <cmath>
#include <numbers>

namespace nearwalk {
namespace {

/// A regular polygon, or a star if every other corner is pulled in to `inner`. Its first corner points up.
QPolygonF regular_polygon(QPointF centre, int corners, double radius, double turn = 0, double inner = 1) {
  QPolygonF polygon;
  for (int i = 0; i < corners; ++i) {
    const double angle = 2 * std::numbers::pi * (static_cast<double>(i) / corners + turn);
    polygon << centre + radius * (i % 2 == 0 ? 1 : inner) * QPointF(std::sin(angle), -std::cos(angle));
  }
  return polygon;
}

void paint_shape(QPainter& painter, QPointF centre, Shape shape, double radius) {
  const auto strokes = [&](double turn) {
    const QPolygonF ends = regular_polygon(centre, 4, radius, turn);
    painter.drawLine(ends[0], ends[2]);
    painter.drawLine(ends[1], ends[3]);
  };
  switch (shape) {
    case Shape::disc:
    case Shape::ring:
      return painter.drawEllipse(centre, radius, radius);
    case Shape::square:
      return painter.drawPolygon(regular_polygon(centre, 4, radius * 1.1, 0.125));
    case Shape::triangle:
      return painter.drawPolygon(regular_polygon(centre, 3, radius));
    case Shape::inverted_triangle:
      return painter.drawPolygon(regular_polygon(centre, 3, radius, 0.5));
    case Shape::diamond:
      return painter.drawPolygon(regular_polygon(centre, 4, radius));
    case Shape::star:
      return painter.drawPolygon(regular_polygon(centre, 10, radius, 0, 0.45));
    case Shape::cross:
      return strokes(0.125);
    case Shape::plus:
      return strokes(0);
  }
}

}  // namespace

QFont PaintStyle::typeface(bool bold) const {
  QFont font(to_qt(font_family));
  // Shaping swaps in variant glyphs for ( : < beside digits, which a PDF could not give back as text.
  font.setStyleHint(QFont::SansSerif,
                    static_cast<QFont::StyleStrategy>(QFont::NoSubpixelAntialias | QFont::PreferNoShaping));
  font.setWeight(bold ? QFont::DemiBold : QFont::Normal);
  font.setHintingPreference(QFont::PreferNoHinting);
  return font;
}

void paint_marker(QPainter& painter, QPointF centre, Shape shape, double size, Colour colour, bool hollow,
                  Colour halo) {
  const bool stroked = hollow || shape == Shape::ring || shape == Shape::cross || shape == Shape::plus;
  const double stroke = stroke_of_marker(size);
  const double radius = size / 2 - (stroked ? stroke / 2 : 0);
  painter.setBrush(Qt::NoBrush);
  if (halo.alpha > 0 && !stroked) {
    painter.setPen(QPen(to_qt(halo), size * 0.16, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    paint_shape(painter, centre, shape, radius);
  }
  if (stroked) {
    painter.setPen(QPen(to_qt(colour), stroke, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  } else {
    painter.setPen(Qt::NoPen);
    painter.setBrush(to_qt(colour));
  }
  paint_shape(painter, centre, shape, radius);
}

}  // namespace nearwalk
