// clang-format off
#include "render/gl/gl_painter.h"  // Before any Qt header.
#include "render/gl/gl_view.h"
// clang-format on

#include <cmath>

namespace nearwalk {

struct GlView::Parts {
  /// What a still texture shows.
  struct Content {
    std::uint64_t version = 0;
    Camera camera;
    glm::vec2 size{0};
    ThemeKind theme = ThemeKind::dark;
    double mark_scale = 0;
    bool hurried = false;
    bool operator==(const Content&) const = default;
  };
  struct Still {
    GlCanvas canvas;
    Content content;
  };

  GlPainter painter;
  std::vector<Still> stills;
  GLenum last_error = GL_NO_ERROR;
};

GlView::GlView() : parts_(std::make_unique<Parts>()) {}
GlView::~GlView() = default;

void GlView::draw(const Frame& frame, std::uint64_t still_version, float pixel_ratio, const PaintStyle& style,
                  bool hurried) {
  const std::vector<Pane>& panes = frame.panes;
  const glm::vec2 surface = frame.titles.size;
  const Colour background = style.theme.background;
  glClearColor(background.red, background.green, background.blue, 1);
  GLint target = 0;
  glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &target);
  const auto pixels = [&](float length) { return static_cast<int>(std::lround(length * pixel_ratio)); };
  parts_->stills.resize(panes.size());
  glDisable(GL_SCISSOR_TEST);
  glStencilMask(0xff);
  glClear(GL_STENCIL_BUFFER_BIT | (panes.size() == 1 ? 0 : GL_COLOR_BUFFER_BIT));

  for (std::size_t i = 0; i < panes.size(); ++i) {
    const Pane& pane = panes[i];
    const Viewport& viewport = pane.picture.viewport;
    const int width = std::max(1, pixels(viewport.size().x));
    const int height = std::max(1, pixels(viewport.size().y));
    Parts::Still& still = parts_->stills[i];
    if (still.canvas.width() != width || still.canvas.height() != height) still = {GlCanvas(width, height)};
    const Parts::Content content{still_version,    viewport.camera(), viewport.size(),
                                 style.theme.kind, style.mark_scale,  hurried};
    if (content != still.content) {
      glBindFramebuffer(GL_FRAMEBUFFER, still.canvas.framebuffer());
      glViewport(0, 0, width, height);
      glClear(GL_COLOR_BUFFER_BIT);
      parts_->painter.paint(still_drawing(pane.picture, hurried), style, pixel_ratio);
      still.content = content;
    }

    const int left = pixels(pane.corner.x);
    const int bottom = pixels(surface.y) - pixels(pane.corner.y) - height;
    glBindFramebuffer(GL_FRAMEBUFFER, static_cast<GLuint>(target));
    glBindFramebuffer(GL_READ_FRAMEBUFFER, still.canvas.framebuffer());
    glBlitFramebuffer(0, 0, width, height, left, bottom, left + width, bottom + height, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, static_cast<GLuint>(target));
    glViewport(left, bottom, width, height);
    glScissor(left, bottom, width, height);
    glEnable(GL_SCISSOR_TEST);
    parts_->painter.paint(search_drawing(pane.picture, pane.playhead), style, pixel_ratio);
    glDisable(GL_SCISSOR_TEST);
  }
  glViewport(0, 0, pixels(surface.x), pixels(surface.y));
  parts_->painter.paint(frame.titles, style, pixel_ratio);
  // A lecture should not end over it, nor its terminal fill with one error.
  if (const GLenum error = glGetError(); error != GL_NO_ERROR && std::exchange(parts_->last_error, error) != error)
    qWarning("OpenGL error 0x%04x", error);
}

}  // namespace nearwalk
