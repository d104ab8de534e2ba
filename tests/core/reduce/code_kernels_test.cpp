#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/reduce/code_kernels.h"
#include "core/space/random.h"

namespace nearwalk {

/// The AVX-512 sets on SIMDe's emulation, from emulated_kernels.cpp.
std::vector<CodeKernels> emulated_kernels();

namespace {

std::vector<CodeKernels> available_kernels() {
  std::vector<CodeKernels> sets;
  for (int level = 0; level <= static_cast<int>(best_simd); ++level)
    sets.push_back(code_kernels(static_cast<Simd>(level)));
  return sets;
}

TEST(CodeKernels, MultiplyAsAPlainLoopDoes) {
  std::vector<CodeKernels> sets = available_kernels();
  std::ranges::copy(emulated_kernels(), std::back_inserter(sets));
  Random random(1, Purpose::sample, 0);
  for (const std::size_t stride : {32, 64, 96, 128, 800}) {
    // Row 0 is the query, and rows 1 and 2 are its extremes, where a sum of 16 bits would saturate.
    std::vector<std::int8_t> bytes(9 * stride);
    for (std::int8_t& byte : bytes) byte = static_cast<std::int8_t>(static_cast<int>(random.below(255)) - 127);
    std::fill_n(bytes.data(), 8, -127);
    std::fill_n(&bytes[stride], stride, 127);
    std::fill_n(&bytes[2 * stride], stride, -127);
    const std::vector<NodeId> rows = {2, 8, 1, 0, 5, 5, 3};
    for (const CodeKernels& kernels : sets) {
      for (std::size_t count = 0; count <= rows.size(); ++count) {
        std::vector<std::int32_t> products(count + 3);
        kernels.dots(bytes.data(), {bytes.data(), stride}, std::span(rows).first(count), products.data());
        for (std::size_t i = 0; i < count; ++i) {
          int sum = 0;
          for (std::size_t j = 0; j < stride; ++j) sum += bytes[j] * bytes[rows[i] * stride + j];
          ASSERT_EQ(products[i], sum) << "set " << &kernels - sets.data() << ", stride " << stride << ", row " << i
                                      << " of " << count;
        }
      }
    }
  }
}

TEST(CodeKernels, MultiplyNibblesAsAPlainLoopDoes) {
  Random random(3, Purpose::sample, 0);
  for (const std::size_t stride : {32, 64, 96, 128, 800}) {
    std::vector<std::int8_t> query(2 * stride, -127);
    std::vector<std::int8_t> bytes(6 * stride, -1);  // Row 0 and the query's first half stay at their extremes.
    for (std::int8_t& byte : std::span(query).subspan(stride))
      byte = static_cast<std::int8_t>(static_cast<int>(random.below(255)) - 127);
    for (std::int8_t& byte : std::span(bytes).subspan(stride)) byte = static_cast<std::int8_t>(random.below(256));
    const std::vector<NodeId> rows = {2, 0, 5, 5, 3};
    for (const CodeKernels& kernels : available_kernels()) {
      std::vector<std::int32_t> products(rows.size() + 3);
      kernels.nibble_dots(query.data(), {bytes.data(), stride}, rows, products.data());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        int sum = 0;
        for (std::size_t j = 0; j < stride; ++j) {
          const auto byte = static_cast<std::uint8_t>(bytes[rows[i] * stride + j]);
          sum += query[j] * (byte % 16) + query[stride + j] * (byte / 16);
        }
        ASSERT_EQ(products[i], sum) << "stride " << stride << ", row " << i;
      }
    }
  }
}

TEST(CodeKernels, RoundToTheNearestStepAndAllAlike) {
  Random random(2, Purpose::sample, 0);
  for (const std::size_t dim : {1, 7, 8, 17, 784}) {
    std::vector<float> values(dim);
    for (float& value : values) value = static_cast<float>(1e6 * random.normal());
    std::vector<std::int8_t> first;
    for (const CodeKernels& kernels : available_kernels()) {
      std::vector<std::int8_t> code(dim);
      const float step = kernels.encode(values, code.data());
      for (std::size_t j = 0; j < dim; ++j) ASSERT_NEAR(code[j], values[j] / step, 0.5001);
      EXPECT_EQ(std::max<int>(std::ranges::max(code), -std::ranges::min(code)), 127);
      if (first.empty()) first = code;
      EXPECT_EQ(code, first);
    }
  }
}

}  // namespace
}  // namespace nearwalk
