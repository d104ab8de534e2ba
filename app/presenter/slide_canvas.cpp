// clang-format off
#include "render/gl/gl_objects.h"  // Before any Qt header.
#include "app/presenter/slide_canvas.h"
// clang-format on

#include <QPainter>

#include "render/gl/gl_view.h"

namespace nearwalk {

struct SlideCanvas::Parts {
  GlView view;
  GlCanvas words;
  GlCanvas picture;
};

SlideCanvas::SlideCanvas() : parts_(std::make_unique<Parts>()) {}
SlideCanvas::~SlideCanvas() = default;

std::vector<ChartFrame> SlideCanvas::set_text(glm::vec2 size, const SlideLayout& layout, const SlideText& text) {
  QImage image(static_cast<int>(size.x), static_cast<int>(size.y), QImage::Format_RGB32);
  image.fill(to_qt(layout.style.theme.background));
  std::vector<ChartFrame> plots;
  {
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    plots = paint_slide_text(painter, layout, text);
  }
  GlCanvas& words = parts_->words;
  if (words.width() != image.width() || words.height() != image.height())
    words = GlCanvas(image.width(), image.height());
  glBindTexture(GL_TEXTURE_2D, words.texture());
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image.width(), image.height(), GL_BGRA, GL_UNSIGNED_BYTE,
                  image.mirrored().constBits());
  return plots;
}

bool SlideCanvas::draw(const Viewer& viewer, const SlideLayout& layout, bool hurried) {
  const QRect area = layout.view.toRect();
  GlCanvas& picture = parts_->picture;
  if (picture.width() != area.width() || picture.height() != area.height())
    picture = GlCanvas(area.width(), area.height());
  glBindFramebuffer(GL_FRAMEBUFFER, picture.framebuffer());
  const bool finished = parts_->view.draw(viewer.frame(), viewer.still_version(), 1, layout.style, hurried);

  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  const auto copy = [&](const GlCanvas& from, QPoint corner) {
    const int bottom = parts_->words.height() - corner.y() - from.height();
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from.framebuffer());
    glBlitFramebuffer(0, 0, from.width(), from.height(), corner.x(), bottom, corner.x() + from.width(),
                      bottom + from.height(), GL_COLOR_BUFFER_BIT, GL_NEAREST);
  };
  copy(parts_->words, {});
  copy(picture, area.topLeft());
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  return finished;
}

void SlideCanvas::draw_black() {
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glClearColor(0, 0, 0, 1);
  glClear(GL_COLOR_BUFFER_BIT);
}

}  // namespace nearwalk
