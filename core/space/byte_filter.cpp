// Points and queries are moved to a centre, perhaps projected on orthonormal axes, scaled, clamped and rounded to
// bytes. Projecting and clamping bring no two points farther apart, and rounding moves each by a known length. So a
// point within r of a query is, in bytes, within r · scale + the two roundings, and any other can be ruled out.
//
// Half of the squared distance in bytes is summed modulo 2^16, which takes one multiplication and one addition for 32
// products: four times as many as floats get. A sum that wraps around can only let a far point through.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <mutex>
#include <numeric>

#include "core/runtime/simd.h"
#include "core/space/candidate_filter.h"
#include "core/space/filter_kernels.h"
#include "core/space/linear_algebra.h"

#if defined(__x86_64__)
#include <immintrin.h>
#include <limits>
#include <optional>
#include <tuple>
#endif

namespace nearwalk {
namespace {

constexpr int byte_reach = 90;             // Raised by this, two products add up to 4 · 90², which 16 bits hold.
constexpr double wrapping_distance = 362;  // √(2 · 2^16)
constexpr std::size_t byte_block_points = 32;
constexpr std::size_t byte_block_queries = 4;
constexpr std::size_t byte_tile_points = 8 * byte_block_points;
constexpr std::size_t principal_axes = 128;

/// Some consecutive points, and a block of queries.
struct ByteTile {
  const std::uint8_t* points;   ///< By block, then by pair of coordinates, then by point.
  const std::uint16_t* halves;  ///< Of each point's squared length.
  std::size_t point_count;
  std::size_t pairs;
  const std::uint32_t* queries;  ///< By pair, then by query: its two negated coordinates, twice over.
  const std::uint16_t* offsets;  ///< What each query adds to its sums.
  const std::uint16_t* most;
  std::size_t first_query;
  std::size_t query_count;
};

#if defined(__x86_64__)
[[gnu::target("avx2")]] FilterHit* avx2_byte_hits(const ByteTile& tile, FilterHit* hits) {
  const auto* bytes = reinterpret_cast<const __m256i*>(tile.points);
  for (std::size_t first = 0; first < tile.point_count; first += byte_block_points) {
    __m256i sums[2 * byte_block_queries];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < std::size(sums); ++i) {
      sums[i] = _mm256_add_epi16(_mm256_load_si256(reinterpret_cast<const __m256i*>(tile.halves + first) + i % 2),
                                 _mm256_set1_epi16(static_cast<short>(tile.offsets[i / 2])));
    }
    const std::uint32_t* const end = tile.queries + tile.pairs * byte_block_queries;
#pragma GCC unroll 2
    for (const std::uint32_t* pair = tile.queries; pair != end; pair += byte_block_queries, bytes += 2) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < std::size(sums); ++i) {
        const __m256i query = _mm256_set1_epi32(static_cast<int>(pair[i / 2]));
        const __m256i products = _mm256_maddubs_epi16(_mm256_load_si256(bytes + i % 2), query);
        // Given the intrinsic, GCC regroups the sums and spills them, or copies each from register to register.
        asm("vpaddw %1, %0, %0" : "+x"(sums[i]) : "x"(products));
      }
    }
#pragma GCC unroll 4
    for (std::size_t q = 0; q < byte_block_queries; ++q) {
      const __m256i most = _mm256_set1_epi16(static_cast<short>(tile.most[q]));
      const __m256i least = _mm256_min_epu16(sums[2 * q], sums[2 * q + 1]);
      if (_mm256_movemask_epi8(_mm256_cmpeq_epi16(_mm256_min_epu16(least, most), least)) == 0 || q >= tile.query_count)
        continue;
      std::uint16_t scores[byte_block_points];
      std::uint64_t lanes = 0;
      for (std::size_t half = 0; half < 2; ++half) {
        const __m256i sum = half == 0 ? sums[2 * q] : sums[2 * q + 1];
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(scores) + half, sum);
        const auto within = _mm256_movemask_epi8(_mm256_cmpeq_epi16(_mm256_min_epu16(sum, most), sum));
        lanes |= std::uint64_t{static_cast<std::uint32_t>(within) & 0x55555555} << (32 * half);
      }
      for (; lanes != 0; lanes &= lanes - 1) {
        const std::size_t lane = std::countr_zero(lanes) / 2;
        if (first + lane >= tile.point_count) break;
        *hits++ = {static_cast<std::uint16_t>(first + lane), static_cast<std::uint16_t>(tile.first_query + q),
                   scores[lane]};
      }
    }
  }
  return hits;
}
#else
constexpr FilterHit* (*avx2_byte_hits)(const ByteTile&, FilterHit*) = nullptr;
#endif

auto byte_kernel() { return choose_kernel<FilterHit* (*)(const ByteTile&, FilterHit*)>({nullptr, avx2_byte_hits}); }

/// From a point to its bytes.
struct Rounding {
  std::vector<float> centre;
  Matrix axes;  ///< Empty for the points' own coordinates.
  float scale = 0;

  [[nodiscard]] std::size_t width() const { return axes.empty() ? centre.size() : axes.size(); }
  [[nodiscard]] std::size_t pairs() const { return (width() + 1) / 2; }

  [[nodiscard]] Matrix place(std::span<const Point> rows, const Job& job) const {
    Matrix centred(rows.size(), centre.size());
    for (std::size_t i = 0; i < rows.size(); ++i) subtract(rows[i], centre, centred[i].data());
    if (axes.empty()) return centred;
    return product(matrix_of(centred), matrix_of(axes).transposed(), job);
  }

  /// Writes a placed point as whole numbers, and gives the length by which rounding moved it.
  float round(Point placed, std::span<int> whole) const {
    float moved = 0;
    for (std::size_t j = 0; j < placed.size(); ++j) {
      const float exact = std::max<float>(-byte_reach, std::min<float>(byte_reach, placed[j] * scale));
      whole[j] = static_cast<int>(exact + (byte_reach + 0.5F)) - byte_reach;
      moved += (exact - static_cast<float>(whole[j])) * (exact - static_cast<float>(whole[j]));
    }
    return std::sqrt(moved);
  }

  /// The finest at which few pairs of the sample are so far apart that their sums wrap, and few coordinates are
  /// clamped.
  void fit_scale(std::span<const Point> sample, const Job& job) {
    const Matrix placed = place(sample, job);
    std::vector<float> keys;
    std::vector<float> extents;
    for (std::size_t i = 0; i < placed.size(); ++i) {
      keys.push_back(key_between(Metric::l2, placed[i], placed[(i + placed.size() / 2) % placed.size()]));
      extents.push_back(std::abs(std::ranges::max(placed[i], {}, [](float x) { return std::abs(x); })));
    }
    std::ranges::sort(keys);
    std::ranges::sort(extents);
    const double far = 1.1 * std::sqrt(keys[keys.size() * 998 / 1000]);
    const double step = std::max<double>(far / wrapping_distance, extents[extents.size() * 3 / 4] / byte_reach);
    scale = step > 1e-15 ? static_cast<float>(1 / step) : 0;
  }
};

/// Rounded up, so that a sum is never below half of the squared distance, nor above it by more than 1.
int half_square(std::span<const int> whole) {
  return (std::inner_product(whole.begin(), whole.end(), whole.begin(), 0) + 1) / 2;
}

class ByteFilter final : public CandidateFilter {
 public:
  ByteFilter(const Vectors& points, Rounding rounding, const Job& job)
      : rounding_(std::move(rounding)), size_(points.size()), pairs_(rounding_.pairs()) {
    const std::size_t blocks = (size_ + byte_block_points - 1) / byte_block_points;
    halves_.assign(blocks * byte_block_points, 0);
    bytes_.assign(halves_.size() * 2 * pairs_, 0);
    std::mutex mutex;
    parallel_for(size_, 2 * byte_tile_points, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
      std::vector<NodeId> nodes(end - begin);
      std::iota(nodes.begin(), nodes.end(), static_cast<NodeId>(begin));
      const Matrix placed = rounding_.place(points.rows(nodes), job);
      std::vector<int> whole(2 * pairs_);
      float moved = 0;
      for (std::size_t node = begin; node < end; ++node) {
        moved = std::max(moved, rounding_.round(placed[node - begin], whole));
        halves_[node] = static_cast<std::uint16_t>(half_square(whole));
        const std::size_t lane = node % byte_block_points;
        std::uint8_t* pair = &bytes_[(node - lane) * 2 * pairs_ + 2 * lane];
        for (std::size_t j = 0; j < whole.size(); j += 2, pair += 2 * byte_block_points) {
          pair[0] = static_cast<std::uint8_t>(whole[j] + byte_reach);
          pair[1] = static_cast<std::uint8_t>(whole[j + 1] + byte_reach);
        }
      }
      const std::scoped_lock lock(mutex);
      most_moved_ = std::max(most_moved_, moved);
    });
  }

  [[nodiscard]] float scores_up_to() const override {
    return static_cast<float>(std::pow(0.9 * wrapping_distance / rounding_.scale, 2));
  }
  [[nodiscard]] std::size_t tile_points() const override { return byte_tile_points; }
  [[nodiscard]] std::unique_ptr<Queries> load(std::span<const Point> queries) const override {
    return std::make_unique<Blocks>(*this, queries);
  }

 private:
  class Blocks final : public Queries {
   public:
    Blocks(const ByteFilter& filter, std::span<const Point> queries)
        : filter_(filter),
          offsets_((queries.size() + byte_block_queries - 1) / byte_block_queries * byte_block_queries),
          most_(offsets_.size(), UINT16_MAX),
          pairs_(offsets_.size() * filter.pairs_) {
      const Rounding& rounding = filter.rounding_;
      const Matrix placed = rounding.place(queries, {.threads = 1});
      // Floats put a placed point off by at most this share of its distance from the centre, and a key by less.
      const auto dim = static_cast<double>(rounding.centre.size());
      const double inexact = (dim + 4) * 0x1p-23 * (rounding.axes.empty() ? 1 : std::sqrt(principal_axes));
      stretch_ = rounding.scale * (1.001 + 2 * inexact);  // The thousandth is for axes that are not quite orthonormal.
      std::vector<int> whole(2 * filter.pairs_);
      for (std::size_t q = 0; q < queries.size(); ++q) {
        const double out = std::sqrt(key_between(Metric::l2, queries[q], rounding.centre)) * rounding.scale;
        slack_.push_back((rounding.round(placed[q], whole) + filter.most_moved_) * 1.01 + 2 * inexact * out);
        offsets_[q] = static_cast<std::uint16_t>(half_square(whole) +
                                                 byte_reach * std::accumulate(whole.begin(), whole.end(), 0));
        std::uint32_t* pair = &pairs_[(q - q % byte_block_queries) * filter.pairs_ + q % byte_block_queries];
        for (std::size_t j = 0; j < whole.size(); j += 2, pair += byte_block_queries) {
          *pair = (static_cast<std::uint8_t>(-whole[j]) + 256U * static_cast<std::uint8_t>(-whole[j + 1])) * 0x10001U;
        }
      }
    }

    void set_bound(std::size_t query, float key) override {
      const double reach = std::sqrt(std::max(key, 0.0F) + 1e-35) * stretch_ + slack_[query];
      most_[query] = static_cast<std::uint16_t>(std::min<double>(UINT16_MAX, reach * reach / 2 + 1));
    }
    [[nodiscard]] std::uint16_t most_score(std::size_t query) const override { return most_[query]; }

    FilterHit* candidates(std::size_t tile, FilterHit* hits) override {
      const std::size_t first = tile * byte_tile_points;
      const std::size_t pairs = filter_.pairs_;
      for (std::size_t q = 0; q < slack_.size(); q += byte_block_queries) {
        hits = byte_kernel()({&filter_.bytes_[first * 2 * pairs], &filter_.halves_[first],
                              std::min(byte_tile_points, filter_.size_ - first), pairs, &pairs_[q * pairs],
                              &offsets_[q], &most_[q], q, slack_.size() - q},
                             hits);
      }
      return hits;
    }

   private:
    const ByteFilter& filter_;
    std::vector<std::uint16_t> offsets_;
    std::vector<std::uint16_t> most_;
    std::vector<std::uint32_t> pairs_;
    std::vector<double> slack_;  ///< In bytes, like a distance times `stretch_`.
    double stretch_ = 0;
  };

  Rounding rounding_;
  std::size_t size_;
  std::size_t pairs_;
  BulkVector<std::uint8_t> bytes_;
  BulkVector<std::uint16_t> halves_;
  float most_moved_ = 0;
};

/// The first principal axes, mixed by Hadamard's matrix so that all have the same spread and one scale suits them.
Matrix mixed_principal_axes(std::span<const Point> sample, const Job& job) {
  Matrix hadamard(principal_axes, principal_axes);
  for (std::size_t i = 0; i < principal_axes; ++i) {
    for (std::size_t j = 0; j < principal_axes; ++j) {
      hadamard[i][j] = (std::popcount(i & j) % 2 == 0 ? 1.0F : -1.0F) / std::sqrt(float{principal_axes});
    }
  }
  return product(matrix_of(hadamard), matrix_of(principal_components(sample, principal_axes, job, 2).axes), job);
}

/// About the processor's cycles for a pair of query and point: the bytes, and the exact keys of those that pass.
double trial_cost(const Dataset& sample, const Rounding& rounding, const Job& job) {
  constexpr std::size_t trial_queries = 32;
  if (rounding.scale == 0) return std::numeric_limits<double>::infinity();
  const ByteFilter filter(sample.vectors, rounding, job);
  std::vector<NodeId> nodes(trial_queries);
  for (std::size_t q = 0; q < nodes.size(); ++q) nodes[q] = static_cast<NodeId>(q * sample.size() / nodes.size());
  const Rows queries = sample.vectors.rows(nodes);
  const auto loaded = filter.load(queries);
  std::vector<float> keys(sample.size());
  for (std::size_t q = 0; q < nodes.size(); ++q) {
    sample.all_keys(queries[q], keys.data());
    std::ranges::nth_element(keys, keys.begin() + 1);
    loaded->set_bound(q, keys[1]);
  }
  std::vector<FilterHit> hits(byte_tile_points * trial_queries);
  double passed = -double{trial_queries};  // Each query finds itself.
  for (std::size_t tile = 0; tile * byte_tile_points < sample.size(); ++tile) {
    passed += static_cast<double>(loaded->candidates(tile, hits.data()) - hits.data());
  }
  const double share = passed / static_cast<double>(trial_queries * sample.size());
  return static_cast<double>(rounding.width()) / 64 + share * (80 + static_cast<double>(sample.dim()) / 3);
}

}  // namespace

std::unique_ptr<CandidateFilter> byte_filter(const Dataset& points, const Job& job) {
  constexpr std::size_t sample_size = 2048;
  if (byte_kernel() == nullptr || points.size() < 2 * sample_size) return nullptr;
  job.progress("Rounding the points to bytes", 0, 1);
  std::vector<NodeId> nodes(sample_size);
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = static_cast<NodeId>(i * points.size() / nodes.size());
  const Dataset sample{points.vectors.select(nodes).floats()};
  const Rows rows = sample.vectors.rows(first_nodes(sample_size));

  std::vector<double> sum(points.dim());
  for (const Point row : rows) std::ranges::transform(sum, row, sum.begin(), std::plus());
  Rounding rounding;
  for (const double total : sum) rounding.centre.push_back(static_cast<float>(total / sample_size));

  std::optional<Rounding> best;
  double least_cost = 0.8 * static_cast<double>(points.dim()) / static_cast<double>(product_panel_width());
  const auto try_rounding = [&] {
    rounding.fit_scale(rows, job);
    const double cost = trial_cost(sample, rounding, job);
    const bool fits = static_cast<double>(points.size() * (rounding.width() + 3)) < available_memory() / 3;
    if (cost < least_cost && fits) std::tie(best, least_cost) = std::pair(rounding, cost);
  };
  try_rounding();
  if (points.dim() >= 2 * principal_axes && points.dim() <= 4096) {
    rounding.axes = mixed_principal_axes(rows, job.quietly());
    try_rounding();
  }
  return best ? std::make_unique<ByteFilter>(points.vectors, std::move(*best), job) : nullptr;
}

}  // namespace nearwalk
