#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/reduce/reduction.h"
#include "core/space/linear_algebra.h"

namespace nearwalk {

MapLayer composed(const MapLayer& first, const MapLayer& second, const Job& job) {
  MapLayer both{product(matrix_of(second.weights), matrix_of(first.weights), job), second.bias};
  add_row_products(second.weights, first.bias, both.bias.data());
  return both;
}

// Gram and Schmidt's method makes the map's rows orthonormal. Doing the same to the identity gives the map from a
// mapped vector to its coordinates along them.
Matrix unmapped(const MapLayer& map, const Vectors& rows, const Job& job) {
  const std::size_t outputs = map.weights.size();
  const std::size_t inputs = map.weights.dim();
  require_memory(4.0 * static_cast<double>((rows.size() + 4 * outputs) * (inputs + outputs)),
                 fmt::format("Taking {} vectors back to {} dimensions", rows.size(), inputs));
  Matrix axes = zero_matrix(outputs, inputs);
  Matrix mixing = zero_matrix(outputs, outputs);
  const auto dot = [](Point a, Point b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); };
  const auto add = [](std::span<float> to, double factor, Point row) {
    for (std::size_t i = 0; i < to.size(); ++i) to[i] += static_cast<float>(factor) * row[i];
  };
  for (std::size_t i = 0; i < outputs; ++i) {
    job.check();
    std::ranges::copy(map.weights[i], axes[i].begin());
    mixing[i][i] = 1;
    for (std::size_t j = 0; j < i; ++j) {
      const double along = dot(axes[i], axes[j]);
      add(axes[i], -along, axes[j]);
      add(mixing[i], -along, mixing[j]);
    }
    const double left = dot(axes[i], axes[i]);
    const double scale = left > 1e-8 * dot(map.weights[i], map.weights[i]) ? 1 / std::sqrt(left) : 0;
    for (const std::span<float> row : {axes[i], mixing[i]}) {
      for (float& value : row) value = static_cast<float>(value * scale);
    }
  }
  Matrix centred(rows.size(), outputs);
  for (std::size_t row = 0; row < rows.size(); ++row) subtract(rows.peek(row), map.bias, centred[row].data());
  const Matrix back = product(matrix_of(mixing).transposed(), matrix_of(axes), job);
  return product(matrix_of(centred), matrix_of(back), job);
}

}  // namespace nearwalk
