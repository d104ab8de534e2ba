#pragma once

#include "render/scene/layout.h"

namespace nearwalk {

/// The camera of a view at a moment of the search. It depends on nothing else, so a figure gets the window's camera.
[[nodiscard]] Camera camera_of(const View& view, const Layout& layout, double playhead);

/// Slow at both ends: 0 at or below 0, and 1 at or above 1.
[[nodiscard]] inline double eased(double share) {
  share = std::clamp(share, 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

}  // namespace nearwalk
