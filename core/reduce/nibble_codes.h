#pragma once

#include "core/reduce/codes.h"

namespace nearwalk {

/// Codes of 4 bits a coordinate. A row stands for centre + scale × (its numbers − 7.5), with a scale of its own, as in
/// RaBitQ (Gao and Long, 2024). The first half of its coordinates lie in the low bits of its bytes and the rest in the
/// high ones. It ends in two floats: the scale, and the part of its key that does not depend on the query.
struct NibbleGrid final : Codec {
  std::vector<float> centre;

  static constexpr std::size_t stride_for(std::size_t dim) {
    return CodeRows::stride_for((dim + 1) / 2 + sizeof(float));
  }

  void decode(const std::byte* code, std::span<float> row) const override;
  /// Gives the keys between the query at 8 bits and the rounded points.
  [[nodiscard]] std::unique_ptr<DistanceComputer> computer(const Dataset& codes) const override;
};

[[nodiscard]] Dataset encode_nibbles(const Dataset& points, const Job& job);
[[nodiscard]] Dataset nibbles_on(NibbleGrid grid, BulkVector<std::int8_t> rows, Metric metric);

}  // namespace nearwalk
