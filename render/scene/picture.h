#pragma once

#include <span>
#include <string>
#include <vector>

#include "render/scene/backdrop.h"
#include "render/scene/scene.h"

namespace nearwalk {

/// All that decides the picture of one search, but for the moment. It refers to its parts and does not keep them.
struct Picture {
  const Layout& layout;
  const Backdrop* backdrop;  ///< Null while it is being made.
  Viewport viewport;
  Layers layers;
  std::span<const Overlay> overlays;
  float font_size = 13;
  float mark_scale = 1;
};

/// What does not move while a search plays: the globe or the rings, the points and the graph.
/// A `hurried` one, for a camera in motion, has fewer points, and edges only if they are few.
[[nodiscard]] Scene still_scene(const Picture& picture, bool hurried = false);

/// The search at a moment, to be painted over the still scene. At a whole `playhead` that step is complete, and
/// between two the later one is under way.
[[nodiscard]] Scene search_scene(const Picture& picture, double playhead);

struct LegendEntry {
  enum class Sample { marker, line, area };
  Ink ink;
  Sample sample = Sample::marker;
  std::string text;
  bool operator==(const LegendEntry&) const = default;
};

/// Every kind of mark that the pictures have at any moment, once.
[[nodiscard]] std::vector<LegendEntry> legend_of(std::span<const Picture> pictures);

/// What the pictures leave out or distort.
[[nodiscard]] std::string notes_of(std::span<const Picture> pictures);

/// The node drawn nearest to a pixel, within a few pixels; those of the search come first.
[[nodiscard]] std::optional<NodeId> node_at(const Picture& picture, double playhead, glm::vec2 pixel);

}  // namespace nearwalk
