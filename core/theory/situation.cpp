#include "core/theory/situation.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/caps.h"
#include "core/theory/chances.h"

namespace nearwalk {

Situation situation_of(const PaperParameters& given) {
  const auto [n, d] = std::pair(given.n, given.d);
  Situation situation{given, n, d, given.uniform, regime_of(n, d)};
  if (given.graph == GraphKind::threshold) situation.threshold = threshold_of(given.threshold, n, d);
  if (given.graph == GraphKind::knn) {
    const auto degree = static_cast<double>(std::min<std::int64_t>(given.k, n - 1));
    situation.threshold = threshold_by_degree(n, d, given.threshold.regime, degree);
  }
  return situation;
}

std::optional<double> Situation::M() const {
  if (!threshold) return std::nullopt;
  return threshold->regime == regime ? threshold->M : threshold_by_degree(n, d, regime, threshold->degree).M;
}

double Situation::L() const {
  const double holding = std::min<double>(given.beam, static_cast<double>(n) / 2);
  return std::sin(distance_holding(holding)) * greatest_M(n, d, Regime::dense);
}

double Situation::progress_chance(double distance) const {
  if (given.graph == GraphKind::knn) return knn_progress_chance(n, d, given.k, distance);
  return nearwalk::progress_chance(n, d, threshold ? threshold->angle : 0, distance);
}

double Situation::distance_holding(double points) const { return cap_angle(d, points / static_cast<double>(n)); }

}  // namespace nearwalk
