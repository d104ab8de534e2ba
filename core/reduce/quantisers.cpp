#include "core/reduce/quantisers.h"

#include <algorithm>
#include <cmath>

namespace nearwalk {
namespace {

/// The code at this place, of up to 16 bits.
std::uint32_t packed_code(const std::byte* codes, std::size_t place, std::size_t bits) {
  const std::size_t first = place * bits;
  std::uint32_t word = 0;
  for (std::size_t at = (first + bits + 7) / 8; at > first / 8; --at)
    word = word << 8 | std::to_integer<std::uint32_t>(codes[at - 1]);
  return (word >> (first % 8)) & ((1U << bits) - 1);
}

/// The nearest number with so many bits after its first, among those whose exponent is at least `least_exponent`.
float rounded_to_bits(float value, int bits, int least_exponent) {
  if (value == 0) return value;
  const int unit = std::max(std::ilogb(value), least_exponent) - bits;
  return std::ldexp(std::nearbyint(std::ldexp(value, -unit)), unit);
}

constexpr float fraction_units = 127;

class FractionKeys final : public DistanceComputer {
 public:
  explicit FractionKeys(const Dataset& codes) : codes_(codes), query_(codes.dim()) {}

  void set_query(Point query) override {
    std::ranges::transform(query, query_.begin(),
                           [](float value) { return static_cast<int>(std::lround(value * fraction_units)); });
  }

  void measure(std::span<const NodeId> nodes, float* keys) override {
    const bool product = codes_.metric == Metric::inner_product;
    for (const NodeId node : nodes) {
      const auto* row = reinterpret_cast<const std::int8_t*>(codes_.vectors.stored(node).data());
      std::int64_t sum = 0;
      for (std::size_t i = 0; i < query_.size(); ++i) {
        const std::int64_t gap = query_[i] - row[i];
        sum += product ? std::int64_t{query_[i]} * row[i] : gap * gap;
      }
      const double key = static_cast<double>(sum) / (fraction_units * fraction_units);
      *keys++ = static_cast<float>(product ? 1 - key : key);
    }
  }

 private:
  const Dataset& codes_;
  std::vector<int> query_;
};

}  // namespace

void ScalarQuantiser::decode(const std::byte* code, std::span<float> row) const {
  const auto steps = static_cast<float>((1U << bits) - 1);
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::uint32_t interval = bits == 8 ? std::to_integer<std::uint32_t>(code[i]) : packed_code(code, i, bits);
    row[i] = least[i] + range[i] * ((static_cast<float>(interval) + 0.5F) / steps);
  }
}

void ProductQuantiser::decode(const std::byte* code, std::span<float> row) const {
  const std::size_t width = row.size() / parts;
  for (std::size_t part = 0; part < parts; ++part) {
    std::copy_n(&centroids[((part << bits) + packed_code(code, part, bits)) * width], width, &row[part * width]);
  }
}

void Fractions::decode(const std::byte* code, std::span<float> row) const {
  for (float& value : row) value = static_cast<float>(std::to_integer<std::int8_t>(*code++)) / fraction_units;
}

std::unique_ptr<DistanceComputer> Fractions::computer(const Dataset& codes) const {
  return std::make_unique<FractionKeys>(codes);
}

void Fractions::round(std::span<float> values) {
  for (float& value : values) value = std::clamp(std::trunc(value * fraction_units), -128.0F, 127.0F) / fraction_units;
}

VoyagerE4M3::VoyagerE4M3() {
  for (int code = 0; code < 256; ++code) {
    const int exponent = (code >> 1) & 15;
    const auto mantissa = static_cast<float>(code >> 5);
    const float size = exponent == 0 ? mantissa / 1024 : std::ldexp(1 + mantissa / 8, exponent - 7);
    values_[code] = (code & 1) != 0 ? -size : size;
  }
}

void VoyagerE4M3::decode(const std::byte* code, std::span<float> row) const {
  for (float& value : row) value = values_[std::to_integer<std::size_t>(*code++)];
}

void VoyagerE4M3::round(std::span<float> values) {
  for (float& value : values) {
    const float units = 1024 * std::abs(value);
    // There is no code between 7 and 16 units, and the library decides by the fraction alone.
    const bool down = units < 12 && units - std::floor(units) < 0.5F;
    const float size = units < 7    ? std::nearbyint(units)
                       : units < 16 ? (down ? 7.0F : 16.0F)
                                    : rounded_to_bits(std::min(units, 448.0F * 1024), 3, 4);
    value = std::copysign(size / 1024, value);
  }
}

void round_to(NumberType type, std::span<float> values) {
  for (float& value : values) {
    value = type == float16 ? rounded_to_bits(std::clamp(value, -65504.0F, 65504.0F), 10, -14)
                            : rounded_to_bits(value, 7, -126);
  }
}

void scale_to_length(double length, std::span<float> values) {
  double square = 0;
  for (const double value : values) square += value * value;
  if (square == 0) return;
  const double old = std::sqrt(square);
  for (float& value : values) value = static_cast<float>(value * length / old);
}

}  // namespace nearwalk
