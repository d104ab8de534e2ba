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
  double magnification = 0;  ///< Above 0 for the picture within a lens.
  bool in_world = false;     ///< Its drawings are to have WorldMarks, and no labels.
};

/// An inset that enlarges the surroundings of the query. It is painted over its picture, on the theme's surface.
struct Lens {
  Picture picture;
  glm::vec2 corner;
};

/// There is one where the last steps are too small to read, if its layer is on.
[[nodiscard]] std::optional<Lens> lens_of(const Picture& picture);
[[nodiscard]] std::optional<Viewport> lens_viewport(const PlacedSearch& placed, const Viewport& main);
/// Marks on the main picture what the lens shows, and gives the radius of that outline.
float outline_lens(Drawing& drawing, const Picture& picture, const Lens& lens);
/// Gives the picture within a lens its frame and its scale.
void frame_lens(Drawing& drawing, const Picture& inset);

/// What does not move while a search plays: the globe or the rings, the points and the graph.
/// A `hurried` one, for a camera in motion, has edges only if they are few.
[[nodiscard]] Drawing still_drawing(const Picture& picture, bool hurried = false);

/// Adds the grid and its numbers, if the picture is on the points' own axes.
void add_axes(Drawing& drawing, const Picture& picture);

/// The search at a moment, to be painted over the still drawing. At a whole `playhead` that step is complete, and
/// between two the later one is under way.
[[nodiscard]] Drawing search_drawing(const Picture& picture, double playhead);

struct LegendEntry {
  enum class Sample { marker, line, area, none };
  Ink ink;
  Sample sample = Sample::marker;
  std::string text;
  std::string brief;  ///< In place of the text where room is short, unless it is empty.
  int shade = -1;     ///< If not negative, its entry of the legend's colours.
  bool operator==(const LegendEntry&) const = default;
};

struct Legend {
  std::vector<LegendEntry> entries;             ///< Every kind of mark that the pictures have at any moment, once.
  std::string notes;                            ///< What they leave out or distort.
  std::shared_ptr<const PointColours> colours;  ///< Of the points, or null. Those of a number get a scale.
  bool may_be_brief = false;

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
/// Those, and the overlays' marks that have a label, with the first claim to room first.
[[nodiscard]] std::vector<Landmark> named_places(const Picture& picture, std::size_t step);

[[nodiscard]] glm::vec3 place_of(const Overlay::Mark& mark, const PlacedSearch& placed);

/// Adds thumbnails and labels to the drawing of a search. No label covers another, or a landmark.
void annotate(Drawing& drawing, const Picture& picture, std::size_t step);

}  // namespace nearwalk
