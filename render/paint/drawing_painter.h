#pragma once

#include <QImage>
#include <QRectF>
#include <span>

#include "render/drawing/picture.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// Paints a drawing with its top left corner at the painter's origin, clipped to its size. Each layer is a PaintGroup.
void paint_drawing(QPainter& painter, const Drawing& drawing, const PaintStyle& style);

/// A label alone, with a rim of the background's colour that keeps it readable over marks.
void paint_label(QPainter& painter, const Label& label, const PaintStyle& style);

[[nodiscard]] QImage image_of(const Thumbnail& thumbnail);

/// The colour of the globe at its limb; in the middle it is the theme's surface.
[[nodiscard]] Colour limb_colour(const Theme& theme);

/// The colour of a marker's rim.
[[nodiscard]] inline Colour halo_colour(const Theme& theme) { return theme.surface; }

/// Paints a picture's still drawing. Where it has thousands of marks, which would make a vector file large and slow to
/// open, its points and edges go in as one image of this resolution.
void paint_still(QPainter& painter, const Picture& picture, const PaintStyle& style, double dpi);

}  // namespace nearwalk
