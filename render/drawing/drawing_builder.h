#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "render/drawing/camera.h"
#include "render/drawing/drawing.h"
#include "render/drawing/projection.h"

namespace nearwalk {

struct EdgeShape {
  bool raised = false;  ///< An arc above the surface, as long links are drawn.
  bool arrow = false;
  float extent = 1;  ///< The share of the way that is drawn.
};

/// A cap of the unit sphere.
struct Cap {
  glm::dvec3 centre;
  double angle;
};

/// Turns things in the world into marks of a drawing: follows great circles, drops what is out of the picture, and dims
/// what is behind the globe.
class DrawingBuilder {
 public:
  /// What is behind the globe has its opacity multiplied by `far_opacity`.
  DrawingBuilder(Drawing& drawing, const Viewport& viewport, float far_opacity, float mark_scale)
      : drawing_(drawing), viewport_(viewport), far_opacity_(far_opacity), mark_scale_(mark_scale) {}

  /// Begins the layer to which the following marks go.
  void layer(std::string_view name, bool faint = false) { drawing_.layers.push_back({.name = name, .faint = faint}); }

  void marker(glm::dvec3 place, Ink ink, std::optional<NodeId> node = {});
  void edge(glm::dvec3 from, glm::dvec3 to, Ink ink, EdgeShape shape = {});
  void curve(std::span<const glm::dvec3> places, Ink ink);

  /// A closed outline of a flat view, filled with a share `fill` of the ink.
  void region(std::span<const glm::dvec3> outline, Ink ink, float fill);
  /// The outline passes exactly through the direction of `through`.
  void cap(Cap cap, glm::dvec3 through, Ink ink, float fill);
  void cap_intersection(Cap a, Cap b, Ink ink, float fill);

  /// The point a share of the way along an edge.
  [[nodiscard]] glm::dvec3 along(glm::dvec3 from, glm::dvec3 to, double share, bool raised) const;

 private:
  void record(WorldMark mark);
  void fill_on_sphere(std::span<const glm::dvec3> outline, bool holds_far_pole, Ink ink);
  void arrowhead(Ink ink);

  Drawing& drawing_;
  const Viewport& viewport_;
  float far_opacity_;
  float mark_scale_;
  std::vector<glm::dvec3> places_;
};

/// A closed circle about the centre of a flat view, on the plate of one layer.
[[nodiscard]] inline std::vector<glm::dvec3> ring_outline(const Projection& projection, float radius, int layer) {
  constexpr int corners = 180;
  std::vector<glm::dvec3> outline;
  for (int i = 0; i <= corners; ++i) {
    const double turn = 2 * std::numbers::pi * i / corners;
    outline.emplace_back(projection.on_layer(glm::vec3(std::cos(turn), std::sin(turn), 0) * radius, layer));
  }
  return outline;
}

}  // namespace nearwalk
