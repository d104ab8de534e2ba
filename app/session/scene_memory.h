#pragma once

#include <array>
#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "core/engine/layout_stage.h"
#include "render/drawing/point_colours.h"

namespace nearwalk {

/// The colours, with the points faded that fail the engine's filter or are not in its graph.
[[nodiscard]] std::shared_ptr<const PointColours> faded_colours(std::shared_ptr<const PointColours> colours,
                                                                const Engine& engine);

/// What a window keeps from one search to the next, since it depends on the points alone.
struct SceneMemory {
  /// As colour_points(), but a column that the points lack gives plain points with a note. For one thread.
  [[nodiscard]] std::shared_ptr<const PointColours> colours(const std::shared_ptr<const Dataset>& points,
                                                            const View& view);
  /// As faded_colours(), and the same object while nothing changes, so that the cloud is not coloured again.
  [[nodiscard]] std::shared_ptr<const PointColours> faded(std::shared_ptr<const PointColours> colours,
                                                          const Engine& engine);

  /// The map of --layout, or else that of the surface as far as it has settled.
  [[nodiscard]] std::shared_ptr<const Layout> layout(const Engine& engine, LayoutSurface surface, const Job& job);
  /// Lets a map settle, on a thread of its own. `moved` is called whenever layout() has a newer one to give.
  void settle(const Engine& engine, LayoutSurface surface, const Job& job, const std::function<void()>& moved);

 private:
  struct KeptLayout {
    std::weak_ptr<const Dataset> points;
    std::string file;  ///< With its size and time.
    std::shared_ptr<const Layout> layout;
  };

  std::mutex mutex_;
  std::array<KeptLayout, 3> layouts_;  ///< By surface, and then that of a file.

  std::weak_ptr<const Dataset> coloured_;
  View coloured_for_;
  std::shared_ptr<const PointColours> colours_;
  std::weak_ptr<const void> faded_by_;
  std::shared_ptr<const PointColours> faded_from_;
  std::shared_ptr<const PointColours> faded_;
};

}  // namespace nearwalk
