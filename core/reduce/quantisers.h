#pragma once

#include <array>
#include <functional>

#include "core/space/dataset.h"

// What the codes of other libraries stand for, and how those libraries round a query.

namespace nearwalk {

/// faiss's: a few bits a coordinate, for the middle of one of so many intervals. Bits count from a byte's lowest.
struct ScalarQuantiser final : Codec {
  std::size_t bits = 8;
  std::vector<float> least;  ///< By coordinate, as is the next.
  std::vector<float> range;

  void decode(const std::byte* code, std::span<float> row) const override;
};

/// Each part of a vector is one of 2^bits centroids (Jégou, Douze and Schmid, 2011).
struct ProductQuantiser final : Codec {
  std::size_t parts = 1;
  std::size_t bits = 8;
  BulkVector<float> centroids;  ///< By part, code and coordinate.

  void decode(const std::byte* code, std::span<float> row) const override;
};

/// Signed bytes that count in 127ths. Keys are taken between the whole numbers, so that their ties are exact.
struct Fractions final : Codec {
  void decode(const std::byte* code, std::span<float> row) const override;
  [[nodiscard]] std::unique_ptr<DistanceComputer> computer(const Dataset& codes) const override;
  /// Cuts each value towards zero.
  static void round(std::span<float> values);
};

/// Voyager's floats of a byte. From the lowest bit: the sign, four of exponent and three of mantissa.
struct VoyagerE4M3 final : Codec {
  VoyagerE4M3();
  void decode(const std::byte* code, std::span<float> row) const override;
  static void round(std::span<float> values);

 private:
  std::array<float, 256> values_{};
};

/// To the nearest value of float16 or bfloat16, and on a tie to the even one.
void round_to(NumberType type, std::span<float> values);

/// Leaves a zero vector as it is.
void scale_to_length(double length, std::span<float> values);

}  // namespace nearwalk
