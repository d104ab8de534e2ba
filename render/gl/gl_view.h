#pragma once

#include <memory>

#include "render/drawing/shown_searches.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// Draws the frames of a window. It keeps each pane's still drawing in a texture, so that while a search plays only the
/// search is drawn. Make, use and destroy it with one OpenGL 3.3 context current.
class GlView {
 public:
  GlView();
  ~GlView();

  /// Fills the bound framebuffer, which has the frame's size times `pixel_ratio`, and a stencil. `still_version` must
  /// change whenever a placed search, a backdrop or the layers do. An OpenGL error since the last frame is a
  /// qWarning(), which fails a test.
  /// A large cloud takes several frames to finish: it gives false while another is wanted for that.
  bool draw(const Frame& frame, std::uint64_t still_version, float pixel_ratio, const PaintStyle& style, bool hurried);
  /// Whether it draws on the processor.
  [[nodiscard]] static bool in_software();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace nearwalk
