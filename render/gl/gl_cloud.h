#pragma once

// clang-format off
#include "render/gl/gl_objects.h"  // Before any Qt header.
// clang-format on

#include <memory>
#include <span>
#include <vector>

#include "render/drawing/cloud.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// Whether the current context draws on the processor.
[[nodiscard]] bool renders_in_software();

/// How many of a cloud's crowded points fall in each pixel of one picture, and their colours. It fills over frames.
struct GlCounts {
  /// All that decides them.
  struct Subject {
    std::shared_ptr<const Cloud> cloud;
    std::shared_ptr<const PointColours> colours;
    Camera camera;
    glm::vec2 size{0};
    float pixel_ratio = 0;
    double mark_scale = 0;
    ThemeKind theme = ThemeKind::dark;
    bool operator==(const Subject&) const = default;
  };

  Subject subject;
  GlCanvas canvas;
  std::vector<Cloud::Tile> waiting;
  bool empty = true;
};

/// Draws a cloud from one copy in OpenGL's memory, with the camera as a uniform.
class GlCloud {
 public:
  GlCloud();

  /// Counts as many more points as a frame has time for, and says whether that was all. A software renderer has no
  /// time for any while the camera is `moving`. It leaves another framebuffer bound.
  bool count(GlCounts& counts, const CloudView& view, const PaintStyle& style, float pixel_ratio, bool moving);
  /// Draws every point into the bound framebuffer from finished counts; without them, a sample and all lone points.
  void paint(const CloudView& view, const GlCounts* counts, const PaintStyle& style, float pixel_ratio);

 private:
  void upload(const CloudView& view);
  /// Gives the program the camera and the colours, and binds the points.
  void use(const GlObject& program, const CloudView& view, const PaintStyle& style, float pixel_ratio);

  GlObject dots_ = make_program("dot.frag", "cloud.vert");
  GlObject counter_ = make_program("fill.frag", "cloud.vert");
  GlObject density_ = make_program("density.frag", "whole.vert");
  GlObject array_ = make_vertex_array();
  GlObject no_array_ = make_vertex_array();
  GlObject specks_ = make_buffer();
  GlObject shades_ = make_buffer();
  std::shared_ptr<const Cloud> cloud_;
  std::shared_ptr<const PointColours> colours_;
  bool in_software_;
};

}  // namespace nearwalk
