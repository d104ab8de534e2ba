#include "core/geometry/caps.h"

#include <algorithm>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <limits>
#include <numbers>

namespace nearwalk {
namespace {

using std::numbers::pi;
using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

constexpr double log_of_nothing = -std::numeric_limits<double>::infinity();

double angle_of_height(double height) { return std::acos(std::clamp(height, -1.0, 1.0)); }

/// The integral of sin^(d-1) from 0 to π.
double log_sine_integral(int d) { return std::log(boost::math::beta(d / 2.0, 0.5, InDouble())); }

double log_of_sum(double log_a, double log_b) {
  const auto [small, large] = std::minmax(log_a, log_b);
  return small == log_of_nothing ? large : large + std::log1p(std::exp(small - large));
}

/// The hypergeometric series of the incomplete beta function (DLMF 8.17.8), whose leading power stays a logarithm.
double log_tiny_cap(int d, double angle) {
  const double sine = std::sin(angle);
  double sum = 1;
  for (double term = 1, i = 0; term > 1e-17 * sum; sum += term, i += 2) term *= sine * sine * (d + 1 + i) / (d + 2 + i);
  return d * std::log(sine) + std::log(std::cos(angle) * sum / d) - log_sine_integral(d);
}

/// Of the points at angle `ring` from one centre, the share within `radius` of another centre `theta` away.
/// They form a sphere S^(d-1), of which that share is a cap; the half-angle formula gives its radius.
double log_share_of_ring(int d, double ring, double radius, double theta) {
  if (d == 1) return std::log(0.5);
  const double inside = std::sin((radius + ring - theta) / 2) * std::sin((radius - ring + theta) / 2);
  const double outside = std::sin((ring + theta + radius) / 2) * std::sin((ring + theta - radius) / 2);
  const double angle = 2 * std::atan2(std::sqrt(std::max(inside, 0.0)), std::sqrt(std::max(outside, 0.0)));
  return log_cap_volume_by_angle(d - 1, angle);
}

/// The share within that other cap, of all the rings from `low` to `high`, each of which its rim crosses.
double log_crossed_rings(int d, double low, double high, double radius, double theta) {
  const auto log_ring = [&](double along) {
    const double ring = low + along * (high - low);
    return log_angle_density(d, ring) + log_share_of_ring(d, ring, radius, theta);
  };
  // In high dimension the integrand is a narrow peak. Cutting there puts it where tanh-sinh has most of its nodes.
  const auto [peak, depth] = boost::math::tools::brent_find_minima(
      [&](double along) { return std::min(-log_ring(along), 1e300); }, 0., 1., 20);
  const double log_top = -depth;
  if (log_top <= -1e300) return log_of_nothing;
  boost::math::quadrature::tanh_sinh<double> quadrature(8);
  const auto towards = [&, from = peak](double end) {
    const auto scaled = [&](double t) { return std::exp(log_ring(from + (end - from) * (t + 1) / 2) - log_top); };
    return std::abs(end - from) / 2 * quadrature.integrate(scaled, 1e-10);
  };
  return log_top + std::log((high - low) * (towards(0) + towards(1)));
}

}  // namespace

double log_cap_volume_by_angle(int d, double angle) {
  if (angle <= 0) return log_of_nothing;
  if (angle >= pi) return 0;
  if (d == 1) return std::log(angle / pi);
  if (angle > pi / 2) return std::log1p(-cap_volume_by_angle(d, pi - angle));
  const double sine = std::sin(angle);
  const double cosine = std::cos(angle);
  if (sine < 0.1 || d * std::log(sine) < -500) return log_tiny_cap(d, angle);
  const double twice = sine < cosine ? boost::math::ibeta(d / 2.0, 0.5, sine * sine, InDouble())
                                     : boost::math::ibetac(0.5, d / 2.0, cosine * cosine, InDouble());
  return std::log(twice / 2);
}

double cap_volume_by_angle(int d, double angle) { return std::exp(log_cap_volume_by_angle(d, angle)); }

double log_cap_volume(int d, double height) { return log_cap_volume_by_angle(d, angle_of_height(height)); }

double cap_volume(int d, double height) { return std::exp(log_cap_volume(d, height)); }

double cap_angle(int d, double share) {
  if (share <= 0) return 0;
  if (share > 0.5) return pi - cap_angle(d, 1 - share);
  // No cap holds more than the arc of the same angle does of the circle.
  double low = pi * share;
  double high = pi / 2;
  for (int halving = 0; halving < 64; ++halving) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (log_cap_volume_by_angle(d, middle) < std::log(share) ? low : high) = middle;
  }
  return high;
}

double log_angle_density(int d, double angle) {
  return (d == 1 ? 0 : (d - 1) * std::log(std::abs(std::sin(angle)))) - log_sine_integral(d);
}

double log_cap_intersection_by_angle(int d, double first, double second, double theta) {
  const auto [small, large] = std::minmax(first, second);
  if (small <= 0) return log_of_nothing;
  if (large >= pi || small + theta <= large) return log_cap_volume_by_angle(d, small);
  if (small + large <= theta) return log_of_nothing;
  if (small + large + theta >= 2 * pi) {
    // Together the caps cover the sphere, so all that the larger one leaves out is within the smaller.
    return std::log(std::max(0.0, cap_volume_by_angle(d, small) - cap_volume_by_angle(d, pi - large)));
  }
  return log_of_sum(log_cap_volume_by_angle(d, large - theta),
                    log_crossed_rings(d, std::abs(large - theta), small, large, theta));
}

double log_cap_intersection(int d, double alpha, double beta, double theta) {
  return log_cap_intersection_by_angle(d, angle_of_height(alpha), angle_of_height(beta), theta);
}

double cap_intersection(int d, double alpha, double beta, double theta) {
  return std::exp(log_cap_intersection(d, alpha, beta, theta));
}

}  // namespace nearwalk
