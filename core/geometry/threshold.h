#pragma once

#include <cstdint>
#include <optional>

namespace nearwalk {

enum class Regime { automatic, dense, sparse };

/// Dense while d ≤ log₂ n, and sparse above it, unless `chosen` says which. Never Regime::automatic.
[[nodiscard]] Regime regime_of(std::int64_t n, int d, Regime chosen = Regime::automatic);

/// How far the edges of a threshold graph reach, among n uniform points on S^d.
struct Threshold {
  Regime regime = Regime::dense;
  double angle = 0;         ///< Nodes are joined when they are at most this many radians apart.
  std::optional<double> M;  ///< Absent beyond a right angle, which neither of the paper's formulas reaches.
  double degree = 0;        ///< Expected: (n - 1) C.

  /// The same reach along a straight line between unit vectors.
  [[nodiscard]] double chord() const;
};

/// The greatest M for which G(M) is defined.
[[nodiscard]] double greatest_M(std::int64_t n, int d, Regime regime);

/// G(M). An M for which it is undefined is an InputError that gives the range that works.
[[nodiscard]] Threshold threshold_by_M(std::int64_t n, int d, Regime regime, double M);

/// The graph in which a node expects `degree` neighbours. More than n - 1 is an InputError.
[[nodiscard]] Threshold threshold_by_degree(std::int64_t n, int d, Regime regime, double degree);

struct ThresholdOptions {
  double M = 0;
  double degree = 0;
  Regime regime = Regime::automatic;
};

/// By M if it is set, or else by the degree, or else for 16 neighbours.
[[nodiscard]] Threshold threshold_of(const ThresholdOptions& options, std::int64_t n, int d);

}  // namespace nearwalk
