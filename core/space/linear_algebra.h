#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// Floats that lie elsewhere, read as a matrix.
struct MatrixView {
  const float* values = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t row_stride = 0;
  std::size_t column_stride = 1;

  [[nodiscard]] float operator()(std::size_t row, std::size_t column) const {
    return values[row * row_stride + column * column_stride];
  }
  [[nodiscard]] MatrixView transposed() const { return {values, columns, rows, column_stride, row_stride}; }
};

[[nodiscard]] inline MatrixView matrix_of(const Matrix& rows) {
  return {rows.data(), rows.size(), rows.dim(), rows.dim()};
}

[[nodiscard]] Matrix zero_matrix(std::size_t rows, std::size_t dim);

/// Adds a·b to the matrix whose rows follow each other at `sum`. Eigen picks its instructions when it is compiled;
/// this picks them when it runs, and gives the same bits on every processor and at any number of threads.
void add_product(const MatrixView& a, const MatrixView& b, float* sum, const Job& job);

[[nodiscard]] Matrix product(const MatrixView& a, const MatrixView& b, const Job& job);

/// Adds to sum[i] the inner product of row i and `vector`.
void add_row_products(const Matrix& rows, Point vector, float* sum);

/// The order of Eigen's sums depends on its version. This is that of 3.4 with SSE, on which saved scenes depend.
[[nodiscard]] float dot_in_fixed_order(Point a, Point b);

/// Writes a − b.
void subtract(Point a, Point b, float* difference);

struct Components {
  std::vector<float> mean;
  Matrix axes;                    ///< Orthonormal rows; each one's largest coordinate is positive.
  std::vector<double> variances;  ///< Along each axis, largest first.
  double total_variance = 0;
};

/// The `count` directions in which the rows vary most, or as many as they have coordinates. Where the rows span fewer,
/// the rest are filled in with a variance of 0. Without any row there is no dimension, and the result is empty.
/// Fewer sweeps give axes that are as orthonormal, but hold a little less of the variance.
[[nodiscard]] Components principal_components(std::span<const Point> rows, std::size_t count, const Job& job = {},
                                              std::size_t most_sweeps = 24);

}  // namespace nearwalk
