#pragma once

#include "render/drawing/drawing.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// Qt writes each translucent stroke of a PDF as an outline of hundreds of bytes. So for a PDF this mixes the ink of a
/// faint mark with the opaque `ground` below it, as do the two functions that follow.
[[nodiscard]] Colour flattened(const QPainter& painter, Colour ink, Colour ground);

/// Paints every point that the camera sees. In a vector file a few thousand are shapes, and more are one image of
/// `dpi`, or of 300 if that is more.
void paint_cloud(QPainter& painter, const CloudView& view, const PaintStyle& style, Colour ground, double dpi);

/// Paints the solid lines of a layer as one path for each ink.
void paint_faint_lines(QPainter& painter, const DrawingLayer& layer, const PaintStyle& style, Colour ground);

}  // namespace nearwalk
