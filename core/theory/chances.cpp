#include "core/theory/chances.h"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/geometry/caps.h"

namespace nearwalk {
namespace {

/// Boost's, because std::lgamma writes to a global.
double log_factorial(std::int64_t count) { return boost::math::lgamma(static_cast<double>(count) + 1); }

double harmonic_number(std::int64_t count) {
  const auto x = static_cast<double>(count);
  if (count > 60)
    return std::log(x) + std::numbers::egamma + 1 / (2 * x) - 1 / (12 * x * x) + 1 / (120 * x * x * x * x);
  double sum = 0;
  for (std::int64_t i = 1; i <= count; ++i) sum += 1 / static_cast<double>(i);
  return sum;
}

/// The chance that at least one of so many points lands in a region.
double chance_of_any(std::int64_t points, double share) {
  return points <= 0 ? 0 : -std::expm1(static_cast<double>(points) * std::log1p(-std::min(share, 1.0)));
}

/// Of the cap of this radius around a node, the share that is nearer to the query than the node is.
double nearer_share_of_cap(int d, double radius, double distance) {
  return std::exp(log_cap_intersection_by_angle(d, radius, distance, distance) - log_cap_volume_by_angle(d, radius));
}

/// The points between two distances from a node, taken to weigh the same.
struct Shell {
  double inner_share = 0;
  double outer_share = 0;
  double log_weight = 0;
  double chance = 0;  ///< That the link ends in it.
};

std::vector<Shell> shells_around_node(std::int64_t n, int d) {
  constexpr int count = 600;
  const double innermost = 1e-4 / static_cast<double>(n);
  std::vector<Shell> shells;
  for (int i = 0; i <= count; ++i) {
    const double inner = shells.empty() ? 0 : shells.back().outer_share;
    const double outer = std::pow(innermost, 1 - static_cast<double>(i) / count);
    shells.push_back({inner, outer, -d * std::log(cap_angle(d, (inner + outer) / 2))});
  }
  return shells;
}

/// A draw by weight is a race in which each point arrives after an exponential time with its weight as the rate.
/// This adds to each shell the chance that the first to arrive does so at about this time, from there.
void add_first_arrivals(std::vector<Shell>& shells, std::int64_t others, double log_time) {
  const auto rate_times_time = [&](const Shell& shell) {
    return std::exp(std::min(shell.log_weight + log_time, 10.0));
  };
  double arrived = 0;
  for (const Shell& shell : shells)
    arrived -= (shell.outer_share - shell.inner_share) * std::expm1(-rate_times_time(shell));
  const double none_earlier = 1 - chance_of_any(others - 1, arrived);
  for (Shell& shell : shells) {
    const double x = rate_times_time(shell);
    shell.chance += none_earlier * (shell.outer_share - shell.inner_share) * x * std::exp(-x);
  }
}

}  // namespace

double binomial_chance(std::int64_t trials, double chance, std::int64_t successes) {
  if (successes < 0 || successes > trials) return 0;
  if (chance <= 0 || chance >= 1) return successes == (chance <= 0 ? 0 : trials) ? 1 : 0;
  const std::int64_t failures = trials - successes;
  return std::exp(log_factorial(trials) - log_factorial(successes) - log_factorial(failures) +
                  static_cast<double>(successes) * std::log(chance) +
                  static_cast<double>(failures) * std::log1p(-chance));
}

double degree_chance(std::int64_t n, int d, double threshold, std::int64_t degree) {
  return binomial_chance(n - 1, cap_volume_by_angle(d, threshold), degree);
}

double progress_chance(std::int64_t n, int d, double threshold, double distance) {
  return chance_of_any(n - 1, std::exp(log_cap_intersection_by_angle(d, threshold, distance, distance)));
}

double knn_progress_chance(std::int64_t n, int d, std::int64_t k, double distance) {
  if (k >= n - 1) return progress_chance(n, d, std::numbers::pi, distance);
  // The k neighbours are uniform in the cap that reaches to the next node, and that cap's share is Beta(a, b).
  // The average over it is taken in the share's log-odds, where the density is a smooth bell.
  const auto a = static_cast<double>(k + 1);
  const auto b = static_cast<double>(n - 1 - k);
  const double mean = a / (a + b);
  double sum = 0;
  double weights = 0;
  for (int i = -12; i <= 12; ++i) {
    const double share = 1 / (1 + b / a * std::exp(-0.6 * i * std::sqrt(1 / a + 1 / b)));
    const double weight = std::exp(a * std::log(share / mean) + b * (std::log1p(-share) - std::log1p(-mean)));
    if (!(weight > 1e-7)) continue;
    sum += weight * chance_of_any(k, nearer_share_of_cap(d, cap_angle(d, share), distance));
    weights += weight;
  }
  return sum / weights;
}

double link_rank_chance(std::int64_t n, std::int64_t sample, std::int64_t rank) {
  // The r-th nearest is linked with chance (1 - q) / (r H), where q is the chance that the sample misses the first r.
  rank = std::min(rank, n - 1);
  double missed = 1;
  double lost = 0;
  for (std::int64_t r = 1; r <= rank && missed > 1e-15; ++r) {
    missed *= static_cast<double>(n - r - sample) / static_cast<double>(n - r);
    lost += missed / static_cast<double>(r);
  }
  return (harmonic_number(rank) - lost) / harmonic_number(sample);
}

double link_length_chance(int d, std::int64_t sample, double angle) {
  const double share = cap_volume_by_angle(d, angle);
  const double mean = share * static_cast<double>(sample);
  const double reach = 8 * std::sqrt(mean * (1 - share)) + 12;
  double sum = 0;
  for (auto within = std::max<std::int64_t>(1, std::llround(mean - reach)); within <= std::llround(mean + reach);
       ++within) {
    sum += binomial_chance(sample, share, within) * harmonic_number(within);
  }
  return std::min(1.0, sum / harmonic_number(sample));
}

std::vector<double> distance_law_chances(std::int64_t n, int d, std::span<const double> angles) {
  std::vector<Shell> shells = shells_around_node(n, d);
  const double earliest = -shells.front().log_weight - 10;
  const auto moments = static_cast<int>(2 * (3 - shells.back().log_weight - earliest));
  for (int moment = 0; moment <= moments; ++moment) add_first_arrivals(shells, n - 1, earliest + moment / 2.0);

  const auto chance_within = [&](double share) {
    return std::accumulate(shells.begin(), shells.end(), 0.0, [&](double sum, const Shell& shell) {
      return sum +
             shell.chance * std::clamp((share - shell.inner_share) / (shell.outer_share - shell.inner_share), 0.0, 1.0);
    });
  };
  std::vector<double> chances;
  chances.reserve(angles.size());
  for (const double angle : angles) chances.push_back(chance_within(cap_volume_by_angle(d, angle)) / chance_within(1));
  return chances;
}

}  // namespace nearwalk
