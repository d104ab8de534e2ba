#pragma once

#include <span>
#include <string>
#include <vector>

#include "render/drawing/backdrop.h"
#include "render/drawing/drawing.h"

namespace nearwalk {

/// All that decides the picture of one search, but for the moment. It refers to its parts and does not keep them.
struct Picture {
  const PlacedSearch& placed;
  const Backdrop* backdrop;  ///< Null while it is being made.
  Viewport viewport;
  Layers layers;
  std::span<const Overlay> overlays;
  float font_size = 13;
  float mark_scale = 1;
};

/// What does not move while a search plays: the globe or the rings, the points and the graph.
/// A `hurried` one, for a camera in motion, has fewer points, and edges only if they are few.
[[nodiscard]] Drawing still_drawing(const Picture& picture, bool hurried = false);

/// The search at a moment, to be painted over the still drawing. At a whole `playhead` that step is complete, and
/// between two the later one is under way.
[[nodiscard]] Drawing search_drawing(const Picture& picture, double playhead);

struct LegendEntry {
  enum class Sample { marker, line, area };
  Ink ink;
  Sample sample = Sample::marker;
  std::string text;
  bool operator==(const LegendEntry&) const = default;
};

struct Legend {
  std::vector<LegendEntry> entries;  ///< Every kind of mark that the pictures have at any moment, once.
  std::string notes;                 ///< What they leave out or distort.

  bool operator==(const Legend&) const = default;
};

[[nodiscard]] Legend legend_of(std::span<const Picture> pictures);

/// The node drawn nearest to a pixel, within a few pixels; those of the search come first.
[[nodiscard]] std::optional<NodeId> node_at(const Picture& picture, double playhead, glm::vec2 pixel);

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

/// Adds thumbnails and labels to the drawing of a search. No label covers another, or a landmark.
void annotate(Drawing& drawing, const Picture& picture, std::size_t step);

}  // namespace nearwalk
