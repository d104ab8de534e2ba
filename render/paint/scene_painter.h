#pragma once

#include <QImage>
#include <QRectF>
#include <span>

#include "render/paint/pen.h"
#include "render/scene/picture.h"

namespace nearwalk {

/// Paints a scene with its top left corner at the painter's origin, clipped to its size. Each layer is a PaintGroup.
void paint_scene(QPainter& painter, const Scene& scene, const PaintStyle& style);

/// A label alone, with a rim of the background's colour that keeps it readable over marks.
void paint_label(QPainter& painter, const Label& label, const PaintStyle& style);

[[nodiscard]] QImage image_of(const Thumbnail& thumbnail);

/// The colour of the globe at its limb; in the middle it is the theme's surface.
[[nodiscard]] Colour limb_colour(const Theme& theme);

/// The colour of a marker's rim.
[[nodiscard]] inline Colour halo_colour(const Theme& theme) { return theme.surface; }

/// A legend in centred rows, then the notes in small type.
struct Key {
  std::vector<LegendEntry> legend;
  std::string notes;
  bool operator==(const Key&) const = default;
};

[[nodiscard]] inline Key key_of(std::span<const Picture> pictures) { return {legend_of(pictures), notes_of(pictures)}; }
[[nodiscard]] double key_height(const Key& key, double width, const PaintStyle& style);
void paint_key(QPainter& painter, const QRectF& area, const Key& key, const PaintStyle& style);

}  // namespace nearwalk
