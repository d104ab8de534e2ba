#pragma once

#include "render/drawing/shown_searches.h"

namespace nearwalk {

/// All that is drawn of one search, at every frame and for any camera, so that a page can play it with no engine.
struct Replay {
  struct Mark : WorldMark {
    std::size_t first = 0;  ///< The frames that have it.
    std::size_t last = 0;
    std::string label;  ///< If it is not empty, the mark is this text beside its place.
    std::string_view layer_name;
  };
  struct Point {
    glm::vec3 place;
    NodeId node;
    bool close_up;  ///< It is there for a camera that comes close to the query, and would make a blot from afar.
  };

  std::vector<WorldMark> still;
  std::vector<Mark> marks;  ///< In the order of painting.
  std::vector<std::pair<glm::vec3, std::string>> guide_labels;
  std::vector<Point> points;
  std::optional<Camera> lens;
  Legend legend;
};

/// `playheads` are those of the frames. Of more than `most_points` points it keeps a sample, and those that lie alone
/// or near the query; the legend says so.
[[nodiscard]] Replay record_replay(const ShownSearches& shown, std::size_t pane, std::span<const double> playheads,
                                   std::size_t most_points, const Job& job);

}  // namespace nearwalk
