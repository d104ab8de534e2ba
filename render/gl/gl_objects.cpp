#include "render/gl/gl_objects.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace nearwalk {
namespace {

GlObject compile_shader(GLenum stage, std::string_view file) {
  static constexpr std::pair<std::string_view, const char*> sources[] = {
#include "shaders.inc"
  };
  const char* source = std::ranges::find(sources, file, &std::pair<std::string_view, const char*>::first)->second;
  GlObject shader(glCreateShader(stage), [](GLuint name) { glDeleteShader(name); });
  glShaderSource(shader.name(), 1, &source, nullptr);
  glCompileShader(shader.name());
  GLint compiled = 0;
  glGetShaderiv(shader.name(), GL_COMPILE_STATUS, &compiled);
  if (compiled == 0) {
    std::array<char, 2000> log{};
    glGetShaderInfoLog(shader.name(), log.size(), nullptr, log.data());
    throw std::runtime_error(fmt::format("OpenGL could not compile {}: {}", file, log.data()));
  }
  return shader;
}

}  // namespace

GlObject make_buffer() {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  return {buffer, [](GLuint name) { glDeleteBuffers(1, &name); }};
}

GlObject make_vertex_array() {
  GLuint array = 0;
  glGenVertexArrays(1, &array);
  return {array, [](GLuint name) { glDeleteVertexArrays(1, &name); }};
}

GlObject make_texture(int width, int height, const void* pixels, GLint format) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, format, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
  for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
    glTexParameteri(GL_TEXTURE_2D, filter, GL_LINEAR);
  for (const GLenum wrap : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, wrap, GL_CLAMP_TO_EDGE);
  return {texture, [](GLuint name) { glDeleteTextures(1, &name); }};
}

GlObject make_program(std::string_view fragment_shader, std::string_view vertex_shader) {
  GlObject program(glCreateProgram(), [](GLuint name) { glDeleteProgram(name); });
  const GlObject vertex = compile_shader(GL_VERTEX_SHADER, vertex_shader);
  const GlObject fragment = compile_shader(GL_FRAGMENT_SHADER, fragment_shader);
  glAttachShader(program.name(), vertex.name());
  glAttachShader(program.name(), fragment.name());
  glLinkProgram(program.name());
  GLint linked = 0;
  glGetProgramiv(program.name(), GL_LINK_STATUS, &linked);
  if (linked == 0) throw std::runtime_error(fmt::format("OpenGL could not link {}.", fragment_shader));
  return program;
}

GlCanvas::GlCanvas(int width, int height, GLint format)
    : width_(width), height_(height), colour_(make_texture(width, height, nullptr, format)) {
  GLuint made = 0;
  glGenRenderbuffers(1, &made);
  stencil_ = {made, [](GLuint name) { glDeleteRenderbuffers(1, &name); }};
  glBindRenderbuffer(GL_RENDERBUFFER, made);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, width, height);
  glGenFramebuffers(1, &made);
  framebuffer_ = {made, [](GLuint name) { glDeleteFramebuffers(1, &name); }};
  glBindFramebuffer(GL_FRAMEBUFFER, made);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, colour_.name(), 0);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, stencil_.name());
  glClear(GL_STENCIL_BUFFER_BIT);
}

}  // namespace nearwalk
