#include <fmt/core.h>

#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "render/drawing/picture.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr double least_magnification = 2.5;
constexpr float least_side = 80;
constexpr Ink frame_ink{Role::current, 1.1F, 0.75F};

glm::dvec3 centre_of(const PlacedSearch& placed) { return placed.projection->on_layer(placed.query, 0); }

double magnification(const PlacedSearch& placed, const Viewport& main, const Viewport& inset) {
  return inset.scale() / (main.scale() * main.stretch(glm::dot(centre_of(placed), main.camera().look)));
}

/// The corner where the lens hides least of the whole search, so that it stays there while the search plays.
glm::vec2 corner_for(const Picture& picture, float side) {
  const PlacedSearch& placed = picture.placed;
  const auto pixel = [&](std::size_t step) {
    return picture.viewport.to_screen(
        placed.projection->on_layer(placed.places[placed.current(step)], placed.layer(step)));
  };
  const float margin = std::round(0.4F * picture.font_size);
  const glm::vec2 far = glm::floor(picture.viewport.size()) - side - margin;
  const glm::vec2 query = picture.viewport.to_screen(centre_of(placed));
  glm::vec2 best(0);
  float least = HUGE_VALF;
  for (const glm::vec2 corner : {glm::vec2(margin, far.y), far, glm::vec2(far.x, margin), glm::vec2(margin)}) {
    const auto hidden = [&](glm::vec2 at, float room) {
      const glm::vec2 off = glm::abs(at - corner - side / 2);
      return std::clamp(1 - (std::max(off.x, off.y) - side / 2) / (room * picture.font_size), 0.0F, 1.0F);
    };
    float cost =
        100 * hidden(query, 3) + 50 * hidden(pixel(0), 3) + 0.1F * glm::distance(query, corner + side / 2) / side;
    for (std::size_t step = 1; step <= placed.last_step(); ++step)
      cost += hidden(pixel(step), 1) + hidden((pixel(step - 1) + pixel(step)) / 2.0F, 1);
    if (cost >= least) continue;
    least = cost;
    best = corner;
  }
  return best;
}

void add_line(Drawing& drawing, std::initializer_list<glm::vec2> corners, Ink ink) {
  DrawingLayer& layer = drawing.layers.back();
  layer.lines.push_back(
      {static_cast<std::uint32_t>(layer.vertices.size()), static_cast<std::uint32_t>(corners.size()), ink});
  layer.vertices.insert(layer.vertices.end(), corners);
}

/// A round distance of at most a third of the lens, where the view keeps distances.
void add_scale_bar(Drawing& drawing, const Picture& inset) {
  const double most = drawing.size.x / 3 / inset.viewport.scale();
  const double decade = std::pow(10, std::floor(std::log10(most)));
  const double distance = decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
  const auto length = static_cast<float>(distance * inset.viewport.scale());
  const float em = inset.font_size;
  const glm::vec2 end = drawing.size - 0.5F * em;
  const glm::vec2 start = end - glm::vec2(length, 0);
  const glm::vec2 tick(0, -0.25F * em);
  add_line(drawing, {start + tick, start, end, end + tick}, frame_ink);
  const std::string text = distance_in_words(inset.placed.points().metric, distance);
  const float half_width = 0.24F * em * static_cast<float>(text.size());
  drawing.labels.push_back({end - glm::vec2(std::max(length / 2, half_width), 0.8F * em), text});
}

}  // namespace

std::optional<Viewport> lens_viewport(const PlacedSearch& placed, const Viewport& main) {
  const glm::dvec3 centre = centre_of(placed);
  const float shorter = std::min(main.size().x, main.size().y);
  const float beside = (std::max(main.size().x, main.size().y) - 0.75F * shorter) / 2;
  const float side = std::round(std::clamp(beside, 0.35F * shorter, 0.44F * shorter));
  if (side < least_side || placed.ending.radius <= 0 || main.to_eye(centre).z < 0 ||
      !main.contains(main.to_screen(centre))) {
    return std::nullopt;
  }
  Camera camera{.zoom = 1 / placed.ending.radius};
  if (main.spherical()) {
    // What is up in the view of the whole search, carried along the sphere. It stays so while the camera turns.
    const glm::dvec3 start = placed.places[placed.best.front()];
    const glm::dvec3 middle = towards(centre, start, angle_between(centre, start) / 2);
    const glm::dvec3 up = heading(middle, heading(centre, {0, 1, 0}));
    camera.look = centre;
    camera.up = up - (middle + centre) * (glm::dot(up, centre) / (1 + glm::dot(middle, centre)));
  } else {
    camera.pan = centre;
  }
  const Viewport inset(camera, glm::vec2(side), main.spherical());
  if (magnification(placed, main, inset) < least_magnification || camera.zoom < 2) return std::nullopt;
  return inset;
}

std::optional<Lens> lens_of(const Picture& picture) {
  if (!picture.layers[Layer::lens] || picture.magnification > 0) return std::nullopt;
  const std::optional<Viewport> viewport = lens_viewport(picture.placed, picture.viewport);
  if (!viewport) return std::nullopt;
  Lens lens{picture, corner_for(picture, viewport->size().x)};
  lens.picture.viewport = *viewport;
  lens.picture.magnification = magnification(picture.placed, picture.viewport, *viewport);
  if (picture.backdrop != nullptr && picture.backdrop->lens) lens.picture.backdrop = picture.backdrop->lens.get();
  for (const Layer layer : {Layer::thumbnails, Layer::long_links}) lens.picture.layers.set(layer, false);
  return lens;
}

float outline_lens(Drawing& drawing, const Picture& picture, const Lens& lens) {
  const Viewport& inset = lens.picture.viewport;
  const glm::vec2 centre = picture.viewport.to_screen(centre_of(picture.placed));
  std::array<glm::vec2, 4> outline = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  float radius = 1e-6F;
  for (glm::vec2& corner : outline) {
    corner = picture.viewport.to_screen(inset.to_world(corner * inset.size()).value_or(inset.camera().look)) - centre;
    radius = std::max(radius, glm::length(corner));
  }
  // The marks of the query and the nearest would hide a smaller one.
  const float growth = std::max(1.0F, 26 * picture.mark_scale / radius);
  for (glm::vec2& corner : outline) corner = centre + corner * growth;

  drawing.layers.push_back({"lens-outline"});
  add_line(drawing, {outline[0], outline[1], outline[2], outline[3], outline[0]}, frame_ink);
  const glm::vec2 to = glm::clamp(centre, lens.corner, lens.corner + inset.size());
  const glm::vec2 from = std::ranges::min(outline, {}, [&](glm::vec2 corner) { return glm::distance(corner, to); });
  add_line(drawing, {from, to}, {Role::current, 0.8F, 0.5F});
  return radius * growth;
}

void frame_lens(Drawing& drawing, const Picture& inset) {
  drawing.layers.push_back({"lens-frame"});
  const glm::vec2 low(0.5F * frame_ink.scale * inset.mark_scale);
  const glm::vec2 high = drawing.size - low;
  add_line(drawing, {low, {high.x, low.y}, high, {low.x, high.y}, low}, frame_ink);
  const std::string times = inset.magnification < 10 ? fmt::format("{:.1f}", inset.magnification)
                                                     : with_commas(std::llround(inset.magnification));
  drawing.labels.push_back(
      {inset.font_size * glm::vec2(0.6F + 0.25F * static_cast<float>(times.size()), 0.8F), "×" + times});
  if (inset.placed.projection->true_sphere()) add_scale_bar(drawing, inset);
}

}  // namespace nearwalk
