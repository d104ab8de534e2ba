#pragma once

// clang-format off
#include "render/gl/gl_cloud.h"  // Before any Qt header.
// clang-format on

#include <array>
#include <map>
#include <span>
#include <vector>

#include "render/drawing/drawing.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// Draws drawings with OpenGL 3.3, into the bound framebuffer and viewport, which need a cleared stencil.
/// Text is set by QPainter and kept in textures, so it needs a Qt application.
class GlPainter {
 public:
  GlPainter();

  /// A cloud is thinned, unless its finished `counts` are given.
  void paint(const Drawing& drawing, const PaintStyle& style, float pixel_ratio, const GlCounts* counts = nullptr);
  [[nodiscard]] GlCloud& cloud() { return cloud_; }

 private:
  struct Vertex {
    glm::vec2 position;
    Colour colour;
    std::array<float, 4> detail;
  };
  struct Lettering {
    GlObject texture;
    glm::vec2 size;
  };

  void draw(const GlObject& program, GLenum mode, Colour second_colour = {});
  void add_rectangle(glm::vec2 from, glm::vec2 to, Colour colour, glm::vec2 detail_from, glm::vec2 detail_to,
                     float third = 0);
  void add_line(std::span<const glm::vec2> line, Colour colour, float width, bool dashed);
  void paint_globe(const Disc& globe);
  void paint_area(const Area& area);
  void paint_lines(const DrawingLayer& layer);
  void paint_markers(const DrawingLayer& layer);
  void paint_label(const Label& label);

  GlCloud cloud_;
  GlObject dot_;
  GlObject marker_;
  GlObject line_;
  GlObject fill_;
  GlObject globe_;
  GlObject image_;
  GlObject array_;
  GlObject buffer_;
  std::vector<Vertex> vertices_;
  std::map<std::string, Lettering> letterings_;

  PaintStyle style_;
  glm::vec2 size_{1};
  float pixel_ratio_ = 1;
};

}  // namespace nearwalk
