#include <algorithm>
#include <array>
#include <limits>

#include "core/runtime/job.h"
#include "core/space/filter_kernels.h"

namespace nearwalk {
namespace {

constexpr std::size_t grid_tile_points = 4 * grid_block_points;

/// Interval i of a coordinate runs from cuts[i] to cuts[i + 1].
using Cuts = std::array<float, grid_intervals + 1>;

/// Quantiles of a sample. Equal shares would leave the outer intervals so wide that they rule out little, so shares
/// shrink towards the ends.
Cuts cuts_of(const Dataset& points, std::size_t coordinate) {
  std::vector<float> sample(std::min<std::size_t>(points.size(), 2048));
  for (std::size_t i = 0; i < sample.size(); ++i)
    sample[i] = points.vectors.peek(i * points.size() / sample.size())[coordinate];
  std::ranges::sort(sample);
  Cuts cuts{};
  for (std::size_t i = 1; i < grid_intervals; ++i) {
    const double even = static_cast<double>(i) / grid_intervals;
    const double share = even * even * (3 - 2 * even);
    cuts[i] = sample[static_cast<std::size_t>(share * static_cast<double>(sample.size()))];
  }
  cuts.back() = std::numeric_limits<float>::infinity();
  cuts.front() = -cuts.back();
  return cuts;
}

std::uint8_t interval_of(const Cuts& cuts, float value) {
  std::int32_t beyond = 0;
  for (std::size_t i = 0; i < grid_intervals; ++i) beyond += value > cuts[i + 1] ? 1 : 0;
  return static_cast<std::uint8_t>(beyond);
}

class GridFilter final : public CandidateFilter {
 public:
  GridFilter(const Dataset& points, const Job& job) : size_(points.size()), dim_(points.dim()) {
    for (std::size_t j = 0; j < dim_; ++j) cuts_.push_back(cuts_of(points, j));
    const std::size_t blocks = (size_ + grid_block_points - 1) / grid_block_points;
    intervals_.resize(blocks * grid_block_points * dim_);
    parallel_for(blocks, 64, job, [&](std::size_t begin, std::size_t end, std::size_t) {
      for (std::size_t block = begin; block < end; ++block) place_block(points, block * grid_block_points);
    });
  }

  [[nodiscard]] std::size_t tile_points() const override { return grid_tile_points; }
  [[nodiscard]] std::unique_ptr<Queries> load(std::span<const Point> queries) const override {
    return std::make_unique<Tables>(*this, queries);
  }

 private:
  /// For each query, the squared gap to every interval, in whole units of which its bound is at most 254.
  class Tables final : public Queries {
   public:
    Tables(const GridFilter& filter, std::span<const Point> queries)
        : filter_(filter),
          queries_(queries),
          scales_(queries.size()),
          most_(queries.size()),
          costs_(queries.size() * filter.dim_ * grid_intervals) {}

    void set_bound(std::size_t query, float key) override {
      const float bound = key * 1.001F + 1e-30F;  // Room for rounding and for underflow.
      if (!(bound < 1e36F)) return;
      if (bound * scales_[query] < 200) rescale(query, 254 / bound);
      most_[query] = static_cast<std::uint8_t>(bound * scales_[query]);
    }

    FilterHit* candidates(std::size_t tile, FilterHit* hits) override {
      const std::size_t first = tile * grid_tile_points;
      const std::size_t count = std::min(grid_tile_points, filter_.size_ - first);
      const std::size_t dim = filter_.dim_;
      for (std::size_t q = 0; q < queries_.size(); ++q) {
        hits = filter_grid({&filter_.intervals_[first * dim], count, dim, &costs_[q * dim * grid_intervals], most_[q],
                            static_cast<std::uint16_t>(q)},
                           hits);
      }
      return hits;
    }

   private:
    void rescale(std::size_t query, float scale) {
      scales_[query] = scale;
      std::uint8_t* cost = &costs_[query * filter_.dim_ * grid_intervals];
      for (std::size_t j = 0; j < filter_.dim_; ++j) {
        const Cuts& cuts = filter_.cuts_[j];
        const float x = queries_[query][j];
        for (std::size_t i = 0; i < grid_intervals; ++i) {
          const float gap = std::max(0.0F, std::max(cuts[i] - x, x - cuts[i + 1]));
          *cost++ = static_cast<std::uint8_t>(std::min(255.0F, gap * gap * scale));
        }
      }
    }

    const GridFilter& filter_;
    std::span<const Point> queries_;
    std::vector<float> scales_;
    std::vector<std::uint8_t> most_;
    std::vector<std::uint8_t> costs_;
  };

  void place_block(const Dataset& points, std::size_t first) {
    for (std::size_t i = 0; i < grid_block_points; ++i) {
      const Point point = points.vectors.peek(std::min(first + i, size_ - 1));
      std::uint8_t* interval = &intervals_[first * dim_ + i];
      for (std::size_t j = 0; j < point.size(); ++j) interval[j * grid_block_points] = interval_of(cuts_[j], point[j]);
    }
  }

  std::size_t size_;
  std::size_t dim_;
  std::vector<Cuts> cuts_;
  BulkVector<std::uint8_t> intervals_;
};

}  // namespace

std::unique_ptr<CandidateFilter> grid_filter(const Dataset& points, const Job& job) {
  return std::make_unique<GridFilter>(points, job);
}

}  // namespace nearwalk
