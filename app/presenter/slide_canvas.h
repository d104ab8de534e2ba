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

  void set_text(glm::vec2 size, const SlideLayout& layout, const SlideText& text);
  void draw(const Session& session, const SlideLayout& layout, bool hurried);
  static void draw_black();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace nearwalk
