#pragma once

#include <bitset>
#include <span>
#include <string>
#include <string_view>

#include "render/drawing/camera.h"
#include "render/look/palette.h"

namespace nearwalk {

/// To add a view, name it here; projection.cpp describes it in view_choices(), and places its points.
enum class ViewKind { automatic, globe, query, sphere, plane, stacked, map, map_sphere };

/// Whose principal components give a projection its axes.
enum class Basis { search, data };

enum class CameraMode {
  fit,     ///< Frames the whole search.
  follow,  ///< Closes in as the search does.
  free,    ///< Stays where it was put.
};

enum class Layer {
  points,
  local_edges,
  long_links,
  path,
  examined,
  beam,
  expanded,
  rejected,
  cap,
  query,
  start,
  nearest,
  local_optimum,
  step_caps,
  components,
  pruned,
  needed_path,
  failing_queries,
  failing_starts,
  unreachable,
  classes,
  thumbnails,
  lens,
  labels,
  legend,
  answers,
};

/// One value of an enumeration, as flags, scene files and menus know it.
struct Choice {
  std::string_view name;
  std::string_view label;
  std::string_view help;
};

// Each is in the order of its enumeration.
[[nodiscard]] std::span<const Choice> view_choices();
[[nodiscard]] std::span<const Choice> basis_choices();
[[nodiscard]] std::span<const Choice> camera_choices();
[[nodiscard]] std::span<const Choice> layer_choices();
[[nodiscard]] std::span<const Choice> ramp_choices();

/// The position of the choice with that name. Another name is an InputError that begins with `what`.
[[nodiscard]] std::size_t choice_named(std::span<const Choice> choices, std::string_view name, std::string_view what);

class Layers {
 public:
  /// All but those that need more of the graph than the search did, which are for those who ask.
  [[nodiscard]] static Layers usual();

  [[nodiscard]] bool operator[](Layer layer) const { return on_[static_cast<std::size_t>(layer)]; }
  void set(Layer layer, bool on) { on_[static_cast<std::size_t>(layer)] = on; }
  bool operator==(const Layers&) const = default;

 private:
  std::bitset<32> on_;
};

inline constexpr int latest_edition = 2;

/// How a search is looked at. None of it changes the search.
struct View {
  ViewKind kind = ViewKind::automatic;
  Basis basis = Basis::search;
  bool log_radius = true;
  Layers layers = Layers::usual();
  CameraMode camera_mode = CameraMode::fit;
  Camera camera;       ///< Used in the free mode.
  std::string colour;  ///< The column that colours the points. Without one the labels do, if they are classes.
  Ramp ramp = Ramp::viridis;
  /// Of the rules of drawing. A stored scene keeps its own, so that a figure reopens as it was.
  int edition = latest_edition;

  bool operator==(const View&) const = default;
};

}  // namespace nearwalk
