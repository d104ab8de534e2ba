// These are intrinsics under target attributes because Highway 1.0.3 has neither of the byte multiplications they need.

#include "core/reduce/code_kernels.h"

#include <algorithm>
#include <cmath>

#if defined(__x86_64__)
// GCC 12 mistakes the deliberately undefined lanes in its own AVX-512 header for a fault (bug 105593).
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <immintrin.h>
#define NEARWALK_AVX512 [[gnu::target("avx512f,avx512bw")]]
#define NEARWALK_VNNI [[gnu::target("avx512f,avx512bw,avx512vnni")]]
#include "core/reduce/avx512_dots.h"
#endif

namespace nearwalk {
namespace {

void portable_dots(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows, std::int32_t* products) {
  for (const NodeId row : rows) {
    const std::int8_t* code = matrix.bytes + row * matrix.stride;
    std::int32_t sum = 0;
    for (std::size_t at = 0; at < matrix.stride; at += 32) {
      // A loop of fixed length, which compilers vectorise at -O2.
      for (std::size_t j = 0; j < 32; ++j) sum += query[at + j] * code[at + j];
    }
    *products++ = sum;
  }
}

void portable_nibble_dots(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows,
                          std::int32_t* products) {
  const std::int8_t* high = query + matrix.stride;
  for (const NodeId row : rows) {
    const std::int8_t* code = matrix.bytes + row * matrix.stride;
    std::int32_t sum = 0;
    for (std::size_t at = 0; at < matrix.stride; at += 32) {
      for (std::size_t j = 0; j < 32; ++j)
        sum += query[at + j] * (code[at + j] & 15) + high[at + j] * (code[at + j] >> 4 & 15);
    }
    *products++ = sum;
  }
}

float largest_size(Point values, float at_least) {
  for (const float value : values) at_least = std::max(at_least, std::abs(value));
  return at_least;
}

/// Keeps 127 over the largest value finite.
constexpr float least_largest = 1e-30F;

void round_to_bytes(Point values, float scale, std::int8_t* code) {
  for (const float value : values) *code++ = static_cast<std::int8_t>(std::lrint(value * scale));
}

float portable_encode(Point values, std::int8_t* code) {
  const float largest = largest_size(values, least_largest);
  round_to_bytes(values, 127 / largest, code);
  return largest / 127;
}

#if defined(__x86_64__)

#define NEARWALK_AVX2_PART [[gnu::target("avx2"), gnu::always_inline]] inline

NEARWALK_AVX2_PART __m256i load_part(const std::int8_t* bytes) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes));
}

/// The products of 32 bytes of a code with their part of the query, in eight sums.
template <bool nibbles>
NEARWALK_AVX2_PART __m256i part_products(const std::int8_t* query, std::size_t stride, __m256i code) {
  const __m256i part = load_part(query);
  __m256i pairs;
  if constexpr (nibbles) {
    const __m256i low = _mm256_set1_epi8(15);
    pairs = _mm256_add_epi16(_mm256_maddubs_epi16(code & low, part),
                             _mm256_maddubs_epi16(_mm256_srli_epi16(code, 4) & low, load_part(query + stride)));
  } else {
    // AVX2 multiplies unsigned bytes by signed ones, so the query's signs are moved to the code.
    pairs = _mm256_maddubs_epi16(_mm256_abs_epi8(part), _mm256_sign_epi8(code, part));
  }
  return _mm256_madd_epi16(pairs, _mm256_set1_epi16(1));
}

NEARWALK_AVX2_PART __m256i interleaved_sum(__m256i a, __m256i b) {
  return _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
}

/// Four rows at a time, which share the query's loads and the adding up of lanes.
template <bool nibbles>
NEARWALK_AVX2_PART void dots_by_fours(const std::int8_t* __restrict query, const std::int8_t* bytes, std::size_t stride,
                                      std::span<const NodeId> rows, std::int32_t* __restrict products) {
  for (std::size_t first = 0; first < rows.size(); first += 4) {
    const auto row = [&](std::size_t i) { return bytes + rows[std::min(first + i, rows.size() - 1)] * stride; };
    const std::int8_t* codes[] = {row(0), row(1), row(2), row(3)};
    __m256i sums[4] = {};
#pragma GCC unroll 4
    for (std::size_t at = 0; at < stride; at += 32) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < 4; ++i)
        sums[i] = _mm256_add_epi32(sums[i], part_products<nibbles>(query + at, stride, load_part(codes[i] + at)));
    }
    const __m256i ab = interleaved_sum(sums[0], sums[1]);
    const __m256i cd = interleaved_sum(sums[2], sums[3]);
    const __m256i all = _mm256_add_epi32(_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd));
    _mm_storeu_si128(reinterpret_cast<__m128i*>(products + first),
                     _mm_add_epi32(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1)));
  }
}

/// At the usual strides the loop is unrolled, and the query stays in registers.
template <bool nibbles>
[[gnu::target("avx2")]] void avx2_dots(const std::int8_t* query, ByteMatrix matrix, std::span<const NodeId> rows,
                                       std::int32_t* products) {
  if (matrix.stride == 32) return dots_by_fours<nibbles>(query, matrix.bytes, 32, rows, products);
  if (matrix.stride == 64) return dots_by_fours<nibbles>(query, matrix.bytes, 64, rows, products);
  if (matrix.stride == 128) return dots_by_fours<nibbles>(query, matrix.bytes, 128, rows, products);
  dots_by_fours<nibbles>(query, matrix.bytes, matrix.stride, rows, products);
}

[[gnu::target("avx2")]] float avx2_encode(Point values, std::int8_t* code) {
  const std::size_t whole = values.size() / 8 * 8;
  __m256 sizes = _mm256_setzero_ps();
  for (std::size_t at = 0; at < whole; at += 8) {
    sizes = _mm256_max_ps(sizes, _mm256_andnot_ps(_mm256_set1_ps(-0.0F), _mm256_loadu_ps(&values[at])));
  }
  float lanes[8];
  _mm256_storeu_ps(lanes, sizes);
  const float largest = largest_size(lanes, largest_size(values.subspan(whole), least_largest));
  const float scale = 127 / largest;
  for (std::size_t at = 0; at < whole; at += 8) {
    const __m256i rounded = _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_loadu_ps(&values[at]), _mm256_set1_ps(scale)));
    const __m128i words = _mm_packs_epi32(_mm256_castsi256_si128(rounded), _mm256_extracti128_si256(rounded, 1));
    _mm_storel_epi64(reinterpret_cast<__m128i*>(code + at), _mm_packs_epi16(words, words));
  }
  round_to_bytes(values.subspan(whole), scale, code + whole);
  return largest / 127;
}

#endif

}  // namespace

CodeKernels code_kernels([[maybe_unused]] Simd level) {
#if defined(__x86_64__)
  return {choose_kernel({portable_dots, avx2_dots<false>, avx512_dots, vnni_dots}, level),
          choose_kernel({portable_nibble_dots, avx2_dots<true>}, level),
          choose_kernel({portable_encode, avx2_encode}, level)};
#else
  return {portable_dots, portable_nibble_dots, portable_encode};
#endif
}

}  // namespace nearwalk
