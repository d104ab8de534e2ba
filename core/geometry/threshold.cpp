#include "core/geometry/threshold.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/geometry/caps.h"
#include "core/runtime/error.h"

namespace nearwalk {
namespace {

constexpr double default_degree = 16;

/// To three digits, and downwards, so that a limit quoted in a message is itself accepted.
double quotable_limit(double limit) {
  const double unit = std::pow(10, std::floor(std::log10(limit)) - 2);
  return std::floor(limit / unit * (1 + 1e-13)) * unit;
}

}  // namespace

Regime regime_of(std::int64_t n, int d, Regime chosen) {
  if (chosen != Regime::automatic) return chosen;
  return d <= std::log2(static_cast<double>(n)) ? Regime::dense : Regime::sparse;
}

double Threshold::chord() const { return 2 * std::sin(angle / 2); }

double greatest_M(std::int64_t n, int d, Regime regime) {
  const auto count = static_cast<double>(n);
  return regime_of(n, d, regime) == Regime::dense ? std::pow(count, 1.0 / d) : d / (2 * std::log(count));
}

Threshold threshold_by_M(std::int64_t n, int d, Regime regime, double M) {
  const bool dense = regime_of(n, d, regime) == Regime::dense;
  const double limit = greatest_M(n, d, regime);
  if (M > limit * (1 + 1e-12)) {
    throw InputError("--M {:g} is too large for n = {}, d = {}: the {} threshold needs M ≤ {:g}.", M, n, d,
                     dense ? "dense" : "sparse", quotable_limit(limit));
  }
  const double part = std::min(M / limit, 1.0);
  const double angle = dense ? std::asin(part) : std::acos(std::sqrt(part));
  return {regime_of(n, d, regime), angle, M, static_cast<double>(n - 1) * cap_volume_by_angle(d, angle)};
}

Threshold threshold_by_degree(std::int64_t n, int d, Regime regime, double degree) {
  const auto others = static_cast<double>(n - 1);
  if (degree > others) {
    throw InputError("--degree {:g} is too large for n = {}: a node has at most {} neighbours.", degree, n, n - 1);
  }
  Threshold threshold{regime_of(n, d, regime), cap_angle(d, n > 1 ? degree / others : 1), std::nullopt, degree};
  if (threshold.angle <= std::numbers::pi / 2) {
    const double part =
        threshold.regime == Regime::dense ? std::sin(threshold.angle) : std::pow(std::cos(threshold.angle), 2);
    threshold.M = part * greatest_M(n, d, regime);
  }
  return threshold;
}

Threshold threshold_of(const ThresholdOptions& options, std::int64_t n, int d) {
  if (options.M > 0) return threshold_by_M(n, d, options.regime, options.M);
  const double degree = options.degree > 0 ? options.degree : std::min(default_degree, static_cast<double>(n - 1));
  return threshold_by_degree(n, d, options.regime, degree);
}

}  // namespace nearwalk
