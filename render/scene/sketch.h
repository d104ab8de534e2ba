#pragma once

#include <span>

#include "render/scene/camera.h"
#include "render/scene/scene.h"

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

/// Turns things in the world into marks of a scene: follows great circles, drops what is out of the picture, and dims
/// what is behind the globe.
class Sketch {
 public:
  /// What is behind the globe has its opacity multiplied by `far_opacity`.
  Sketch(Scene& scene, const Viewport& viewport, float far_opacity, float mark_scale)
      : scene_(scene), viewport_(viewport), far_opacity_(far_opacity), mark_scale_(mark_scale) {}

  /// Begins the layer to which the following marks go.
  void layer(std::string_view name) { scene_.layers.push_back({name}); }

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
  void fill_on_sphere(std::span<const glm::dvec3> outline, bool holds_far_pole, Ink ink);
  void arrowhead(Ink ink);

  Scene& scene_;
  const Viewport& viewport_;
  float far_opacity_;
  float mark_scale_;
  std::vector<glm::dvec3> places_;
};

}  // namespace nearwalk
