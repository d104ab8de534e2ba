#pragma once

// The includer supplies the intrinsics and the macros NEARWALK_AVX512 and NEARWALK_VNNI, which mark a function for an
// instruction set. So a test can compile these very lines against an emulation, on a processor that lacks them.

#include "core/reduce/code_kernels.h"

namespace nearwalk {

NEARWALK_AVX512 static inline __m256i load_32_bytes(const std::int8_t* bytes) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes));
}

NEARWALK_AVX512 static inline std::int32_t sum_of_16_lanes(__m512i lanes) {
  const __m256i eight = _mm256_add_epi32(_mm512_castsi512_si256(lanes), _mm512_extracti64x4_epi64(lanes, 1));
  const __m128i four = _mm_add_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256(eight, 1));
  const __m128i two = _mm_add_epi32(four, _mm_unpackhi_epi64(four, four));
  return _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_srli_epi64(two, 32)));
}

NEARWALK_AVX512 static inline void avx512_dots(const std::int8_t* query, ByteMatrix matrix,
                                               std::span<const NodeId> rows, std::int32_t* products) {
  for (const NodeId row : rows) {
    const std::int8_t* code = matrix.bytes + row * matrix.stride;
    __m512i sum = _mm512_setzero_si512();
    for (std::size_t at = 0; at < matrix.stride; at += 32) {
      sum = _mm512_add_epi32(sum, _mm512_madd_epi16(_mm512_cvtepi8_epi16(load_32_bytes(query + at)),
                                                    _mm512_cvtepi8_epi16(load_32_bytes(code + at))));
    }
    *products++ = sum_of_16_lanes(sum);
  }
}

/// Adds to `sum` the products of the query with the code's bytes raised by 128, as VNNI needs one side unsigned.
NEARWALK_VNNI static inline __m512i add_raised_products(__m512i sum, const std::int8_t* query, const std::int8_t* code,
                                                        std::size_t length) {
  const __m512i raise = _mm512_set1_epi8(-128);
  const __m512i zero = _mm512_setzero_si512();
  std::size_t at = 0;
  for (; at + 64 <= length; at += 64) {
    sum = _mm512_dpbusd_epi32(sum, _mm512_xor_si512(_mm512_loadu_si512(code + at), raise),
                              _mm512_loadu_si512(query + at));
  }
  if (at == length) return sum;
  return _mm512_dpbusd_epi32(sum, _mm512_xor_si512(_mm512_inserti64x4(zero, load_32_bytes(code + at), 0), raise),
                             _mm512_inserti64x4(zero, load_32_bytes(query + at), 0));
}

NEARWALK_VNNI static inline void vnni_dots(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows,
                                           std::int32_t* products) {
  // What the raising adds is the same for every row: the product with a row of zeros. Each sum begins without it.
  const std::int8_t zeros[32] = {};
  __m512i excess = _mm512_setzero_si512();
  for (std::size_t at = 0; at < matrix.stride; at += 32) excess = add_raised_products(excess, query + at, zeros, 32);
  const __m512i start = _mm512_sub_epi32(_mm512_setzero_si512(), excess);
  for (const NodeId row : rows) {
    *products++ = sum_of_16_lanes(add_raised_products(start, query, matrix.bytes + row * matrix.stride, matrix.stride));
  }
}

}  // namespace nearwalk
