#pragma once

#include "render/scene/picture.h"

namespace nearwalk {

/// A place that a reader looks for first: the start, the local optimum, the true nearest or the query.
struct Landmark {
  std::string_view layer;
  glm::dvec3 place;
  Ink ink;
  std::optional<NodeId> node;
  std::string label;  ///< Empty for one that goes without.
};

/// Those whose layers are on, after a step, in the order of painting.
[[nodiscard]] std::vector<Landmark> landmarks_of(const Picture& picture, std::size_t step);

[[nodiscard]] glm::vec3 place_of(const Overlay::Mark& mark, const Projection& projection);

/// Adds thumbnails and labels to the scene of a search. No label covers another, or a landmark.
void annotate(Scene& scene, const Picture& picture, std::size_t step);

}  // namespace nearwalk
