#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/space/vectors.h"

namespace nearwalk {

/// Rows of signed bytes from −127 to 127, `stride` apart; the stride is a multiple of 32.
struct ByteMatrix {
  const std::int8_t* bytes = nullptr;
  std::size_t stride = 0;
};

/// The inner loops of the tuned path for one instruction set. All sets give the same bits.
struct CodeKernels {
  std::string_view name;
  /// The inner product of `query`, which is one stride long, with each of the rows. It may write three values too many.
  void (*dots)(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows, std::int32_t* products);
  /// Rounds the values to multiples of a step, which it returns, so that the largest in size is 127 steps.
  float (*encode)(Point values, std::int8_t* code);
};

/// Those that this processor can run, the fastest first.
[[nodiscard]] std::vector<CodeKernels> available_kernels();

}  // namespace nearwalk
