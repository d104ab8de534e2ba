// clang-format off
#include "render/gl/gl_painter.h"  // Before any Qt header.
#include "render/gl/gl_view.h"
// clang-format on

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/vec2.hpp>
#include <utility>

namespace nearwalk {
namespace {

/// The still drawing of one picture, in a texture.
class Still {
 public:
  /// Draws it again if it is out of date, and says whether every point is in it.
  bool refresh(GlPainter& painter, const Picture& picture, std::uint64_t version, float pixel_ratio,
               const PaintStyle& style, bool hurried) {
    const Viewport& viewport = picture.viewport;
    const glm::ivec2 pixels = glm::max(glm::ivec2(glm::round(viewport.size() * pixel_ratio)), 1);
    if (canvas_.width() != pixels.x || canvas_.height() != pixels.y) {
      canvas_ = GlCanvas(pixels.x, pixels.y);
      content_ = {};
    }
    const Content content{version, viewport.camera(), viewport.size(), style.theme.kind, style.mark_scale};
    if (content == content_ && (complete_ || hurried)) return complete_;

    // While the counts fill, the picture stays as a camera in motion left it.
    const Drawing drawing = still_drawing(picture, hurried);
    const auto points = std::ranges::find_if(drawing.layers, [](const auto& layer) { return layer.cloud.has_value(); });
    const bool counted =
        points == drawing.layers.end() || painter.cloud().count(counts_, *points->cloud, style, pixel_ratio, hurried);
    if (content == content_ && !counted) return false;
    content_ = content;
    complete_ = counted && !hurried;

    const Colour ground = picture.magnification > 0 ? style.theme.surface : style.theme.background;
    glBindFramebuffer(GL_FRAMEBUFFER, canvas_.framebuffer());
    glViewport(0, 0, pixels.x, pixels.y);
    glClearColor(ground.red, ground.green, ground.blue, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    painter.paint(drawing, style, pixel_ratio, counted ? &counts_ : nullptr);
    return complete_;
  }

  [[nodiscard]] const GlCanvas& canvas() const { return canvas_; }

 private:
  struct Content {
    std::uint64_t version = 0;
    Camera camera;
    glm::vec2 size{0};
    ThemeKind theme = ThemeKind::dark;
    double mark_scale = 0;
    bool operator==(const Content&) const = default;
  };

  GlCanvas canvas_;
  GlCounts counts_;
  Content content_;
  bool complete_ = false;
};

}  // namespace

struct GlView::Parts {
  GlPainter painter;
  std::vector<Still> stills;  ///< For each pane its own, and that of its lens.
  GLenum last_error = GL_NO_ERROR;
};

GlView::GlView() : parts_(std::make_unique<Parts>()) {}
GlView::~GlView() = default;

bool GlView::in_software() { return renders_in_software(); }

bool GlView::draw(const Frame& frame, std::uint64_t still_version, float pixel_ratio, const PaintStyle& style,
                  bool hurried) {
  const std::vector<Pane>& panes = frame.panes;
  const glm::vec2 surface = frame.titles.size;
  const Colour background = style.theme.background;
  glClearColor(background.red, background.green, background.blue, 1);
  GLint target = 0;
  glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &target);
  const auto pixels = [&](float length) { return static_cast<int>(std::lround(length * pixel_ratio)); };
  parts_->stills.resize(2 * panes.size());
  glDisable(GL_SCISSOR_TEST);
  glStencilMask(0xff);
  glClear(GL_STENCIL_BUFFER_BIT |
          (panes.size() == 1 && panes.front().picture.viewport.size() == surface ? 0 : GL_COLOR_BUFFER_BIT));

  bool complete = true;
  const auto draw_pane = [&](const Pane& pane, Still& still) {
    complete = still.refresh(parts_->painter, pane.picture, still_version, pixel_ratio, style, hurried) && complete;
    const int width = still.canvas().width();
    const int height = still.canvas().height();
    const int left = pixels(pane.corner.x);
    const int bottom = pixels(surface.y) - pixels(pane.corner.y) - height;
    glBindFramebuffer(GL_FRAMEBUFFER, static_cast<GLuint>(target));
    glBindFramebuffer(GL_READ_FRAMEBUFFER, still.canvas().framebuffer());
    glBlitFramebuffer(0, 0, width, height, left, bottom, left + width, bottom + height, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, static_cast<GLuint>(target));
    glViewport(left, bottom, width, height);
    glScissor(left, bottom, width, height);
    glEnable(GL_SCISSOR_TEST);
    parts_->painter.paint(search_drawing(pane.picture, pane.playhead), style, pixel_ratio);
    glDisable(GL_SCISSOR_TEST);
  };
  for (std::size_t i = 0; i < panes.size(); ++i) {
    draw_pane(panes[i], parts_->stills[2 * i]);
    if (const auto lens = lens_of(panes[i].picture))
      draw_pane({lens->picture, panes[i].playhead, panes[i].corner + lens->corner}, parts_->stills[2 * i + 1]);
  }
  glViewport(0, 0, pixels(surface.x), pixels(surface.y));
  parts_->painter.paint(frame.titles, style, pixel_ratio);
  // A lecture should not end over it, nor its terminal fill with one error.
  if (const GLenum error = glGetError(); error != GL_NO_ERROR && std::exchange(parts_->last_error, error) != error)
    qWarning("OpenGL error 0x%04x", error);
  return complete || hurried;
}

}  // namespace nearwalk
