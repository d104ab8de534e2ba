#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/space/generate.h"

// The constants that the paper's theorems name.

namespace nearwalk {

/// Theorem 1 needs an M above this.
[[nodiscard]] inline double dense_least_M(double c) { return std::sqrt(4 * c * c / (3 * c * c - 1)); }

/// Theorem 2, or Corollary 1 for the Euclidean distance, needs an M below this. Time is then n^(1-M), space n^(2-M).
[[nodiscard]] inline double sparse_greatest_M(double c, SphereDistance distance) {
  const double height =
      distance == SphereDistance::spherical ? std::sin(std::numbers::pi / 2 * (1 - 1 / c)) : 1 - 1 / (c * c);
  return height * height / (height * height + 1);
}

/// Theorem 4 needs an L above this, for an M above 1: M²(1 - M²/4L²) > 1 solved for L.
[[nodiscard]] inline double beam_least_L(double M) { return M * M / (2 * std::sqrt(M * M - 1)); }

/// With its least L, this M makes Theorem 4's time (LM)^d least.
inline constexpr double beam_best_M = std::numbers::sqrt3 / std::numbers::sqrt2;

/// Below this dimension log² n, Theorem 3's steps, is less than the n^(1/d) of a graph without long links.
[[nodiscard]] inline double links_save_steps_below(std::int64_t n) {
  const double log_n = std::log2(std::fmax(static_cast<double>(n), 4));
  return log_n / (2 * std::log2(log_n));
}

/// Below this dimension the number of steps, rather than the cost of one, is the main term of the time.
[[nodiscard]] inline double steps_dominate_below(std::int64_t n) {
  return std::sqrt(std::log2(static_cast<double>(n)));
}

}  // namespace nearwalk
