// The grid of a plane that is drawn on the points' own coordinates.

#include <fmt/format.h>
#include <cmath>

#include "render/drawing/picture.h"

namespace nearwalk {
namespace {

/// The least of 1, 2, 5, 10, 20, … that is at least `wanted`.
double round_step(double wanted) {
  const double decade = std::pow(10, std::floor(std::log10(wanted)));
  return decade * (wanted <= decade ? 1 : wanted <= 2 * decade ? 2 : wanted <= 5 * decade ? 5 : 10);
}

std::string coordinate_in_words(double value, double step) {
  const auto digit = [](double number) { return static_cast<int>(std::floor(std::log10(number) + 1e-9)); };
  if (value == 0) return "0";
  if (step >= 1e-6 && std::abs(value) < 1e9) return fmt::format("{:.{}f}", value, std::max(0, -digit(step)));
  return fmt::format("{:.{}g}", value, 1 + digit(std::abs(value)) - digit(step));
}

}  // namespace

void add_axes(Drawing& drawing, const Picture& picture) {
  const Projection& projection = *picture.placed.projection;
  if (!projection.own_axes()) return;
  const glm::vec2 size = picture.viewport.size();
  const auto coordinates = [&](glm::vec2 pixel) {
    return projection.coordinates_at(picture.viewport.to_world(pixel).value_or(glm::dvec3(0)));
  };
  const glm::dvec2 low = coordinates({0, size.y});
  const glm::dvec2 high = coordinates({size.x, 0});
  const float em = picture.font_size;
  const double step = round_step((high.x - low.x) / size.x * 5.5 * em);
  if (!(step > 1e-12 * std::max(std::abs(low.x), std::abs(low.y)))) return;

  DrawingLayer& grid = drawing.layers.emplace_back(DrawingLayer{"axes"});
  for (const int axis : {0, 1}) {
    for (auto count = std::llround(std::ceil(low[axis] / step)); static_cast<double>(count) * step <= high[axis];
         ++count) {
      const double value = static_cast<double>(count) * step;
      const auto share = static_cast<float>((value - low[axis]) / (high[axis] - low[axis]));
      const glm::vec2 foot = axis == 0 ? glm::vec2(share * size.x, size.y) : glm::vec2(0, (1 - share) * size.y);
      grid.lines.push_back(
          {static_cast<std::uint32_t>(grid.vertices.size()), 2, {Role::guide, 1, count == 0 ? 1 : 0.4F}});
      grid.vertices.insert(grid.vertices.end(), {foot, axis == 0 ? glm::vec2(foot.x, 0) : glm::vec2(size.x, foot.y)});

      std::string text = coordinate_in_words(value, step);
      const float half_width = em * (0.28F * static_cast<float>(text.size()) + 0.3F);
      const glm::vec2 centre = foot + (axis == 0 ? glm::vec2(0, -0.7F * em) : glm::vec2(half_width, 0));
      const bool has_room = axis == 0 ? centre.x > half_width && centre.x < size.x - half_width
                                      : centre.y > 0.6F * em && centre.y < size.y - 1.8F * em;
      if (has_room && picture.viewport.contains(centre)) drawing.labels.push_back({centre, std::move(text)});
    }
  }
}

}  // namespace nearwalk
