#pragma once

#include <cstdint>
#include <glm/ext/vector_float2.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/space/vectors.h"
#include "render/drawing/cloud.h"
#include "render/look/theme.h"

namespace nearwalk {

/// A role's look, adjusted.
struct Ink {
  Role role = Role::point;
  float scale = 1;  ///< Of a marker's size or a line's width.
  float opacity = 1;
  int category = -1;  ///< If not negative, gives the colour in place of the role.

  [[nodiscard]] Colour colour(const Theme& theme) const {
    return (category < 0 ? theme.look(role).colour : theme.category(static_cast<std::size_t>(category))).faded(opacity);
  }
  /// Whether a marker is set off from what lies below by a rim of the background's colour.
  [[nodiscard]] bool has_halo() const { return role != Role::point; }
  bool operator==(const Ink&) const = default;
};

struct Marker {
  glm::vec2 at;
  Ink ink;
  std::optional<NodeId> node;
};

/// A run of a layer's vertices.
struct Line {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  Ink ink;
  bool may_dash = true;  ///< False for an arrowhead, which is solid whatever its role.
};

/// What lies inside an odd number of the outlines.
struct Area {
  std::vector<std::vector<glm::vec2>> outlines;
  Ink ink;
};

/// Painted in this order: areas, lines, the cloud, markers.
struct DrawingLayer {
  std::string_view name;
  std::vector<Area> areas;
  std::vector<glm::vec2> vertices;
  std::vector<Line> lines;
  std::vector<Marker> markers;
  std::optional<CloudView> cloud;
  std::shared_ptr<const PointColours> colours;  ///< If not null, a marker has the colour of its node.
  bool faint = false;                           ///< Its marks are many and recede, so a file may keep them in brief.
};

struct Label {
  glm::vec2 centre;
  std::string text;         ///< Plain text.
  Role role = Role::guide;  ///< A guide's label is small and faint; any other is bold.
};

struct Thumbnail {
  glm::vec2 corner;
  glm::vec2 size;
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgba;
};

struct Disc {
  glm::vec2 centre;
  float radius = 0;
};

/// A mark before any camera, for a painter that has its own.
struct WorldMark {
  enum class Kind { marker, edge, curve, region, cap };
  Kind kind = Kind::marker;
  std::size_t layer = 0;  ///< Among the drawing's.
  Ink ink;
  std::vector<glm::vec3> places;  ///< Of a cap, its centre.
  float fill = 0;                 ///< The share of the ink that is inside a region or a cap.
  float angle = 0;                ///< A cap's.
  bool raised = false;
  bool arrow = false;
  std::optional<NodeId> node;
};

/// A picture as plain data, in device-independent pixels with y down. Both painters draw it in this order.
struct Drawing {
  glm::vec2 size{0};
  std::optional<Disc> globe;
  std::vector<DrawingLayer> layers;
  std::vector<Thumbnail> thumbnails;
  std::vector<Label> labels;
  std::optional<std::vector<WorldMark>> world;  ///< If there is this list, marks go to it and not to the layers.
};

/// The size of a label's text, as a multiple of the font's.
[[nodiscard]] constexpr float label_scale(Role role) { return role == Role::guide ? 0.88F : 1.05F; }

}  // namespace nearwalk
