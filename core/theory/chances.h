#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Exact probabilities for n independent uniform points on S^d. None of them is asymptotic.

namespace nearwalk {

/// The chance of so many successes.
[[nodiscard]] double binomial_chance(std::int64_t trials, double chance, std::int64_t successes);

/// The chance that a node of the threshold graph has `degree` neighbours: its degree is binomial.
[[nodiscard]] double degree_chance(std::int64_t n, int d, double threshold, std::int64_t degree);

/// The chance that a node at angle `distance` from the query has a neighbour that is nearer to it, in the threshold
/// graph of that angle. It is the chance of a first step: later ones depend a little on those before.
[[nodiscard]] double progress_chance(std::int64_t n, int d, double threshold, double distance);

/// The same in the exact kNN graph.
[[nodiscard]] double knn_progress_chance(std::int64_t n, int d, std::int64_t k, double distance);

/// The chance that one long link goes to one of the `rank` nearest nodes, when it is drawn with weight 1/r for the
/// r-th nearest of `sample` random nodes. A sample of n - 1 is the rank law, and a sample of 1 the uniform law.
[[nodiscard]] double link_rank_chance(std::int64_t n, std::int64_t sample, std::int64_t rank);

/// The chance that such a link is no longer than `angle`.
[[nodiscard]] double link_length_chance(int d, std::int64_t sample, double angle);

/// For each of `angles`, the chance that one link drawn with weight ρ^(-d) is no longer. Good to about 0.001.
[[nodiscard]] std::vector<double> distance_law_chances(std::int64_t n, int d, std::span<const double> angles);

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
