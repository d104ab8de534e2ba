#pragma once

#include <memory>
#include <string>
#include <vector>

#include "render/drawing/picture.h"

namespace nearwalk {

/// What the searches of a comparison have in common at each moment.
enum class Timeline { steps, distances };

[[nodiscard]] std::span<const Choice> timeline_choices();

/// One search, or a comparison of up to four, at one moment: all that a window shows and a figure is made from.
struct ShownSearches {
  static constexpr std::size_t most_panes = 4;

  PlacedSearches
      searches;  ///< The pinned searches, then the one that the controls change. Empty before the first search.
  View view;
  Timeline timeline = Timeline::steps;
  double playhead = 0;            ///< From 0 to length().
  std::vector<Overlay> overlays;  ///< Over the last search.

  [[nodiscard]] const PlacedSearch& main() const { return *searches.back(); }
  /// The number of steps of the longest search.
  [[nodiscard]] std::size_t length() const;
  /// Where one search stands at the playhead.
  [[nodiscard]] double playhead_of(const PlacedSearch& placed) const;
  /// The step of one search that is under way, or was just completed.
  [[nodiscard]] std::size_t step_of(const PlacedSearch& placed) const;
  [[nodiscard]] Camera camera() const;
};

using Backdrops = std::vector<std::shared_ptr<const Backdrop>>;

/// One search in its part of a window or a figure.
struct Pane {
  Picture picture;
  double playhead = 0;
  glm::vec2 corner{0};
};

/// The room that the searches get.
struct Surface {
  glm::vec2 size{800, 600};
  float font_size = 13;
  float mark_scale = 1;
  bool operator==(const Surface&) const = default;
};

/// Searches arranged on a surface. It refers to them and the backdrops.
struct Frame {
  std::vector<Pane> panes;
  Drawing titles;  ///< As large as the surface: the headings of a comparison, and the rows of answers.

  [[nodiscard]] std::vector<Picture> pictures() const;
};

/// `backdrops` may be fewer than the panes, or hold nulls.
[[nodiscard]] Frame frame_of(const ShownSearches& shown, const Backdrops& backdrops, const Surface& surface);

[[nodiscard]] Backdrops make_backdrops(const ShownSearches& shown, const Surface& surface, const BackdropBudget& budget,
                                       const Job& job);

}  // namespace nearwalk
