#pragma once

#include <array>
#include <cmath>
#include <glm/vec3.hpp>
#include <numbers>
#include <string>

#include "tests/support/sandbox.h"

namespace nearwalk::test {

/// A file of points on the sphere, as seen from above: a crowd in the middle, then forty lone points around it.
struct LonePoints {
  static constexpr std::size_t lone = 40;

  std::size_t crowd;
  std::string path;

  LonePoints(const ScratchFolder& folder, std::size_t in_crowd) : crowd(in_crowd) {
    const std::array<std::uint32_t, 2> shape = {static_cast<std::uint32_t>(crowd + lone), 3};
    std::string bytes(reinterpret_cast<const char*>(shape.data()), sizeof shape);
    for (std::size_t node = 0; node < crowd + lone; ++node) {
      const glm::vec3 point = place(node);
      bytes.append(reinterpret_cast<const char*>(&point), sizeof point);
    }
    path = folder.write("lone.fbin", bytes);
  }

  /// The crowd is a sunflower that thins outwards.
  [[nodiscard]] glm::vec3 place(std::size_t node) const {
    const auto count = static_cast<double>(node);
    const double radius =
        node < crowd ? 0.2 * count / static_cast<double>(crowd) : 0.4 + 0.01 * static_cast<double>(node - crowd);
    const double turn = 2 * std::numbers::pi * std::numbers::phi * count;
    return {radius * std::cos(turn), radius * std::sin(turn), std::sqrt(1 - radius * radius)};
  }
};

}  // namespace nearwalk::test
