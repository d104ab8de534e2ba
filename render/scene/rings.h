#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "render/scene/projection.h"

namespace nearwalk {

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
