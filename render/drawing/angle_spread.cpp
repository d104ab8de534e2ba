#include "render/drawing/angle_spread.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <numbers>
#include <span>

namespace nearwalk {
namespace {

constexpr float full_turn = 2 * std::numbers::pi_v<float>;

}  // namespace

AngleSpread::AngleSpread(std::vector<Sample> samples) {
  std::ranges::stable_sort(samples, {}, &Sample::radius);
  // Bands overlap, and grow outwards: the few points near the query need bands of their own.
  std::vector<std::span<const Sample>> members;
  for (std::size_t begin = 0, end = 0; end < samples.size();) {
    const std::size_t width = std::clamp<std::size_t>(begin, 64, std::max<std::size_t>(64, samples.size() / 4));
    end = samples.size() - begin < width * 5 / 4 ? samples.size() : begin + width;
    members.push_back(std::span(samples).subspan(begin, end - begin));
    Band& band = bands_.emplace_back(Band{members.back()[members.back().size() / 2].radius});
    for (const Sample& sample : members.back()) band.centre += sample.way / static_cast<float>(end - begin);
    begin += width / 2;
  }
  for (std::size_t i = 0; i < bands_.size(); ++i) {
    std::vector<float> angles;
    for (const Sample& sample : members[i]) angles.push_back(angle_of(sample));
    std::ranges::sort(angles);
    const std::size_t count = std::clamp<std::size_t>(angles.size() / 10, 1, 24);
    for (std::size_t q = 0; q < count; ++q)
      bands_[i].quantiles.push_back(angles[(2 * q + 1) * angles.size() / (2 * count)]);
    float turned = 0;
    for (const float angle : angles) turned += bands_[i].spread(angle) - angle;
    bands_[i].offset = -turned / static_cast<float>(angles.size());
  }
}

float AngleSpread::Band::spread(float angle) const {
  const auto above = std::ranges::upper_bound(quantiles, angle);
  const float from = above == quantiles.begin() ? quantiles.back() - full_turn : *(above - 1);
  const float to = above == quantiles.end() ? quantiles.front() + full_turn : *above;
  const float passed = static_cast<float>(above - quantiles.begin()) + (to > from ? (angle - from) / (to - from) : 0);
  return offset + full_turn * passed / static_cast<float>(quantiles.size());
}

AngleSpread::Between AngleSpread::bands_around(float radius) const {
  const auto above = std::ranges::upper_bound(bands_, radius, {}, &Band::radius);
  if (above == bands_.begin()) return {*above, *above, 0};
  const Band& inner = *(above - 1);
  if (above == bands_.end()) return {inner, inner, 0};
  return {inner, *above, (radius - inner.radius) / (above->radius - inner.radius)};
}

float AngleSpread::angle_of(const Sample& point) const {
  const Between bands = bands_around(point.radius);
  const glm::vec2 way = point.way - glm::mix(bands.inner.centre, bands.outer.centre, bands.share);
  return std::atan2(way.y, way.x);
}

glm::vec2 AngleSpread::direction(const Sample& point) const {
  if (bands_.empty()) return {1, 0};
  const Between bands = bands_around(point.radius);
  const float angle = angle_of(point);
  const float spread = std::lerp(bands.inner.spread(angle), bands.outer.spread(angle), bands.share);
  return {std::cos(spread), std::sin(spread)};
}

}  // namespace nearwalk
