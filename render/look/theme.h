#pragma once

#include <cstddef>
#include <string_view>

namespace nearwalk {

/// What a mark stands for. Drawings and charts name roles; a theme gives each one colour and one shape.
enum class Role {
  point,
  local_edge,
  long_link,
  path,
  examined,
  rejected,
  evicted,
  expanded,
  beam,
  current,
  start,
  local_optimum,
  nearest,
  query,
  cap,
  neighbourhood,  ///< The cap of the current node's local edges.
  progress,       ///< Where that cap meets the query's: the next step must land here.
  needed_path,
  pruned_edge,
  failure,
  guide,  ///< Rings, outlines and reference lines.
  new_edge,
  covering_edge,  ///< From a kept neighbour to a candidate that is nearer to it than to the new point.
  reverse_edge,
};

enum class Shape { disc, ring, square, triangle, inverted_triangle, diamond, star, cross, plus };

/// The width of the line of a marker that is drawn in outline.
constexpr double stroke_of_marker(double size) { return size < 8 ? size * 0.17 : 0.96 + size * 0.05; }

/// sRGB and opacity, each from 0 to 1.
struct Colour {
  float red = 0;
  float green = 0;
  float blue = 0;
  float alpha = 1;

  [[nodiscard]] Colour faded(float opacity) const { return {red, green, blue, alpha * opacity}; }
  bool operator==(const Colour&) const = default;
};

struct RoleLook {
  Colour colour;
  Shape shape = Shape::disc;
  float size = 0;   ///< A marker's diameter, in device-independent pixels.
  float width = 0;  ///< A line's width, likewise.
  bool dashed = false;
};

enum class ThemeKind { dark, white, transparent, grey };

struct Theme {
  ThemeKind kind = ThemeKind::white;
  Colour background;
  Colour surface;  ///< The globe's own colour, and the ground of a legend.
  Colour text;
  Colour faint_text;
  Colour grid;

  [[nodiscard]] RoleLook look(Role role) const;
  /// For the curves of a chart, components and classes of label: Okabe–Ito, repeating.
  [[nodiscard]] Colour category(std::size_t index) const;
  [[nodiscard]] static Shape category_shape(std::size_t index);
};

[[nodiscard]] Theme theme_of(ThemeKind kind);

/// What a legend calls the role.
[[nodiscard]] std::string_view role_name(Role role);

/// The typeface of windows and figures, which has Greek letters and even digits.
inline constexpr std::string_view default_font_family = "Inter";

}  // namespace nearwalk
