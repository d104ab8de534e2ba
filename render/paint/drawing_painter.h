#pragma once

#include <QImage>
#include <QRectF>
#include <span>

#include <array>

#include "render/drawing/picture.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// Paints a drawing with its top left corner at the painter's origin, clipped to its size. Each layer is a PaintGroup.
/// In a vector file a dense cloud is an image of `dpi`, or of 300 if that is more.
void paint_drawing(QPainter& painter, const Drawing& drawing, const PaintStyle& style, double dpi = 0);

/// A label alone, with a rim of the background's colour that keeps it readable over marks.
void paint_label(QPainter& painter, const Label& label, const PaintStyle& style);

[[nodiscard]] QImage image_of(const Thumbnail& thumbnail);

/// The colour of the globe at its limb; in the middle it is the theme's surface.
[[nodiscard]] Colour limb_colour(const Theme& theme);

/// The colour of a marker's rim.
[[nodiscard]] inline Colour halo_colour(const Theme& theme) { return theme.surface; }

/// Paints all of a picture at a moment: what is still, the search, and the lens.
void paint_picture(QPainter& painter, const Picture& picture, double playhead, const PaintStyle& style, double dpi);

/// The colours of a layer's markers: their ink's, or that which the data gives their node.
class MarkerColours {
 public:
  MarkerColours(const DrawingLayer& layer, const Theme& theme);
  [[nodiscard]] Colour operator()(const Marker& marker) const;

 private:
  const PointColours* colours_;
  const Theme& theme_;
  std::array<Colour, 256> palette_;
};

}  // namespace nearwalk
