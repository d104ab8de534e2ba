#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "core/runtime/simd.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// Rows of signed bytes from −127 to 127, `stride` apart; the stride is a multiple of 32.
struct ByteMatrix {
  const std::int8_t* bytes = nullptr;
  std::size_t stride = 0;

  /// The float in a row's last four bytes, or so many floats before it.
  [[nodiscard]] float tail(std::size_t row, std::size_t before = 0) const {
    float value = 0;
    std::memcpy(&value, bytes + (row + 1) * stride - (before + 1) * sizeof value, sizeof value);
    return value;
  }

  [[gnu::always_inline]] void prefetch_rows(std::span<const NodeId> rows) const {
    if (stride <= 64) {  // Such a row lies within a cache line.
      for (const NodeId row : rows) __builtin_prefetch(bytes + row * stride);
    } else if (stride <= 128) {
      for (const NodeId row : rows) {
        __builtin_prefetch(bytes + row * stride);
        __builtin_prefetch(bytes + row * stride + stride - 1);
      }
    } else {
      for (const NodeId row : rows) prefetch(bytes + row * stride, stride);
    }
  }
};

/// The inner loops of a search on codes for one instruction set. All sets give the same bits.
struct CodeKernels {
  /// The inner product of `query`, which is one stride long, with each of the rows. It may write three values too many.
  using Dots = void (*)(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows,
                        std::int32_t* products);
  Dots dots;
  /// The same for rows of two numbers from 0 to 15 a byte. The query has a stride for the low halves, then one for the
  /// high ones.
  Dots nibble_dots;
  /// Rounds the values to multiples of a step, which it returns, so that the largest in size is 127 steps.
  float (*encode)(Point values, std::int8_t* code);
};

[[nodiscard]] CodeKernels code_kernels(Simd level = best_simd);

/// The products with `rows`, while the `later` ones are fetched. Half of those are asked for afterwards, since the
/// processor stalls when too many requests are under way.
inline void fetch_and_multiply(CodeKernels::Dots dots, const std::int8_t* query, ByteMatrix matrix,
                               std::span<const NodeId> rows, std::span<const NodeId> later,
                               std::vector<std::int32_t>& products) {
  if (products.size() < rows.size() + 3) products.resize(rows.size() + 3);
  matrix.prefetch_rows(rows);
  matrix.prefetch_rows(later.first(later.size() / 2));
  dots(query, matrix, rows, products.data());
  matrix.prefetch_rows(later.subspan(later.size() / 2));
}

}  // namespace nearwalk
