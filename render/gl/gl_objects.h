#pragma once

#include <epoxy/gl.h>

#include <string_view>
#include <utility>

namespace nearwalk {

/// Owns one OpenGL object. Its context must be current when it is destroyed.
class GlObject {
 public:
  GlObject() = default;
  GlObject(GLuint name, void (*release)(GLuint)) : name_(name), release_(release) {}
  GlObject(GlObject&& other) noexcept { *this = std::move(other); }
  GlObject& operator=(GlObject&& other) noexcept {
    std::swap(name_, other.name_);
    std::swap(release_, other.release_);
    return *this;
  }
  ~GlObject() {
    if (release_ != nullptr) release_(name_);
  }

  [[nodiscard]] GLuint name() const { return name_; }

 private:
  GLuint name_ = 0;
  void (*release_)(GLuint) = nullptr;
};

[[nodiscard]] GlObject make_buffer();
[[nodiscard]] GlObject make_vertex_array();

/// A bound RGBA texture; `pixels` may be null.
[[nodiscard]] GlObject make_texture(int width, int height, const void* pixels, GLint format = GL_RGBA8);

/// Links two files of shaders/.
[[nodiscard]] GlObject make_program(std::string_view fragment_shader, std::string_view vertex_shader = "flat.vert");

/// A texture to draw into, with the stencil that areas need.
class GlCanvas {
 public:
  GlCanvas() = default;
  GlCanvas(int width, int height, GLint format = GL_RGBA8);

  [[nodiscard]] GLuint framebuffer() const { return framebuffer_.name(); }
  [[nodiscard]] GLuint texture() const { return colour_.name(); }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

 private:
  int width_ = 0;
  int height_ = 0;
  GlObject colour_;
  GlObject stencil_;
  GlObject framebuffer_;
};

}  // namespace nearwalk
