#pragma once

#include <memory>

#include "app/figure/slide_painter.h"
#include "app/session/session.h"

namespace nearwalk {

/// Puts a slide in the window: its words, which are painted only when they change, and the session's view.
class SlideCanvas {
 public:
  SlideCanvas();
  ~SlideCanvas();

  /// Gives where the plots of the response came to lie.
  std::vector<ChartFrame> set_text(glm::vec2 size, const SlideLayout& layout, const SlideText& text);
  /// Gives false while the cloud needs more frames.
  bool draw(const Viewer& viewer, const SlideLayout& layout, bool hurried);
  static void draw_black();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// The slide's sliders, as Dear ImGui widgets. The `chosen` one, which the keyboard moves, is marked. Gives the
/// position of the one that the mouse holds, if any.
std::optional<std::size_t> show_sliders(Request& request, const std::vector<std::string>& names, std::size_t chosen,
                                        const SlideLayout& layout);

/// Moves a setting by so many stops of its slider.
void nudge_slider(Request& request, const std::string& name, int by);

}  // namespace nearwalk
