#include "core/space/metric.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

#include "core/runtime/simd.h"
#include "core/space/dataset.h"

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

}  // namespace

float key_between(Metric metric, Point a, Point b) {
  if (a.size() < 8) return portable_key(metric, a, b);
  return vectorised([=] { return portable_key(metric, a, b); });
}

void Dataset::keys(Point from, std::span<const NodeId> nodes, float* keys) const {
  if (nodes.empty()) return;
  const std::size_t bytes = vectors.stored(0).size();
  const std::size_t lead = std::min({nodes.size(), 1 + 2048 / bytes, std::size_t{32}});
  vectorised([&] {
    for (std::size_t i = 0; i < lead; ++i) prefetch(vectors.stored(nodes[i]).data(), bytes);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (i + lead < nodes.size()) prefetch(vectors.stored(nodes[i + lead]).data(), bytes);
      keys[i] = portable_key(metric, from, vectors.peek(nodes[i]));
    }
  });
}

void Dataset::all_keys(Point from, float* keys) const {
  vectorised([&] {
    for (std::size_t node = 0; node < size(); ++node) keys[node] = portable_key(metric, from, vectors.peek(node));
  });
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
