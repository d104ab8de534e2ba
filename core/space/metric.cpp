#include "core/space/metric.h"

#include <algorithm>
#include <bit>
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

/// Below this, floats add whole numbers exactly, so their sum in any order is the key to the last bit.
constexpr std::int32_t exact_in_floats = 1 << 24;

/// Rows are scaled only under the angular metric.
bool measures_bytes(const Dataset& points) {
  const RowLayout& layout = points.vectors.layout();
  return points.metric == Metric::l2 && layout.type == uint8 && !layout.codec && layout.dim <= 32768;
}

/// The query as whole numbers, if it and the rows are bytes, as pictures and SIFT's descriptors are.
bool as_bytes(const Dataset& points, Point query, std::vector<std::int16_t>& whole) {
  if (!measures_bytes(points)) return false;
  whole.resize(query.size());
  // Adding 2^23 leaves a small whole number in the low bits of a float.
  std::uint32_t others = 0;
  const auto take = [&, into = whole.data()](std::size_t j) {
    const float raised = query[j] + 0x1p23F;
    const std::uint32_t value = std::bit_cast<std::uint32_t>(raised) - std::bit_cast<std::uint32_t>(0x1p23F);
    others |= (value >> 8) | std::bit_cast<std::uint32_t>(raised - 0x1p23F - query[j]);
    into[j] = static_cast<std::int16_t>(value);
  };
  const std::size_t most = query.size() / 32 * 32;
  for (std::size_t j = 0; j < most; ++j) take(j);
  for (std::size_t j = most; j < query.size(); ++j) take(j);
  return others == 0;
}

template <class Whole>
[[gnu::always_inline]] inline std::int32_t whole_key(const Whole* query, std::span<const std::byte> row) {
  std::int32_t sum = 0;
  const auto add = [&](std::size_t j) {
    const auto gap = static_cast<std::int16_t>(static_cast<std::int16_t>(query[j]) - static_cast<std::uint8_t>(row[j]));
    sum += gap * gap;
  };
  // A loop of a whole number of vectors is what the compiler vectorises at -O2.
  const std::size_t whole = row.size() / 32 * 32;
  for (std::size_t j = 0; j < whole; ++j) add(j);
  const std::size_t half = row.size() / 16 * 16;
  for (std::size_t j = 0; half > whole && j < 16; ++j) add(whole + j);
  for (std::size_t j = half; j < row.size(); ++j) add(j);
  return sum;
}

/// `whole` is the query from as_bytes(), or null.
void write_keys(const Dataset& points, Point from, const std::int16_t* whole, std::span<const NodeId> nodes,
                float* keys) {
  if (nodes.empty()) return;
  const Vectors& vectors = points.vectors;
  const std::size_t bytes = vectors.stored(0).size();
  const std::size_t lead = std::min({nodes.size(), 1 + 2048 / bytes, std::size_t{32}});
  vectorised([&] {
    for (std::size_t i = 0; i < lead; ++i) prefetch(vectors.stored(nodes[i]).data(), bytes);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (i + lead < nodes.size()) prefetch(vectors.stored(nodes[i + lead]).data(), bytes);
      const std::int32_t key = whole != nullptr ? whole_key(whole, vectors.stored(nodes[i])) : exact_in_floats;
      keys[i] =
          key < exact_in_floats ? static_cast<float>(key) : portable_key(points.metric, from, vectors.peek(nodes[i]));
    }
  });
}

class ExactKeys final : public DistanceComputer {
 public:
  explicit ExactKeys(const Dataset& points) : points_(points) {}
  void set_query(Point query) override {
    query_.assign(query.begin(), query.end());
    in_bytes_ = as_bytes(points_, query, whole_);
  }
  void measure(std::span<const NodeId> nodes, float* keys) override {
    write_keys(points_, query_, in_bytes_ ? whole_.data() : nullptr, nodes, keys);
  }

 private:
  const Dataset& points_;
  std::vector<float> query_;
  std::vector<std::int16_t> whole_;
  bool in_bytes_ = false;
};

}  // namespace

float key_between(Metric metric, Point a, Point b) {
  if (a.size() < 8) return portable_key(metric, a, b);
  return vectorised([=] { return portable_key(metric, a, b); });
}

void Dataset::keys(Point from, std::span<const NodeId> nodes, float* keys) const {
  thread_local std::vector<std::int16_t> room;
  write_keys(*this, from, nodes.size() >= 4 && as_bytes(*this, from, room) ? room.data() : nullptr, nodes, keys);
}

float Dataset::key_of_pair(NodeId a, NodeId b) const {
  if (measures_bytes(*this)) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(vectors.stored(a).data());
    const std::int32_t whole = vectorised([&] { return whole_key(bytes, vectors.stored(b)); });
    if (whole < exact_in_floats) return static_cast<float>(whole);
  }
  return vectors.plain() ? key(vectors.peek(a), b) : key(vectors[a], b);
}

std::unique_ptr<DistanceComputer> Dataset::computer() const {
  auto own = vectors.layout().codec ? vectors.layout().codec->computer(*this) : nullptr;
  return own ? std::move(own) : std::make_unique<ExactKeys>(*this);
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
