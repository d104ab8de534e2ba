#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace nearwalk {

/// How a number is stored.
struct NumberType {
  enum class Kind { real, signed_integer, unsigned_integer, brain_float };
  Kind kind = Kind::real;
  std::size_t bytes = 4;  ///< 1, 2, 4 or 8; a real has at least 2.
  bool big_endian = false;

  bool operator==(const NumberType&) const = default;
};

inline constexpr NumberType float32{NumberType::Kind::real, 4};
inline constexpr NumberType float16{NumberType::Kind::real, 2};
inline constexpr NumberType bfloat16{NumberType::Kind::brain_float, 2};
inline constexpr NumberType int32{NumberType::Kind::signed_integer, 4};
inline constexpr NumberType int8{NumberType::Kind::signed_integer, 1};
inline constexpr NumberType uint8{NumberType::Kind::unsigned_integer, 1};

/// Fills `numbers` from as many stored ones. False if an integer is wanted and a stored number is not whole.
bool decode_numbers(NumberType type, const char* bytes, std::span<float> numbers);
bool decode_numbers(NumberType type, const char* bytes, std::span<std::int64_t> numbers);

}  // namespace nearwalk
