#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "core/runtime/simd.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// Rows of signed bytes from −127 to 127, `stride` apart; the stride is a multiple of 32.
struct ByteMatrix {
  const std::int8_t* bytes = nullptr;
  std::size_t stride = 0;

  /// The float in a row's last four bytes.
  [[nodiscard]] float tail(std::size_t row) const {
    float value = 0;
    std::memcpy(&value, bytes + (row + 1) * stride - sizeof value, sizeof value);
    return value;
  }
};

/// The inner loops of a search on codes for one instruction set. All sets give the same bits.
struct CodeKernels {
  /// The inner product of `query`, which is one stride long, with each of the rows. It may write three values too many.
  void (*dots)(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows, std::int32_t* products);
  /// Rounds the values to multiples of a step, which it returns, so that the largest in size is 127 steps.
  float (*encode)(Point values, std::int8_t* code);
};

[[nodiscard]] CodeKernels code_kernels(Simd level = best_simd);

}  // namespace nearwalk
