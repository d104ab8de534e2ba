#pragma once

#include "render/paint/pen.h"
#include "render/scene/picture.h"

namespace nearwalk {

/// Paints a picture's still scene. Where it has thousands of marks, which would make a vector file large and slow to
/// open, its points and edges go in as one image of this resolution.
void paint_still(QPainter& painter, const Picture& picture, const PaintStyle& style, double dpi);

}  // namespace nearwalk
