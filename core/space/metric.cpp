#include "core/space/metric.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

#include "core/space/keys.h"

namespace nearwalk {
namespace {

using EightFloats = float __attribute__((vector_size(32)));

/// Sums (a − b)², or a·b, in eight lanes whatever the processor's own width, and without fused multiplication.
template <bool product>
[[gnu::always_inline]] inline float sum_terms(const float* a, const float* b, std::size_t dim) {
  const auto add = [&](EightFloats& sum, std::size_t at) {
    EightFloats x;
    EightFloats y;
    std::memcpy(&x, a + at, sizeof x);
    std::memcpy(&y, b + at, sizeof y);
    sum += product ? x * y : (x - y) * (x - y);
  };
  std::size_t i = 0;
  float total = 0;
  if (dim >= 8) {
    EightFloats s0{};
    EightFloats s1{};
    EightFloats s2{};
    EightFloats s3{};
    for (; i + 32 <= dim; i += 32) {
      add(s0, i);
      add(s1, i + 8);
      add(s2, i + 16);
      add(s3, i + 24);
    }
    for (; i + 8 <= dim; i += 8) add(s0, i);
    const EightFloats s = (s0 + s1) + (s2 + s3);
    total = ((s[0] + s[4]) + (s[1] + s[5])) + ((s[2] + s[6]) + (s[3] + s[7]));
  }
  for (; i < dim; ++i) total += product ? a[i] * b[i] : (a[i] - b[i]) * (a[i] - b[i]);
  return total;
}

[[gnu::always_inline]] inline float portable_key(Metric metric, Point a, Point b) {
  return metric == Metric::inner_product ? 1 - sum_terms<true>(a.data(), b.data(), a.size())
                                         : sum_terms<false>(a.data(), b.data(), a.size());
}

/// Null `nodes` stands for 0 … count − 1.
[[gnu::always_inline]] inline void portable_keys(const Dataset& points, Point from, const NodeId* nodes,
                                                 std::size_t count, float* keys) {
  constexpr std::size_t lookahead = 12;
  const Metric metric = points.metric;
  const std::size_t dim = points.dim();
  const float* values = points.vectors.data();
  if (nodes == nullptr) {
    for (std::size_t i = 0; i < count; ++i) keys[i] = portable_key(metric, from, {values + i * dim, dim});
    return;
  }
  for (std::size_t i = 0; i < count + lookahead; ++i) {
    if (i < count) {
      __builtin_prefetch(values + nodes[i] * dim);
      __builtin_prefetch(values + nodes[i] * dim + dim - 1);
    }
    if (i >= lookahead) keys[i - lookahead] = portable_key(metric, from, {values + nodes[i - lookahead] * dim, dim});
  }
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] float avx2_key(Metric metric, Point a, Point b) { return portable_key(metric, a, b); }
[[gnu::target("avx2")]] void avx2_keys(const Dataset& points, Point from, const NodeId* nodes, std::size_t count,
                                       float* keys) {
  portable_keys(points, from, nodes, count, keys);
}
#endif

void write_keys(const Dataset& points, Point from, const NodeId* nodes, std::size_t count, float* keys) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return avx2_keys(points, from, nodes, count, keys);
#endif
  portable_keys(points, from, nodes, count, keys);
}

}  // namespace

void keys_of(const Dataset& points, Point from, std::span<const NodeId> nodes, float* keys) {
  write_keys(points, from, nodes.data(), nodes.size(), keys);
}

void keys_of_all(const Dataset& points, Point from, float* keys) {
  write_keys(points, from, nullptr, points.size(), keys);
}

float key_between(Metric metric, Point a, Point b) {
#if defined(__x86_64__)
  if (a.size() >= 8 && __builtin_cpu_supports("avx2")) return avx2_key(metric, a, b);
#endif
  return portable_key(metric, a, b);
}

double distance_of_key(Metric metric, double key) {
  if (metric == Metric::inner_product) return key;
  const double chord = std::sqrt(std::max(key, 0.0));
  return metric == Metric::l2 ? chord : 2 * std::asin(std::min(chord / 2, 1.0));
}

double key_of_distance(Metric metric, double distance) {
  if (metric == Metric::inner_product) return distance;
  const double chord = metric == Metric::l2 ? distance : 2 * std::sin(std::min(distance, std::numbers::pi) / 2);
  return chord * chord;
}

}  // namespace nearwalk
