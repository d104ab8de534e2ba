#include "core/theory/situation.h"

#include <algorithm>
#include <cmath>

#include "core/theory/caps.h"
#include "core/theory/chances.h"

namespace nearwalk {
namespace {

Situation situation_among(const Settings& settings, std::int64_t n, int d) {
  const bool uniform =
      settings.generated() && settings.distribution == Distribution::uniform && settings.reduce == Reduce::none;
  Situation situation{settings, n, d, uniform, regime_of(n, d)};
  if (!settings.index.empty()) return situation;
  if (settings.graph == GraphKind::threshold) situation.threshold = threshold_of(settings, n, d);
  if (settings.graph == GraphKind::knn) {
    const auto degree = static_cast<double>(std::min<std::int64_t>(settings.k, n - 1));
    situation.threshold = threshold_by_degree(n, d, settings.regime, degree);
  }
  return situation;
}

}  // namespace

std::optional<double> Situation::M() const {
  if (!threshold) return std::nullopt;
  return threshold->regime == regime ? threshold->M : threshold_by_degree(n, d, regime, threshold->degree).M;
}

double Situation::L() const {
  const double holding = std::min<double>(settings.beam, static_cast<double>(n) / 2);
  return std::sin(distance_holding(holding)) * greatest_M(n, d, Regime::dense);
}

double Situation::progress_chance(double distance) const {
  if (settings.graph == GraphKind::knn) return knn_progress_chance(n, d, settings.k, distance);
  return nearwalk::progress_chance(n, d, threshold ? threshold->angle : 0, distance);
}

double Situation::distance_holding(double points) const { return cap_angle(d, points / static_cast<double>(n)); }

Situation situation_of(const Settings& settings) { return situation_among(settings, settings.n, settings.d); }

Situation situation_of(const Engine& engine) {
  const Dataset& points = *engine.mapped;
  const int d = static_cast<int>(points.dim()) - (points.metric == Metric::angular ? 1 : 0);
  return situation_among(engine.settings, static_cast<std::int64_t>(points.size()), std::max(d, 1));
}

}  // namespace nearwalk
