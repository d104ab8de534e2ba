#include "render/gl/gl_cloud.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <limits>
#include <string_view>
#include <utility>

#include "render/drawing/point_colours.h"

namespace nearwalk {
namespace {

constexpr float unbounded = std::numeric_limits<float>::max();

GLint uniform(const GlObject& program, const char* name) { return glGetUniformLocation(program.name(), name); }

void draw_tiles(std::span<const Cloud::Tile> tiles) {
  std::vector<GLint> firsts;
  std::vector<GLsizei> counts;
  for (const Cloud::Tile& tile : tiles) {
    if (tile.count == 0) continue;
    firsts.push_back(static_cast<GLint>(tile.first));
    counts.push_back(static_cast<GLsizei>(tile.count));
  }
  if (!firsts.empty()) glMultiDrawArrays(GL_POINTS, firsts.data(), counts.data(), static_cast<GLsizei>(firsts.size()));
}

/// The spacing in the world below which a point is crowded, where the picture is stretched as at this depth.
float crowded_at(const CloudView& view, const PaintStyle& style, double depth) {
  return static_cast<float>(view.crowded_below() * style.mark_scale /
                            (view.viewport.scale() * view.viewport.stretch(depth)));
}

}  // namespace

bool renders_in_software() {
  const auto* name = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  const std::string_view renderer = name == nullptr ? "" : name;
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SwiftShader", "Software", "Basic Render"},
                             [&](const char* word) { return renderer.find(word) != std::string_view::npos; });
}

GlCloud::GlCloud() : in_software_(renders_in_software()) {}

void GlCloud::upload(const CloudView& view) {
  const std::span<const Cloud::Speck> specks = view.cloud->specks();
  if (view.cloud != cloud_) {
    glBindBuffer(GL_ARRAY_BUFFER, specks_.name());
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(specks.size_bytes()), specks.data(), GL_STATIC_DRAW);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, sizeof(Cloud::Speck), nullptr);
  }
  if (!view.colours) {
    glDisableVertexAttribArray(1);
    glVertexAttrib1f(1, 0);
  } else if (view.cloud != cloud_ || view.colours != colours_) {
    std::vector<std::uint8_t> shades(specks.size());
    for (std::size_t i = 0; i < specks.size(); ++i) shades[i] = view.colours->of_node[specks[i].node];
    glBindBuffer(GL_ARRAY_BUFFER, shades_.name());
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(shades.size()), shades.data(), GL_STATIC_DRAW);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(1, 1, GL_UNSIGNED_BYTE, GL_FALSE, 1, nullptr);
  }
  cloud_ = view.cloud;
  colours_ = view.colours;
}

void GlCloud::use(const GlObject& program, const CloudView& view, const PaintStyle& style, float pixel_ratio) {
  glBindVertexArray(array_.name());
  upload(view);
  glUseProgram(program.name());
  glEnable(GL_PROGRAM_POINT_SIZE);
  glEnable(GL_BLEND);

  const Viewport& viewport = view.viewport;
  const Camera& camera = viewport.camera();
  const glm::vec3 centre = viewport.spherical() ? camera.look : glm::dvec3(camera.pan, 0);
  std::array<glm::vec3, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 0}}};
  if (viewport.spherical()) axes = {glm::cross(camera.up, camera.look), camera.up, camera.look};
  const glm::vec2 to_picture = 2 * static_cast<float>(viewport.scale()) / viewport.size();
  glUniform3f(uniform(program, "centre"), centre.x, centre.y, centre.z);
  glUniformMatrix3fv(uniform(program, "to_eye"), 1, GL_TRUE, &axes[0].x);
  glUniform1f(uniform(program, "wrap"), static_cast<float>(camera.wrap));
  glUniform2f(uniform(program, "to_picture"), to_picture.x, to_picture.y);
  glUniform1f(uniform(program, "to_marks"), static_cast<float>(viewport.scale() / style.mark_scale));
  glUniform1f(uniform(program, "mark_scale"), static_cast<float>(style.mark_scale));
  glUniform1f(uniform(program, "pixel_ratio"), pixel_ratio);
  glUniform1i(uniform(program, "counting"), &program == &counter_ ? 1 : 0);

  const RoleLook look = style.theme.look(Role::point);
  glUniform1f(uniform(program, "dot_size"), look.size);
  glUniform1f(uniform(program, "least_dot_scale"), view.least_dot_scale());
  glUniform1f(uniform(program, "faintest"), view.faintest());
  glUniform1f(uniform(program, "opacity"), view.opacity);
  const auto packed = [](Colour colour) {
    return std::round(255 * colour.red) * 65536 + std::round(255 * colour.green) * 256 + std::round(255 * colour.blue);
  };
  std::array<float, 256> palette{packed(look.colour)};
  if (view.colours) std::ranges::transform(view.colours->palette(style.theme), palette.begin(), packed);
  glUniform4fv(uniform(program, "palette"), palette.size() / 4, palette.data());
}

bool GlCloud::count(GlCounts& counts, const CloudView& view, const PaintStyle& style, float pixel_ratio, bool moving) {
  const Viewport& viewport = view.viewport;
  const GlCounts::Subject subject{view.cloud,  view.colours,     viewport.camera(), viewport.size(),
                                  pixel_ratio, style.mark_scale, style.theme.kind};
  if (subject != counts.subject) {
    if (moving && in_software_) return false;
    counts.subject = subject;
    counts.empty = true;
    counts.waiting = view.cloud->tiles_in(viewport);
    const float crowded = 1.001F * crowded_at(view, style, 1);
    std::erase_if(counts.waiting, [&](const Cloud::Tile& tile) { return tile.least_spacing > crowded; });
  }
  if (counts.waiting.empty()) return true;

  const glm::ivec2 pixels = glm::max(glm::ivec2(glm::round(viewport.size() * pixel_ratio)), 1);
  if (counts.canvas.width() != pixels.x || counts.canvas.height() != pixels.y)
    counts.canvas = GlCanvas(pixels.x, pixels.y, GL_RGBA32F);
  glBindFramebuffer(GL_FRAMEBUFFER, counts.canvas.framebuffer());
  glViewport(0, 0, pixels.x, pixels.y);
  if (std::exchange(counts.empty, false)) glClearBufferfv(GL_COLOR, 0, std::array<float, 4>{}.data());

  std::size_t left = counts.waiting.size();
  for (std::size_t taken = 0; left > 0 && taken < (in_software_ ? 150'000U : 12'000'000U);)
    taken += counts.waiting[--left].count;
  use(counter_, view, style, pixel_ratio);
  glUniform2f(uniform(counter_, "spacings"), 0, view.crowded_below());
  glBlendFunc(GL_ONE, GL_ONE);
  draw_tiles(std::span(counts.waiting).subspan(left));
  counts.waiting.resize(left);
  return left == 0;
}

void GlCloud::paint(const CloudView& view, const GlCounts* counts, const PaintStyle& style, float pixel_ratio) {
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  if (counts != nullptr && !counts->empty) {
    glBindVertexArray(no_array_.name());
    glUseProgram(density_.name());
    glUniform1f(uniform(density_, "faintest"), view.faintest());
    glUniform1f(uniform(density_, "contrast"), view.contrast(static_cast<float>(style.mark_scale)));
    glUniform1f(uniform(density_, "opacity"), view.opacity);
    glBindTexture(GL_TEXTURE_2D, counts->canvas.texture());
    glDrawArrays(GL_TRIANGLES, 0, 3);
  }

  std::vector<Cloud::Tile> tiles;
  if (counts == nullptr) {
    tiles = view.cloud->thinned_tiles_in(view.viewport, in_software_ ? 10'000 : 200'000);
  } else {
    tiles = view.cloud->tiles_in(view.viewport);
    const float crowded = 0.999F * crowded_at(view, style, -1);
    std::erase_if(tiles, [&](const Cloud::Tile& tile) { return tile.greatest_spacing < crowded; });
  }
  use(dots_, view, style, pixel_ratio);
  glUniform2f(uniform(dots_, "spacings"), counts == nullptr ? 0 : view.crowded_below(), unbounded);
  glUniform1f(uniform(dots_, "least_spacing"), counts == nullptr ? 11 : 0);
  draw_tiles(tiles);
}

}  // namespace nearwalk
