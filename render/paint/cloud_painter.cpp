#include "render/paint/cloud_painter.h"

#include <QImage>
#include <QPaintEngine>
#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>
#include <map>
#include <tuple>

#include "render/drawing/point_colours.h"

namespace nearwalk {
namespace {

constexpr std::size_t most_shapes = 6000;
constexpr float least_shape_spacing = 3;  // Shapes show no density, so those in a clump must be large enough to see.
constexpr double most_pixels_in_a_file = 16e6;
constexpr double most_colours_in_a_file = 1.5e5;
constexpr float grid = 32;  // Places in a file are whole numbers of this many to a pixel, which are short to write.

bool paints_on(const QPainter& painter, QPaintEngine::Type type) { return painter.paintEngine()->type() == type; }

QPointF on_grid(glm::vec2 pixel) { return {std::round(grid * pixel.x), std::round(grid * pixel.y)}; }

/// Strokes a path whose places are on the grid.
void stroke(QPainter& painter, const QPainterPath& path, Colour ink, Colour ground, float width, Qt::PenCapStyle cap) {
  painter.save();
  painter.scale(1 / grid, 1 / grid);
  painter.setBrush(Qt::NoBrush);
  painter.setPen(QPen(to_qt(flattened(painter, ink, ground)), grid * width, Qt::SolidLine, cap, Qt::BevelJoin));
  painter.drawPath(path);
  painter.restore();
}

/// A point as the camera sees it.
struct Seen {
  glm::vec2 at;
  float spacing = 0;  ///< In pixels, at the marks' scale.
  float facing = 1;
  std::uint8_t shade = 0;
};

class CloudPainter {
 public:
  CloudPainter(const CloudView& view, const PaintStyle& style)
      : view_(view),
        mark_scale_(static_cast<float>(style.mark_scale)),
        dot_size_(style.theme.look(Role::point).size * mark_scale_),
        palette_(view.colours ? view.colours->palette(style.theme)
                              : std::array<Colour, 256>{style.theme.look(Role::point).colour}) {}

  /// Nothing if there are too many.
  [[nodiscard]] std::optional<std::vector<Seen>> few() const {
    std::vector<Seen> seen;
    const bool all = for_each([&](const Seen& point) {
      seen.push_back(point);
      seen.back().spacing = std::max(point.spacing, least_shape_spacing);
      return seen.size() <= most_shapes;
    });
    return all ? std::optional(std::move(seen)) : std::nullopt;
  }

  void paint_shapes(QPainter& painter, std::span<const Seen> points, Colour ground) const {
    if (paints_on(painter, QPaintEngine::Pdf)) return paint_round_caps(painter, points, ground);
    painter.setPen(Qt::NoPen);
    for (const Seen& point : points) {
      painter.setBrush(to_qt(colour_of(point.shade, opacity_of(point))));
      painter.drawEllipse(QPointF(point.at.x, point.at.y), diameter_of(point) / 2, diameter_of(point) / 2);
    }
  }

  /// With `scale` pixels to one of the picture. One that is `for_file` is made to compress well.
  [[nodiscard]] QImage image(float scale, bool for_file) const {
    const glm::ivec2 size = glm::ceil(view_.viewport.size() * scale);
    QImage image(size.x, size.y, QImage::Format_ARGB32);
    if (image.isNull()) throw std::bad_alloc();
    // A cell that is much finer than the smallest dot would rarely hold two points, and could not be seen with one.
    const int cell = std::max(1, static_cast<int>(scale * mark_scale_ / 1.5F));
    const int colour_cell =
        for_file
            ? std::max(cell, static_cast<int>(std::ceil(std::sqrt(1.0 * size.x * size.y / most_colours_in_a_file))))
            : cell;
    Cells<float> counts(size, cell);
    Cells<glm::vec4> colours(view_.colours ? size : glm::ivec2(0), colour_cell);
    const float weight = std::pow(scale * mark_scale_ / static_cast<float>(cell), 2.0F);
    std::vector<Seen> dots;
    for_each([&](const Seen& point) {
      const glm::ivec2 pixel = glm::floor(point.at * scale);
      if (point.spacing >= view_.crowded_below()) {
        dots.push_back(point);
      } else if (pixel.x >= 0 && pixel.y >= 0 && pixel.x < size.x && pixel.y < size.y) {
        const float share = weight * point.facing;
        const Colour& colour = palette_[point.shade];
        counts.at(pixel) += share;
        if (view_.colours) colours.at(pixel) += share * glm::vec4(colour.red, colour.green, colour.blue, 1);
      }
      return true;
    });
    fill(image, counts, colours, for_file);
    for (const Seen& dot : dots) stamp(image, dot, scale, for_file);
    return image;
  }

 private:
  /// A value for each square of so many pixels.
  template <class Value>
  struct Cells {
    Cells(glm::ivec2 pixels, int cell)
        : side(cell), columns(pixels.x / cell + 1), values(columns * (pixels.y / cell + 1), Value(0)) {}
    Value& at(glm::ivec2 pixel) { return values[static_cast<std::size_t>(pixel.y / side) * columns + pixel.x / side]; }

    int side;
    std::size_t columns;
    std::vector<Value> values;
  };

  /// Stops, and gives false, when `visit` does.
  template <class Visit>
  bool for_each(Visit visit) const {
    const Viewport& viewport = view_.viewport;
    const auto wrap = static_cast<float>(viewport.camera().wrap);
    const auto to_marks = static_cast<float>(viewport.scale()) / mark_scale_;
    for (const Cloud::Tile& tile : view_.cloud->tiles_in(viewport)) {
      for (const Cloud::Speck& speck : view_.cloud->specks(tile)) {
        const glm::dvec3 eye = viewport.to_eye(speck.place);
        const glm::vec2 at = viewport.eye_to_screen(eye);
        if (eye.z < 0 || !viewport.contains(at, dot_size_)) continue;
        // Viewport::stretch, from the depth after the wrap.
        const float stretch = (1 - wrap * static_cast<float>(eye.z)) / std::sqrt(1 - wrap * wrap);
        const std::uint8_t shade = view_.colours ? view_.colours->of_node[speck.node] : 0;
        if (!visit(Seen{at, speck.spacing * to_marks * stretch, CloudView::facing(eye.z), shade})) return false;
      }
    }
    return true;
  }

  [[nodiscard]] float diameter_of(const Seen& point) const { return dot_size_ * view_.dot_scale(point.spacing); }
  [[nodiscard]] float opacity_of(const Seen& point) const {
    return view_.opacity * point.facing * view_.dot_strength(point.spacing);
  }
  [[nodiscard]] Colour colour_of(std::uint8_t shade, float opacity) const {
    return {palette_[shade].red, palette_[shade].green, palette_[shade].blue, opacity};
  }

  /// A PDF has no circle, and a line of no length takes a tenth of the bytes of four curves.
  void paint_round_caps(QPainter& painter, std::span<const Seen> points, Colour ground) const {
    std::map<std::tuple<float, float, std::uint8_t>, QPainterPath> alike;
    for (const Seen& point : points) {
      QPainterPath& path =
          alike[{std::ceil(12 * opacity_of(point)) / 12, std::round(8 * diameter_of(point)) / 8, point.shade}];
      path.moveTo(on_grid(point.at));
      path.lineTo(on_grid(point.at) + QPointF(1, 0));
    }
    for (const auto& [look, path] : alike) {
      const auto [opacity, diameter, shade] = look;
      stroke(painter, path, colour_of(shade, opacity), ground, diameter, Qt::RoundCap);
    }
  }

  /// Empty pixels have the colour of those around them, which compresses and leaves no dark fringe when it is scaled.
  void fill(QImage& image, Cells<float>& counts, Cells<glm::vec4>& colours, bool for_file) const {
    const float contrast = view_.contrast(mark_scale_);
    const float levels = for_file ? 15 : 255;
    std::vector<QRgb> opacities(counts.values.size());
    std::ranges::transform(counts.values, opacities.begin(), [&](float count) -> QRgb {
      if (count == 0) return 0;
      const float level = std::max(1.0F, std::round(levels * view_.opacity * view_.crowd_strength(count, contrast)));
      return static_cast<QRgb>(level * 255 / levels) << 24;
    });
    const QRgb plain = to_qt(palette_[view_.colours ? PointColours::plain : 0]).rgb() & RGB_MASK;
    std::vector<QRgb> hues(colours.values.size());
    std::ranges::transform(colours.values, hues.begin(), [&](glm::vec4 sum) -> QRgb {
      if (sum.a == 0) return plain;
      const glm::ivec4 mean = glm::round(sum / sum.a * levels) * (255 / levels);
      return qRgba(mean.r, mean.g, mean.b, 0);
    });
    const int width = image.width();
    for (int y = 0; y < image.height(); ++y) {
      auto* const row = reinterpret_cast<QRgb*>(image.scanLine(y));
      const QRgb* const opacity = &opacities[static_cast<std::size_t>(y / counts.side) * counts.columns];
      const QRgb* const hue =
          view_.colours ? &hues[static_cast<std::size_t>(y / colours.side) * colours.columns] : nullptr;
      for (int x = 0; x < width; ++x)
        row[x] = opacity[x / counts.side] | (hue != nullptr ? hue[x / colours.side] : plain);
    }
  }

  /// Blends a smooth disc straight into the pixels. For a file, discs repeat exactly: on whole pixels, of few kinds.
  void stamp(QImage& image, const Seen& dot, float scale, bool for_file) const {
    const auto coarse = [&](float value, float steps) { return for_file ? std::round(steps * value) / steps : value; };
    const glm::vec2 at(coarse(dot.at.x * scale - 0.5F, 1), coarse(dot.at.y * scale - 0.5F, 1));
    const float reach = coarse(diameter_of(dot) * scale / 2 + 0.5F, 2);
    const float opacity = coarse(opacity_of(dot), 15);
    const Colour& colour = palette_[dot.shade];
    const glm::ivec2 from = glm::max(glm::ivec2(glm::ceil(at - reach)), 0);
    const glm::ivec2 to = glm::min(glm::ivec2(glm::floor(at + reach)), glm::ivec2(image.width(), image.height()) - 1);
    for (int y = from.y; y <= to.y; ++y) {
      auto* const row = reinterpret_cast<QRgb*>(image.scanLine(y));
      for (int x = from.x; x <= to.x; ++x) {
        const glm::vec2 off = glm::vec2(x, y) - at;
        const float over =
            opacity * coarse(std::clamp(reach - std::sqrt(off.x * off.x + off.y * off.y), 0.0F, 1.0F), 2);
        if (over == 0) continue;
        const float under = static_cast<float>(qAlpha(row[x])) / 255 * (1 - over);
        const auto mixed = [&](float ink, int below) {
          return static_cast<int>(std::lround((255 * ink * over + static_cast<float>(below) * under) / (over + under)));
        };
        row[x] =
            qRgba(mixed(colour.red, qRed(row[x])), mixed(colour.green, qGreen(row[x])),
                  mixed(colour.blue, qBlue(row[x])), static_cast<int>(std::lround(255 * coarse(over + under, 15))));
      }
    }
  }

  const CloudView& view_;
  float mark_scale_;
  float dot_size_;
  std::array<Colour, 256> palette_;
};

}  // namespace

Colour flattened(const QPainter& painter, Colour ink, Colour ground) {
  if (!paints_on(painter, QPaintEngine::Pdf) || ground.alpha < 1) return ink;
  return {std::lerp(ground.red, ink.red, ink.alpha), std::lerp(ground.green, ink.green, ink.alpha),
          std::lerp(ground.blue, ink.blue, ink.alpha)};
}

void paint_cloud(QPainter& painter, const CloudView& view, const PaintStyle& style, Colour ground, double dpi) {
  const CloudPainter cloud(view, style);
  if (const auto few = cloud.few()) return cloud.paint_shapes(painter, *few, ground);
  const bool for_file = !paints_on(painter, QPaintEngine::Raster);
  const glm::vec2 size = view.viewport.size();
  const double scale = for_file
                           ? std::min(std::max(dpi, 300.0) / 96, std::sqrt(most_pixels_in_a_file / (size.x * size.y)))
                           : painter.deviceTransform().m11();
  const QImage image = cloud.image(static_cast<float>(scale), for_file);
  painter.drawImage(QRectF(QPointF(), QSizeF(image.size()) / scale), image);
}

void paint_faint_lines(QPainter& painter, const DrawingLayer& layer, const PaintStyle& style, Colour ground) {
  // The faintest go first, since the opaque ones of a PDF hide what they cross.
  std::map<std::tuple<float, float, Role>, QPainterPath> alike;
  for (const Line& line : layer.lines) {
    QPainterPath& path = alike[{line.ink.opacity, line.ink.scale, line.ink.role}];
    path.moveTo(on_grid(layer.vertices[line.first]));
    for (std::size_t i = 1; i < line.count; ++i) path.lineTo(on_grid(layer.vertices[line.first + i]));
  }
  for (const auto& [ink, path] : alike) {
    const auto [opacity, scale, role] = ink;
    const RoleLook look = style.theme.look(role);
    stroke(painter, path, look.colour.faded(opacity), ground, look.width * scale * static_cast<float>(style.mark_scale),
           Qt::FlatCap);
  }
}

}  // namespace nearwalk
