#pragma once

#include <cmath>
#include <cstdint>
#include <numeric>

namespace nearwalk {

/// What a stream of random numbers is for. The values are part of the scene format: add to them, never renumber.
enum class Purpose : std::uint64_t {
  point = 1,
  query = 2,
  long_link = 3,
  start = 4,
  shape = 5,  ///< Cluster centres, and the folds of a manifold.
  hold_out = 6,
  sample = 7,  ///< Nodes picked to estimate something.
  build = 8,
  training = 9,
  selection = 10,  ///< The points that --selectivity lets pass.
  deletion = 11,
};

/// Randomness by address: the stream for item `index` of a purpose depends on nothing that was drawn before it.
/// The generator is SplitMix64 (Steele, Lea and Flood, 2014). The distributions are our own, because the standard
/// library's differ between platforms.
class Random {
 public:
  Random(std::int64_t seed, Purpose purpose, std::uint64_t index)
      : state_(mix(mix(mix(static_cast<std::uint64_t>(seed) + gamma) + static_cast<std::uint64_t>(purpose)) + index)) {}

  std::uint64_t bits() { return mix(state_ += gamma); }

  /// Uniform in [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// Uniform among 0 … count − 1, with a bias below count / 2^64.
  std::uint64_t below(std::uint64_t count) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(bits()) * count) >> 64);
  }

  /// Standard normal, by Marsaglia's polar method.
  double normal() {
    has_spare_ = !has_spare_;
    if (!has_spare_) return spare_;
    for (;;) {
      const double x = 2 * uniform() - 1;
      const double y = 2 * uniform() - 1;
      const double square = x * x + y * y;
      if (square >= 1 || square == 0) continue;
      const double scale = std::sqrt(-2 * std::log(square) / square);
      spare_ = y * scale;
      return x * scale;
    }
  }

 private:
  static constexpr std::uint64_t gamma = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  std::uint64_t state_;
  double spare_ = 0;
  bool has_spare_ = false;
};

/// A step that visits all of 0 … size − 1 once, modulo size, and spreads the first ones evenly.
[[nodiscard]] inline std::size_t golden_stride(std::size_t size) {
  auto stride = static_cast<std::size_t>(0.618034 * static_cast<double>(size));
  while (std::gcd(stride, size) != 1) ++stride;
  return stride;
}

}  // namespace nearwalk
