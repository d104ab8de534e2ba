#include "render/gl/gl_painter.h"

#include <QImage>
#include <QPainter>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <numbers>

#include "render/paint/drawing_painter.h"

namespace nearwalk {

GlPainter::GlPainter()
    : dot_(make_program("dot.frag")),
      marker_(make_program("marker.frag")),
      line_(make_program("line.frag")),
      fill_(make_program("fill.frag")),
      globe_(make_program("globe.frag")),
      image_(make_program("image.frag")),
      array_(make_vertex_array()),
      buffer_(make_buffer()) {
  glBindVertexArray(array_.name());
  glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
  const auto attribute = [](GLuint location, int floats, std::size_t offset) {
    glEnableVertexAttribArray(location);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer.
    glVertexAttribPointer(location, floats, GL_FLOAT, GL_FALSE, sizeof(Vertex), reinterpret_cast<const void*>(offset));
  };
  attribute(0, 2, offsetof(Vertex, position));
  attribute(1, 4, offsetof(Vertex, colour));
  attribute(2, 4, offsetof(Vertex, detail));
  glBindVertexArray(0);
}

void GlPainter::paint(const Drawing& drawing, const PaintStyle& style, float pixel_ratio, const GlCounts* counts) {
  style_ = style;
  size_ = drawing.size;
  pixel_ratio_ = pixel_ratio;
  glBindVertexArray(array_.name());
  glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
  glActiveTexture(GL_TEXTURE0);
  glDisable(GL_DEPTH_TEST);
  glDisable(GL_CULL_FACE);
  glEnable(GL_PROGRAM_POINT_SIZE);
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);

  if (drawing.globe) paint_globe(*drawing.globe);
  for (const DrawingLayer& layer : drawing.layers) {
    for (const Area& area : layer.areas) paint_area(area);
    paint_lines(layer);
    if (layer.cloud) {
      cloud_.paint(*layer.cloud, counts, style, pixel_ratio);
      glBindVertexArray(array_.name());
      glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
    }
    paint_markers(layer);
  }
  for (const Thumbnail& thumbnail : drawing.thumbnails) {
    const QImage image = image_of(thumbnail);
    const GlObject texture = make_texture(image.width(), image.height(), image.constBits());
    add_rectangle(thumbnail.corner, thumbnail.corner + thumbnail.size, {}, {0, 0}, {1, 1});
    draw(image_, GL_TRIANGLES);
  }
  for (const Label& label : drawing.labels) paint_label(label);
  glBindVertexArray(0);
}

void GlPainter::draw(const GlObject& program, GLenum mode, Colour second_colour) {
  if (vertices_.empty()) return;
  glUseProgram(program.name());
  const auto uniform = [&](const char* name) { return glGetUniformLocation(program.name(), name); };
  glUniform2f(uniform("picture_size"), size_.x, size_.y);
  glUniform1f(uniform("pixel_ratio"), pixel_ratio_);
  glUniform4f(uniform("second_colour"), second_colour.red, second_colour.green, second_colour.blue,
              second_colour.alpha);
  glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertices_.size() * sizeof(Vertex)), vertices_.data(),
               GL_STREAM_DRAW);
  glDrawArrays(mode, 0, static_cast<GLsizei>(vertices_.size()));
  vertices_.clear();
}

void GlPainter::add_rectangle(glm::vec2 from, glm::vec2 to, Colour colour, glm::vec2 detail_from, glm::vec2 detail_to,
                              float third) {
  for (const glm::vec2 corner : {glm::vec2(0, 0), {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}}) {
    const glm::vec2 detail = glm::mix(detail_from, detail_to, corner);
    vertices_.push_back({glm::mix(from, to, corner), colour, {detail.x, detail.y, third, 0}});
  }
}

void GlPainter::add_line(std::span<const glm::vec2> line, Colour colour, float width, bool dashed) {
  const float reach = width / 2 + 0.5F / pixel_ratio_;
  const float periods_a_pixel = dashed ? 0.1F / static_cast<float>(style_.mark_scale) : 0;
  float along = 0.01F;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const glm::vec2 way = line[i] - line[i - 1];
    const float length = glm::length(way);
    if (length == 0) continue;
    const glm::vec2 aside = glm::vec2(-way.y, way.x) * (reach / length);
    const auto corner = [&](float end, float side) {
      return Vertex{line[i - 1] + way * end + aside * side,
                    colour,
                    {reach * side, width / 2, along + end * length * periods_a_pixel, 0}};
    };
    vertices_.insert(vertices_.end(),
                     {corner(0, -1), corner(1, -1), corner(1, 1), corner(0, -1), corner(1, 1), corner(0, 1)});
    along += length * periods_a_pixel;
  }
}

void GlPainter::paint_globe(const Disc& globe) {
  const glm::vec2 from = glm::max(globe.centre - (globe.radius + 1), 0.0F);
  const glm::vec2 to = glm::min(globe.centre + (globe.radius + 1), size_);
  add_rectangle(from, to, style_.theme.surface, (from - globe.centre) / globe.radius,
                (to - globe.centre) / globe.radius, globe.radius);
  draw(globe_, GL_TRIANGLES, limb_colour(style_.theme));
  if (globe.radius > glm::length(size_)) return;
  std::array<glm::vec2, 241> limb{};
  for (std::size_t i = 0; i < limb.size(); ++i) {
    const float turn = 2 * std::numbers::pi_v<float> * static_cast<float>(i) / (limb.size() - 1);
    limb[i] = globe.centre + globe.radius * glm::vec2(std::cos(turn), std::sin(turn));
  }
  add_line(limb, style_.theme.look(Role::guide).colour, static_cast<float>(style_.mark_scale), false);
  draw(line_, GL_TRIANGLES);
}

void GlPainter::paint_area(const Area& area) {
  // A fan of triangles flips the stencil an odd number of times exactly inside; covering it then clears it again.
  glm::vec2 from = size_;
  glm::vec2 to(0);
  for (const auto& outline : area.outlines) {
    for (std::size_t i = 0; i < outline.size(); ++i) {
      from = glm::min(from, outline[i]);
      to = glm::max(to, outline[i]);
      if (i >= 2) vertices_.insert(vertices_.end(), {{outline[0]}, {outline[i - 1]}, {outline[i]}});
    }
  }
  glEnable(GL_STENCIL_TEST);
  glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
  glStencilFunc(GL_ALWAYS, 0, 0xff);
  glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
  draw(fill_, GL_TRIANGLES);
  glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  glStencilFunc(GL_NOTEQUAL, 0, 0xff);
  glStencilOp(GL_ZERO, GL_ZERO, GL_ZERO);
  add_rectangle(glm::max(from, 0.0F) - 1.0F, glm::min(to, size_) + 1.0F, area.ink.colour(style_.theme), {}, {});
  draw(fill_, GL_TRIANGLES);
  glDisable(GL_STENCIL_TEST);
}

void GlPainter::paint_lines(const DrawingLayer& layer) {
  for (const Line& line : layer.lines) {
    const RoleLook look = style_.theme.look(line.ink.role);
    add_line(std::span(layer.vertices).subspan(line.first, line.count), line.ink.colour(style_.theme),
             look.width * line.ink.scale * static_cast<float>(style_.mark_scale), look.dashed && line.may_dash);
  }
  draw(line_, GL_TRIANGLES);
}

void GlPainter::paint_markers(const DrawingLayer& layer) {
  const MarkerColours colour_of(layer, style_.theme);
  bool only_points = true;
  for (const Marker& marker : layer.markers) {
    const RoleLook look = style_.theme.look(marker.ink.role);
    const float size = look.size * marker.ink.scale * static_cast<float>(style_.mark_scale);
    const bool stroked = look.shape == Shape::ring || look.shape == Shape::cross || look.shape == Shape::plus;
    const float rim = stroked ? static_cast<float>(stroke_of_marker(size)) : marker.ink.has_halo() ? 0.08F * size : 0;
    only_points = only_points && marker.ink.role == Role::point;
    if (size <= 0) continue;
    vertices_.push_back({marker.at,
                         colour_of(marker),
                         {size + 2 * rim + 1 / pixel_ratio_, size / 2, static_cast<float>(look.shape), rim}});
  }
  draw(only_points ? dot_ : marker_, GL_POINTS, halo_colour(style_.theme));
}

void GlPainter::paint_label(const Label& label) {
  if (letterings_.size() > 300) letterings_.clear();
  const std::string key = fmt::format("{} {} {} {} {}", label.role == Role::guide, static_cast<int>(style_.theme.kind),
                                      style_.font_size, pixel_ratio_, label.text);
  Lettering& lettering = letterings_[key];
  if (lettering.texture.name() == 0) {
    const glm::vec2 ems(1.1F * static_cast<float>(to_qt(label.text).size()) + 1, 2);
    const glm::vec2 pixels = 2.0F * glm::ceil(ems * static_cast<float>(style_.font_size) * pixel_ratio_ / 2.0F);
    QImage image(static_cast<int>(pixels.x), static_cast<int>(pixels.y), QImage::Format_RGBA8888_Premultiplied);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.scale(pixel_ratio_, pixel_ratio_);
    lettering.size = pixels / pixel_ratio_;
    nearwalk::paint_label(painter, {lettering.size / 2.0F, label.text, label.role}, style_);
    painter.end();
    lettering.texture = make_texture(image.width(), image.height(), image.constBits());
  }
  // On whole pixels the text stays sharp.
  const glm::vec2 corner = glm::round((label.centre - lettering.size / 2.0F) * pixel_ratio_) / pixel_ratio_;
  glBindTexture(GL_TEXTURE_2D, lettering.texture.name());
  add_rectangle(corner, corner + lettering.size, {}, {0, 0}, {1, 1});
  draw(image_, GL_TRIANGLES);
}

}  // namespace nearwalk
