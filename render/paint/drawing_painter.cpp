#include "render/paint/drawing_painter.h"

#include <QPaintEngine>
#include <QPainter>
#include <QPainterPath>
#include <QRadialGradient>
#include <cmath>

#include "render/drawing/point_colours.h"
#include "render/paint/cloud_painter.h"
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

void paint_layer(QPainter& painter, const DrawingLayer& layer, const PaintStyle& style, Colour ground, double dpi) {
  if (layer.areas.empty() && layer.lines.empty() && layer.markers.empty() && !layer.cloud) return;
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
  const bool in_brief = layer.faint && painter.paintEngine()->type() != QPaintEngine::Raster;
  if (in_brief) paint_faint_lines(painter, layer, style, ground);
  for (const Line& line : in_brief ? std::span<const Line>() : layer.lines) {
    const RoleLook look = theme.look(line.ink.role);
    const double width = look.width * line.ink.scale * style.mark_scale;
    QPen pen(to_qt(line.ink.colour(theme)), width, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
    if (look.dashed && line.may_dash) pen.setDashPattern({6 * style.mark_scale / width, 4 * style.mark_scale / width});
    painter.setPen(pen);
    painter.drawPolyline(polygon_of(std::span(layer.vertices).subspan(line.first, line.count)));
  }
  if (layer.cloud) paint_cloud(painter, *layer.cloud, style, ground, dpi);
  const MarkerColours colour_of(layer, theme);
  for (const Marker& marker : layer.markers) {
    const RoleLook look = theme.look(marker.ink.role);
    paint_marker(painter, point_of(marker.at), look.shape, look.size * marker.ink.scale * style.mark_scale,
                 layer.faint ? flattened(painter, colour_of(marker), ground) : colour_of(marker), false,
                 halo_colour(theme).faded(marker.ink.has_halo() ? marker.ink.opacity : 0));
  }
}

/// Blends smooth discs straight into the pixels, which is many times quicker than a path for each.
void stamp_dots(QImage& image, const DrawingLayer& layer, const PaintStyle& style, float scale) {
  const float diameter = style.theme.look(Role::point).size * static_cast<float>(style.mark_scale) * scale;
  auto* const pixels = reinterpret_cast<QRgb*>(image.bits());
  const int width = image.width();
  const int height = image.height();
  const MarkerColours colour_of(layer, style.theme);
  for (const Marker& dot : layer.markers) {
    const Colour colour = colour_of(dot);
    const glm::vec2 at = dot.at * scale - 0.5F;
    const float reach = diameter * dot.ink.scale / 2 + 0.5F;
    for (int y = std::max(0, static_cast<int>(at.y - reach) + 1);
         y <= std::min(height - 1, static_cast<int>(at.y + reach)); ++y) {
      for (int x = std::max(0, static_cast<int>(at.x - reach) + 1);
           x <= std::min(width - 1, static_cast<int>(at.x + reach)); ++x) {
        const glm::vec2 off(static_cast<float>(x) - at.x, static_cast<float>(y) - at.y);
        // Few levels of coverage look the same, and compress far better.
        const float alpha =
            colour.alpha * std::round(4 * std::clamp(reach - std::sqrt(off.x * off.x + off.y * off.y), 0.0F, 1.0F)) / 4;
        QRgb& pixel = pixels[y * width + x];
        const auto over = [alpha](float ink, int below) {
          return static_cast<int>(255 * ink * alpha + static_cast<float>(below) * (1 - alpha));
        };
        pixel = qRgba(over(colour.red, qRed(pixel)), over(colour.green, qGreen(pixel)), over(colour.blue, qBlue(pixel)),
                      over(1, qAlpha(pixel)));
      }
    }
  }
}

/// Edition 1: with thousands of marks, the points and edges go in as one image.
void paint_sampled_still(QPainter& painter, const Picture& picture, const PaintStyle& style, double dpi) {
  constexpr std::size_t most_vector_marks = 8000;
  constexpr double most_pixels_in_a_file = 2.2e6;
  Drawing drawing = still_drawing(picture);
  std::size_t marks = 0;
  for (const DrawingLayer& layer : drawing.layers) marks += layer.lines.size() + layer.markers.size();
  if (marks <= most_vector_marks) return paint_drawing(painter, drawing, style);

  const bool to_pixels = painter.paintEngine()->type() == QPaintEngine::Raster;
  const double scale = to_pixels ? painter.deviceTransform().m11()
                                 : std::min(std::max(dpi, 144.0) / 96,
                                            std::sqrt(most_pixels_in_a_file / (drawing.size.x * drawing.size.y)));
  QImage image(static_cast<int>(std::ceil(drawing.size.x * scale)), static_cast<int>(std::ceil(drawing.size.y * scale)),
               QImage::Format_ARGB32_Premultiplied);
  if (image.isNull()) return paint_drawing(painter, drawing, style);
  image.fill(Qt::transparent);
  Drawing arcs{drawing.size};
  for (DrawingLayer& layer : drawing.layers) {
    if (layer.name == "points") {
      stamp_dots(image, std::exchange(layer, {}), style, static_cast<float>(scale));
    } else if (layer.name == "local-edges") {
      QPainter on_image(&image);
      on_image.scale(scale, scale);
      paint_drawing(on_image, {.size = drawing.size, .layers = {std::exchange(layer, {})}}, style);
    } else if (layer.name == "long-links") {
      arcs.layers.push_back(std::exchange(layer, {}));
    }
  }
  paint_drawing(painter, drawing, style);
  {
    const PaintGroup group(painter, "points");
    painter.drawImage(QRectF(QPointF(), QSizeF(image.size()) / scale), image);
  }
  paint_drawing(painter, arcs, style);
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

void paint_drawing(QPainter& painter, const Drawing& drawing, const PaintStyle& style, double dpi) {
  painter.save();
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.setClipRect(QRectF(0, 0, drawing.size.x, drawing.size.y), Qt::IntersectClip);
  if (drawing.globe) paint_globe(painter, *drawing.globe, style);
  const Colour ground = drawing.globe ? style.theme.surface : style.theme.background;
  for (const DrawingLayer& layer : drawing.layers) paint_layer(painter, layer, style, ground, dpi);
  if (!drawing.thumbnails.empty()) {
    const PaintGroup group(painter, "thumbnails");
    for (const Thumbnail& thumbnail : drawing.thumbnails) {
      painter.drawImage(QRectF(point_of(thumbnail.corner), point_of(thumbnail.corner + thumbnail.size)),
                        image_of(thumbnail));
    }
  }
  if (!drawing.labels.empty()) {
    const PaintGroup group(painter, "labels");
    for (const Label& label : drawing.labels) paint_label(painter, label, style);
  }
  painter.restore();
}

void paint_picture(QPainter& painter, const Picture& picture, double playhead, const PaintStyle& style, double dpi) {
  if (picture.placed.edition >= 2) {
    paint_drawing(painter, still_drawing(picture), style, dpi);
  } else {
    paint_sampled_still(painter, picture, style, dpi);
  }
  paint_drawing(painter, search_drawing(picture, playhead), style);
  const std::optional<Lens> lens = lens_of(picture);
  if (!lens) return;
  const PaintGroup group(painter, "lens");
  painter.save();
  painter.translate(point_of(lens->corner));
  painter.fillRect(QRectF({}, point_of(lens->picture.viewport.size())), to_qt(style.theme.surface));
  paint_picture(painter, lens->picture, playhead, style, dpi);
  painter.restore();
}

MarkerColours::MarkerColours(const DrawingLayer& layer, const Theme& theme)
    : colours_(layer.colours.get()), theme_(theme) {
  if (colours_ != nullptr) palette_ = colours_->palette(theme);
}

Colour MarkerColours::operator()(const Marker& marker) const {
  const std::uint8_t shade = colours_ != nullptr && marker.node ? colours_->of_node[*marker.node] : PointColours::plain;
  return shade == PointColours::plain ? marker.ink.colour(theme_) : palette_[shade].faded(marker.ink.opacity);
}

}  // namespace nearwalk
