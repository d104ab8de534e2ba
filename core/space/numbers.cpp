#include "core/space/numbers.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "core/runtime/simd.h"

namespace nearwalk {
namespace {

/// IEEE 754 binary16.
struct HalfFloat {
  std::uint16_t bits;

  explicit operator float() const {
    // Shifted into a float's places, the exponent is 112 too small; multiplying also renormalises subnormal halves.
    const std::uint32_t shifted = (bits & 0x7fffU) << 13;
    const auto scaled = std::bit_cast<std::uint32_t>(std::bit_cast<float>(shifted) * 0x1p112F);
    const std::uint32_t infinite = (bits & 0x7c00U) == 0x7c00U ? 0x7f800000U : 0;
    return std::bit_cast<float>(scaled | infinite | ((bits & 0x8000U) << 16));
  }
};

/// The upper half of a float.
struct BrainFloat {
  std::uint16_t bits;

  explicit operator float() const { return std::bit_cast<float>(std::uint32_t{bits} << 16); }
};

template <class Stored>
Stored stored_at(const char* bytes, bool big_endian) {
  std::array<char, sizeof(Stored)> raw{};
  std::memcpy(raw.data(), bytes, raw.size());
  if (big_endian) std::reverse(raw.begin(), raw.end());
  return std::bit_cast<Stored>(raw);
}

template <class Stored>
bool decode_as(const char* bytes, bool big_endian, std::span<float> numbers) {
  // Blocks of a fixed length are what the compiler vectorises at -O2.
  constexpr std::size_t block = 16;
  const std::size_t whole = big_endian ? 0 : numbers.size() / block * block;
  vectorised([=] {
    for (std::size_t at = 0; at < whole; at += block) {
      std::array<Stored, block> stored;
      std::memcpy(stored.data(), bytes + at * sizeof(Stored), sizeof stored);
      for (std::size_t i = 0; i < block; ++i) numbers[at + i] = static_cast<float>(stored[i]);
    }
  });
  for (std::size_t at = whole; at < numbers.size(); ++at) {
    numbers[at] = static_cast<float>(stored_at<Stored>(bytes + at * sizeof(Stored), big_endian));
  }
  return true;
}

template <class Stored>
bool decode_as(const char* bytes, bool big_endian, std::span<std::int64_t> numbers) {
  using Plain = std::conditional_t<std::is_class_v<Stored>, float, Stored>;
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    const auto value = static_cast<Plain>(stored_at<Stored>(bytes + at * sizeof(Stored), big_endian));
    if constexpr (std::is_floating_point_v<Plain>) {
      if (!(std::abs(value) < 0x1p63F) || value != std::floor(value)) return false;
    }
    numbers[at] = static_cast<std::int64_t>(+value);
  }
  return true;
}

template <class Number>
bool decode_any(NumberType type, const char* bytes, std::span<Number> numbers) {
  const auto as = [&]<class Stored>(Stored /*example*/) {
    return decode_as<Stored>(bytes, type.big_endian && sizeof(Stored) > 1, numbers);
  };
  const bool real = type.kind == NumberType::Kind::real;
  const bool has_sign = type.kind == NumberType::Kind::signed_integer;
  if (type.kind == NumberType::Kind::brain_float) return as(BrainFloat{});
  if (type.bytes == 1) return has_sign ? as(std::int8_t{}) : as(std::uint8_t{});
  if (type.bytes == 2) return real ? as(HalfFloat{}) : has_sign ? as(std::int16_t{}) : as(std::uint16_t{});
  if (type.bytes == 4) return real ? as(float{}) : has_sign ? as(std::int32_t{}) : as(std::uint32_t{});
  return real ? as(double{}) : has_sign ? as(std::int64_t{}) : as(std::uint64_t{});
}

}  // namespace

bool decode_numbers(NumberType type, const char* bytes, std::span<float> numbers) {
  if (type != float32) return decode_any(type, bytes, numbers);
  std::memcpy(numbers.data(), bytes, numbers.size_bytes());
  return true;
}

bool decode_numbers(NumberType type, const char* bytes, std::span<std::int64_t> numbers) {
  return decode_any(type, bytes, numbers);
}

}  // namespace nearwalk
