#include "render/drawing/drawing_builder.h"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

namespace nearwalk {
namespace {

/// Part of a cap's rim: the points within `half_turn`, as seen from its centre, of the direction of `middle`.
std::vector<glm::dvec3> rim_of(Cap cap, glm::dvec3 middle, double half_turn) {
  constexpr int half_count = 120;
  const glm::dvec3 ahead = heading(cap.centre, middle);
  const glm::dvec3 aside = glm::cross(cap.centre, ahead);
  std::vector<glm::dvec3> rim;
  for (int i = -half_count; i <= half_count; ++i) {
    const double turn = half_turn * i / half_count;
    rim.push_back(cap.centre * std::cos(cap.angle) +
                  (ahead * std::cos(turn) + aside * std::sin(turn)) * std::sin(cap.angle));
  }
  return rim;
}

/// The part of a's rim that lies in b, by the spherical law of cosines.
std::vector<glm::dvec3> rim_within(Cap a, Cap b) {
  const double apart = angle_between(a.centre, b.centre);
  const double cosine =
      (std::cos(b.angle) - std::cos(a.angle) * std::cos(apart)) / (std::sin(a.angle) * std::sin(apart));
  return cosine < 1 ? rim_of(a, b.centre, std::acos(std::max(cosine, -1.0))) : std::vector<glm::dvec3>();
}

Ink dimmed(Ink ink, float share) {
  ink.opacity *= share;
  return ink;
}

}  // namespace

void DrawingBuilder::record(WorldMark mark) {
  mark.layer = drawing_.layers.size() - 1;
  if (drawing_.world) drawing_.world->push_back(std::move(mark));
}

void DrawingBuilder::marker(glm::dvec3 place, Ink ink, std::optional<NodeId> node) {
  if (drawing_.world) return record({.ink = ink, .places = {place}, .node = node});
  const glm::dvec3 eye = viewport_.to_eye(place);
  const glm::vec2 at = viewport_.eye_to_screen(eye);
  if (Viewport::behind_globe(eye)) ink.opacity *= far_opacity_;
  if (ink.opacity > 0 && viewport_.contains(at, 12)) drawing_.layers.back().markers.push_back({at, ink, node});
}

glm::dvec3 DrawingBuilder::along(glm::dvec3 from, glm::dvec3 to, double share, bool raised) const {
  // An arc also leans to one side, or it would look straight from above.
  const double bulge = raised ? 4 * share * (1 - share) : 0;
  if (!viewport_.spherical()) {
    const glm::dvec3 way = to - from;
    return from + way * share + glm::dvec3(-way.y, way.x, 0) * (0.13 * bulge);
  }
  const double angle = angle_between(from, to);
  const glm::dvec3 ahead = heading(from, to);
  const glm::dvec3 surface = from * std::cos(angle * share) + ahead * std::sin(angle * share);
  const glm::dvec3 leaning = glm::normalize(surface + glm::cross(from, ahead) * (0.1 * std::min(angle, 1.0) * bulge));
  return leaning * (1 + 0.075 * std::min(angle, 1.0) * bulge);
}

void DrawingBuilder::edge(glm::dvec3 from, glm::dvec3 to, Ink ink, EdgeShape shape) {
  if (shape.extent <= 0) return;
  if (drawing_.world)
    return record({.kind = WorldMark::Kind::edge,
                   .ink = ink,
                   .places = {from, to},
                   .raised = shape.raised,
                   .arrow = shape.arrow});
  const double length = glm::distance(from, to);
  const int pieces = shape.raised ? 40 : viewport_.spherical() ? 1 + static_cast<int>(length / 0.06) : 1;
  places_.assign(1, from);
  for (int i = 1; i <= pieces; ++i) {
    const double share = static_cast<double>(shape.extent) * i / pieces;
    places_.push_back(share == 1 ? to : along(from, to, share, shape.raised));
  }
  const std::size_t lines_before = drawing_.layers.back().lines.size();
  curve(places_, ink);
  const bool long_enough = length * shape.extent * viewport_.scale() > 26 * mark_scale_;
  if (shape.arrow && long_enough && drawing_.layers.back().lines.size() > lines_before &&
      drawing_.layers.back().vertices.back() == viewport_.to_screen(places_.back())) {
    arrowhead(drawing_.layers.back().lines.back().ink);
  }
}

void DrawingBuilder::arrowhead(Ink ink) {
  // The head stands short of the end, which a marker covers.
  DrawingLayer& layer = drawing_.layers.back();
  const Line& line = layer.lines.back();
  float back = 10 * mark_scale_;
  for (std::uint32_t i = line.first + line.count - 1; i > line.first; --i) {
    const glm::vec2 way = layer.vertices[i] - layer.vertices[i - 1];
    if (const float length = glm::length(way); length < back) {
      back -= length;
      continue;
    }
    const glm::vec2 ahead = glm::normalize(way);
    const glm::vec2 tip = layer.vertices[i] - ahead * back;
    const glm::vec2 base = tip - ahead * (7 * mark_scale_);
    const glm::vec2 aside = glm::vec2(-ahead.y, ahead.x) * (4 * mark_scale_);
    layer.lines.push_back({static_cast<std::uint32_t>(layer.vertices.size()),
                           3,
                           {ink.role, ink.scale * 0.8F, ink.opacity, ink.category},
                           false});
    layer.vertices.insert(layer.vertices.end(), {base + aside, tip, base - aside});
    return;
  }
}

void DrawingBuilder::curve(std::span<const glm::dvec3> places, Ink ink) {
  if (drawing_.world)
    return record({.kind = WorldMark::Kind::curve, .ink = ink, .places = {places.begin(), places.end()}});
  DrawingLayer& layer = drawing_.layers.back();
  const glm::vec2 size = viewport_.size();
  glm::dvec3 previous = viewport_.to_eye(places.front());
  float open_opacity = 0;
  for (const glm::dvec3& place : places.subspan(1)) {
    const glm::dvec3 eye = viewport_.to_eye(place);
    const glm::vec2 a = viewport_.eye_to_screen(previous);
    const glm::vec2 b = viewport_.eye_to_screen(eye);
    const bool outside =
        std::max(a.x, b.x) < 0 || std::max(a.y, b.y) < 0 || std::min(a.x, b.x) > size.x || std::min(a.y, b.y) > size.y;
    const float opacity = outside ? 0 : Viewport::behind_globe((previous + eye) / 2.0) ? far_opacity_ : 1;
    if (opacity > 0) {
      if (opacity != open_opacity) {
        layer.lines.push_back({static_cast<std::uint32_t>(layer.vertices.size()), 1, dimmed(ink, opacity)});
        layer.vertices.push_back(a);
      }
      layer.vertices.push_back(b);
      ++layer.lines.back().count;
    }
    open_opacity = opacity;
    previous = eye;
  }
}

void DrawingBuilder::region(std::span<const glm::dvec3> outline, Ink ink, float fill) {
  if (drawing_.world)
    return record(
        {.kind = WorldMark::Kind::region, .ink = ink, .places = {outline.begin(), outline.end()}, .fill = fill});
  if (fill > 0) {
    std::vector<glm::vec2> corners;
    for (const glm::dvec3& place : outline) corners.push_back(viewport_.to_screen(place));
    drawing_.layers.back().areas.push_back({{std::move(corners)}, dimmed(ink, fill)});
  }
  curve(outline, ink);
}

void DrawingBuilder::fill_on_sphere(std::span<const glm::dvec3> outline, bool holds_far_pole, Ink ink) {
  // Pushing the hidden part of an outline out to the limb leaves the visible part of what it encloses, or, if it
  // encloses the point opposite the eye, all the rest.
  const auto on_screen = [&](std::span<const glm::dvec3> places) {
    std::vector<glm::vec2> corners;
    for (const glm::dvec3& place : places) {
      const glm::dvec3 eye = viewport_.to_eye(place);
      corners.push_back(viewport_.eye_to_screen(eye.z >= 0 ? eye : eye / std::max(1e-12, std::hypot(eye.x, eye.y))));
    }
    return corners;
  };
  Area area{{on_screen(outline)}, ink};
  const Camera& camera = viewport_.camera();
  if (holds_far_pole)
    area.outlines.push_back(on_screen(rim_of({camera.look, std::acos(-camera.wrap)}, camera.up, std::numbers::pi)));
  drawing_.layers.back().areas.push_back(std::move(area));
}

void DrawingBuilder::cap(Cap cap, glm::dvec3 through, Ink ink, float fill) {
  if (drawing_.world)
    return record({.kind = WorldMark::Kind::cap,
                   .ink = ink,
                   .places = {cap.centre},
                   .fill = fill,
                   .angle = static_cast<float>(cap.angle)});
  const std::vector<glm::dvec3> rim = rim_of(cap, through, std::numbers::pi);
  fill_on_sphere(rim, angle_between(cap.centre, -viewport_.camera().look) < cap.angle, dimmed(ink, fill));
  curve(rim, ink);
}

void DrawingBuilder::cap_intersection(Cap a, Cap b, Ink ink, float fill) {
  std::vector<glm::dvec3> outline = rim_within(a, b);
  const std::vector<glm::dvec3> rest = rim_within(b, a);
  outline.insert(outline.end(), rest.begin(), rest.end());
  if (outline.empty()) return;
  if (drawing_.world) return region(outline, ink, fill);
  const glm::dvec3 far_pole = -viewport_.camera().look;
  fill_on_sphere(outline, angle_between(a.centre, far_pole) < a.angle && angle_between(b.centre, far_pole) < b.angle,
                 dimmed(ink, fill));
}

}  // namespace nearwalk
