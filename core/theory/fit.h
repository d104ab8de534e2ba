#pragma once

#include <span>

namespace nearwalk {

/// The least-squares line y = intercept + slope · x.
struct LineFit {
  double slope = 0;
  double intercept = 0;
  double slope_error = 0;  ///< The standard error; 0 when there are only two points.
};

/// Needs two different x; with fewer, the slope is NaN.
[[nodiscard]] LineFit fit_line(std::span<const double> xs, std::span<const double> ys);

/// The line through the logarithms of positive values: y = exp(intercept) · x^slope.
[[nodiscard]] LineFit fit_power_law(std::span<const double> xs, std::span<const double> ys);

}  // namespace nearwalk
