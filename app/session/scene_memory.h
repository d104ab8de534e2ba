#pragma once

#include <memory>

#include "render/drawing/point_colours.h"

namespace nearwalk {

/// What a window keeps from one search to the next, since it depends on the points alone.
struct SceneMemory {
  /// As colour_points(), but a column that the points lack gives plain points with a note. For one thread.
  [[nodiscard]] std::shared_ptr<const PointColours> colours(const std::shared_ptr<const Dataset>& points,
                                                            const View& view);

 private:
  std::weak_ptr<const Dataset> coloured_;
  View coloured_for_;
  std::shared_ptr<const PointColours> colours_;
};

}  // namespace nearwalk
