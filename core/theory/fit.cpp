#include "core/theory/chances.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace nearwalk {

LineFit fit_line(std::span<const double> xs, std::span<const double> ys) {
  const auto count = static_cast<double>(xs.size());
  const double mean_x = std::accumulate(xs.begin(), xs.end(), 0.0) / count;
  const double mean_y = std::accumulate(ys.begin(), ys.end(), 0.0) / count;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    xx += (xs[i] - mean_x) * (xs[i] - mean_x);
    xy += (xs[i] - mean_x) * (ys[i] - mean_y);
    yy += (ys[i] - mean_y) * (ys[i] - mean_y);
  }
  const double slope = xx > 0 ? xy / xx : std::nan("");
  const double unexplained = std::max(0.0, yy - slope * xy);
  return {.slope = slope,
          .intercept = mean_y - slope * mean_x,
          .slope_error = count > 2 && xx > 0 ? std::sqrt(unexplained / (count - 2) / xx) : 0};
}

LineFit fit_power_law(std::span<const double> xs, std::span<const double> ys) {
  const auto logarithms = [](std::span<const double> values) {
    std::vector<double> logs;
    logs.reserve(values.size());
    for (const double value : values) logs.push_back(std::log(value));
    return logs;
  };
  return fit_line(logarithms(xs), logarithms(ys));
}

}  // namespace nearwalk
