#include "app/figure/still_painter.h"

#include <QPaintEngine>
#include <QPainter>
#include <cmath>

#include "render/paint/page.h"
#include "render/paint/scene_painter.h"

namespace nearwalk {
namespace {

/// Blends smooth discs straight into the pixels, which is many times quicker than a path for each.
void stamp_dots(QImage& image, const SceneLayer& layer, const PaintStyle& style, float scale) {
  const float diameter = style.theme.look(Role::point).size * static_cast<float>(style.mark_scale) * scale;
  auto* const pixels = reinterpret_cast<QRgb*>(image.bits());
  const int width = image.width();
  const int height = image.height();
  for (const Marker& dot : layer.markers) {
    const Colour colour = dot.ink.colour(style.theme);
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

}  // namespace

void paint_still(QPainter& painter, const Picture& picture, const PaintStyle& style, double dpi) {
  constexpr std::size_t most_vector_marks = 8000;
  constexpr double most_pixels_in_a_file = 2.2e6;
  Scene scene = still_scene(picture);
  std::size_t marks = 0;
  for (const SceneLayer& layer : scene.layers) marks += layer.lines.size() + layer.markers.size();
  if (marks <= most_vector_marks) return paint_scene(painter, scene, style);

  const bool to_pixels = painter.paintEngine()->type() == QPaintEngine::Raster;
  const double scale =
      to_pixels ? painter.deviceTransform().m11()
                : std::min(std::max(dpi, 144.0) / 96, std::sqrt(most_pixels_in_a_file / (scene.size.x * scene.size.y)));
  QImage image(static_cast<int>(std::ceil(scene.size.x * scale)), static_cast<int>(std::ceil(scene.size.y * scale)),
               QImage::Format_ARGB32_Premultiplied);
  if (image.isNull()) return paint_scene(painter, scene, style);
  image.fill(Qt::transparent);
  Scene arcs{scene.size};
  for (SceneLayer& layer : scene.layers) {
    if (layer.name == "points") {
      stamp_dots(image, std::exchange(layer, {}), style, static_cast<float>(scale));
    } else if (layer.name == "local-edges") {
      QPainter on_image(&image);
      on_image.scale(scale, scale);
      paint_scene(on_image, {.size = scene.size, .layers = {std::exchange(layer, {})}}, style);
    } else if (layer.name == "long-links") {
      arcs.layers.push_back(std::exchange(layer, {}));
    }
  }
  paint_scene(painter, scene, style);
  {
    const PaintGroup group(painter, "points");
    painter.drawImage(QRectF(QPointF(), QSizeF(image.size()) / scale), image);
  }
  paint_scene(painter, arcs, style);
}

}  // namespace nearwalk
