#include "app/session/scene_memory.h"

#include <fmt/format.h>
#include <algorithm>
#include <tuple>

#include "render/drawing/wording.h"

namespace nearwalk {

std::shared_ptr<const PointColours> SceneMemory::colours(const std::shared_ptr<const Dataset>& points,
                                                         const View& view) {
  const auto inputs = [](const View& of) { return std::tie(of.colour, of.ramp, of.edition); };
  if (coloured_.lock() == points && inputs(view) == inputs(coloured_for_)) return colours_;
  // The view outlasts a change of file, and an error would refuse the new file.
  if (!view.colour.empty() && std::ranges::count(colour_names(*points), view.colour) == 0) {
    colours_ = std::make_shared<PointColours>(
        PointColours{.of_node = std::vector(points->size(), PointColours::plain),
                     .note = fmt::format("There is no column \"{}\" to colour by.", shortened(view.colour))});
  } else {
    colours_ = colour_points(*points, view);
  }
  coloured_ = points;
  coloured_for_ = view;
  return colours_;
}

}  // namespace nearwalk
