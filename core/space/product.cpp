#include "core/space/linear_algebra.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/runtime/job.h"
#include "core/runtime/simd.h"

namespace nearwalk {
namespace {

// A tile of the result stays in registers while a strip of a and a panel of b pass by, both from the first cache.
constexpr std::size_t tile_rows = 4;
constexpr std::size_t tile_columns = 16;
constexpr std::size_t panel_depth = 256;

using HalfTileRow = float __attribute__((vector_size(32)));
using Tile = std::array<float, tile_rows * tile_columns>;

[[gnu::always_inline]] inline void portable_tile(const float* strip, const float* panel, std::size_t depth,
                                                 Tile& tile) {
  HalfTileRow sums[2 * tile_rows] = {};
  for (std::size_t k = 0; k < depth; ++k, strip += tile_rows, panel += tile_columns) {
    HalfTileRow left;
    HalfTileRow right;
    std::memcpy(&left, panel, sizeof left);
    std::memcpy(&right, panel + tile_columns / 2, sizeof right);
#pragma GCC unroll 4
    for (std::size_t row = 0; row < tile_rows; ++row) {
      sums[2 * row] += strip[row] * left;
      sums[2 * row + 1] += strip[row] * right;
    }
  }
#pragma GCC unroll 8
  for (std::size_t half = 0; half < 2 * tile_rows; ++half) {
    const HalfTileRow sum = sums[half];
    std::memcpy(tile.data() + half * tile_columns / 2, &sum, sizeof sum);
  }
}

[[gnu::always_inline]] inline void portable_row_products(const Matrix& rows, Point vector, float* sum) {
  const std::size_t count = rows.size();
  for (std::size_t row = 0; row < count; ++row) {
    const float* weights = rows[row].data();
    const auto add = [&](HalfTileRow& lanes, std::size_t at) {
      HalfTileRow x;
      HalfTileRow y;
      std::memcpy(&x, weights + at, sizeof x);
      std::memcpy(&y, vector.data() + at, sizeof y);
      lanes += x * y;
    };
    HalfTileRow even{};
    HalfTileRow odd{};
    std::size_t at = 0;
    for (; at + 16 <= vector.size(); at += 16) {
      add(even, at);
      add(odd, at + 8);
    }
    const HalfTileRow s = even + odd;
    float total = ((s[0] + s[4]) + (s[1] + s[5])) + ((s[2] + s[6]) + (s[3] + s[7]));
    for (; at < vector.size(); ++at) total += weights[at] * vector[at];
    sum[row] += total;
  }
}

/// Copies the columns [first, last) of `depth` rows from `top` on, `width` columns at a time, padded with zeros.
template <std::size_t width>
void pack_panels(const MatrixView& matrix, std::size_t top, std::size_t depth, std::size_t first, std::size_t last,
                 float* packed) {
  for (std::size_t column = first; column < last; column += width) {
    const std::size_t present = std::min(width, last - column);
    for (std::size_t k = 0; k < depth; ++k, packed += width) {
      if (present == width) {
#pragma GCC unroll 16
        for (std::size_t j = 0; j < width; ++j) packed[j] = matrix(top + k, column + j);
      } else {
        for (std::size_t j = 0; j < width; ++j) packed[j] = j < present ? matrix(top + k, column + j) : 0;
      }
    }
  }
}

void add_tile(const Tile& tile, std::size_t rows, std::size_t columns, float* corner, std::size_t stride) {
  for (std::size_t row = 0; row < rows; ++row, corner += stride) {
    const float* from = tile.data() + row * tile_columns;
    if (columns == tile_columns) {
      for (std::size_t j = 0; j < tile_columns; ++j) corner[j] += from[j];
    } else {
      for (std::size_t j = 0; j < columns; ++j) corner[j] += from[j];
    }
  }
}

}  // namespace

Matrix zero_matrix(std::size_t rows, std::size_t dim) { return {BulkVector<float>(rows * dim, 0.0F), dim}; }

void add_product(const MatrixView& a, const MatrixView& b, float* sum, const Job& job) {
  constexpr std::size_t worth_a_thread = std::size_t{1} << 22;
  const std::size_t band_rows = a.rows < 512 ? 32 : 64;
  BulkVector<float> panels(std::min(panel_depth, a.columns) * (b.columns + tile_columns));
  for (std::size_t top = 0; top < a.columns; top += panel_depth) {
    const std::size_t depth = std::min(panel_depth, a.columns - top);
    pack_panels<tile_columns>(b, top, depth, 0, b.columns, panels.data());
    const Job share{.stop = job.stop, .threads = a.rows * b.columns * depth < worth_a_thread ? 1 : job.threads};
    parallel_for(a.rows, band_rows, share, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
      BulkVector<float> strips(band_rows * depth);
      pack_panels<tile_rows>(a.transposed(), top, depth, begin, end, strips.data());
      Tile tile;
      for (std::size_t column = 0; column < b.columns; column += tile_columns) {
        for (std::size_t row = begin; row < end; row += tile_rows) {
          vectorised([&] { portable_tile(&strips[(row - begin) * depth], &panels[column * depth], depth, tile); });
          add_tile(tile, std::min(tile_rows, end - row), std::min(tile_columns, b.columns - column),
                   sum + row * b.columns + column, b.columns);
        }
      }
    });
  }
}

Matrix product(const MatrixView& a, const MatrixView& b, const Job& job) {
  Matrix result = zero_matrix(a.rows, b.columns);
  add_product(a, b, result.data(), job);
  return result;
}

void add_row_products(const Matrix& rows, Point vector, float* sum) {
  vectorised([&] { portable_row_products(rows, vector, sum); });
}

float dot_in_fixed_order(Point a, Point b) {
  std::array<float, 8> lanes{};
  std::size_t at = 0;
  for (; at + 8 <= a.size(); at += 8) {
    for (std::size_t lane = 0; lane < 8; ++lane) lanes[lane] += a[at + lane] * b[at + lane];
  }
  for (std::size_t lane = 0; lane < 4; ++lane) lanes[lane] += lanes[lane + 4];
  if (at + 4 <= a.size()) {
    for (std::size_t lane = 0; lane < 4; ++lane, ++at) lanes[lane] += a[at] * b[at];
  }
  float sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
  for (; at < a.size(); ++at) sum += a[at] * b[at];
  return sum;
}

void subtract(Point a, Point b, float* difference) {
  using FourFloats = float __attribute__((vector_size(16)));
  std::size_t at = 0;
  for (; at + 4 <= a.size(); at += 4) {
    FourFloats x;
    FourFloats y;
    std::memcpy(&x, a.data() + at, sizeof x);
    std::memcpy(&y, b.data() + at, sizeof y);
    x -= y;
    std::memcpy(difference + at, &x, sizeof x);
  }
  for (; at < a.size(); ++at) difference[at] = a[at] - b[at];
}

}  // namespace nearwalk
