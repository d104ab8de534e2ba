#include "render/paint/scene_painter.h"

#include <QPainter>
#include <QPainterPath>
#include <QRadialGradient>
#include <cmath>

#include "render/paint/lettering.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

QPointF point_of(glm::vec2 pixel) { return {pixel.x, pixel.y}; }

QPolygonF polygon_of(std::span<const glm::vec2> pixels) {
  QPolygonF polygon;
  for (const glm::vec2 pixel : pixels) polygon << point_of(pixel);
  return polygon;
}

void paint_globe(QPainter& painter, const Disc& globe, const PaintStyle& style) {
  const PaintGroup group(painter, "globe");
  QRadialGradient shading(point_of(globe.centre), globe.radius);
  const QColor middle = to_qt(style.theme.surface);
  const QColor limb = to_qt(limb_colour(style.theme));
  for (const float radius : {0.0F, 0.5F, 0.7F, 0.85F, 0.95F, 1.0F}) {
    const float share = radius * radius * radius * radius;  // As in globe.frag.
    shading.setColorAt(radius, QColor::fromRgbF(std::lerp(middle.redF(), limb.redF(), share),
                                                std::lerp(middle.greenF(), limb.greenF(), share),
                                                std::lerp(middle.blueF(), limb.blueF(), share)));
  }
  painter.setBrush(shading);
  painter.setPen(QPen(to_qt(style.theme.look(Role::guide).colour), style.mark_scale));
  painter.drawEllipse(point_of(globe.centre), globe.radius, globe.radius);
}

void paint_layer(QPainter& painter, const SceneLayer& layer, const PaintStyle& style) {
  if (layer.areas.empty() && layer.lines.empty() && layer.markers.empty()) return;
  const PaintGroup group(painter, layer.name);
  const Theme& theme = style.theme;
  for (const Area& area : layer.areas) {
    QPainterPath path;
    for (const auto& outline : area.outlines) {
      path.addPolygon(polygon_of(outline));
      path.closeSubpath();
    }
    painter.fillPath(path, to_qt(area.ink.colour(theme)));
  }
  painter.setBrush(Qt::NoBrush);
  for (const Line& line : layer.lines) {
    const RoleLook look = theme.look(line.ink.role);
    const double width = look.width * line.ink.scale * style.mark_scale;
    QPen pen(to_qt(line.ink.colour(theme)), width, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
    if (look.dashed && line.may_dash) pen.setDashPattern({6 * style.mark_scale / width, 4 * style.mark_scale / width});
    painter.setPen(pen);
    painter.drawPolyline(polygon_of(std::span(layer.vertices).subspan(line.first, line.count)));
  }
  for (const Marker& marker : layer.markers) {
    const RoleLook look = theme.look(marker.ink.role);
    paint_marker(painter, point_of(marker.at), look.shape, look.size * marker.ink.scale * style.mark_scale,
                 marker.ink.colour(theme), false,
                 halo_colour(theme).faded(marker.ink.has_halo() ? marker.ink.opacity : 0));
  }
}

}  // namespace

Colour limb_colour(const Theme& theme) {
  const float shade = theme.kind == ThemeKind::dark ? 0.68F : 0.935F;
  return {theme.surface.red * shade, theme.surface.green * shade, theme.surface.blue * shade};
}

QImage image_of(const Thumbnail& thumbnail) {
  // Enlarged here, since viewers would blur the pixels.
  const int times = std::max(1, 224 / std::max(thumbnail.width, thumbnail.height));
  return QImage(thumbnail.rgba.data(), thumbnail.width, thumbnail.height, QImage::Format_RGBA8888)
      .copy()
      .scaled(thumbnail.width * times, thumbnail.height * times);
}

void paint_label(QPainter& painter, const Label& label, const PaintStyle& style) {
  const bool guide = label.role == Role::guide;
  Lettering(style, label_scale(label.role), !guide)
      .paint(painter, point_of(label.centre), to_qt(label.text), Qt::AlignCenter,
             guide ? style.theme.faint_text : style.theme.text, halo_colour(style.theme).faded(0.85F));
}

void paint_scene(QPainter& painter, const Scene& scene, const PaintStyle& style) {
  painter.save();
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.setClipRect(QRectF(0, 0, scene.size.x, scene.size.y), Qt::IntersectClip);
  if (scene.globe) paint_globe(painter, *scene.globe, style);
  for (const SceneLayer& layer : scene.layers) paint_layer(painter, layer, style);
  if (!scene.thumbnails.empty()) {
    const PaintGroup group(painter, "thumbnails");
    for (const Thumbnail& thumbnail : scene.thumbnails) {
      painter.drawImage(QRectF(point_of(thumbnail.corner), point_of(thumbnail.corner + thumbnail.size)),
                        image_of(thumbnail));
    }
  }
  if (!scene.labels.empty()) {
    const PaintGroup group(painter, "labels");
    for (const Label& label : scene.labels) paint_label(painter, label, style);
  }
  painter.restore();
}

}  // namespace nearwalk
