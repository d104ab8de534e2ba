#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/runtime/job.h"
#include "core/space/filter_kernels.h"

namespace nearwalk {
namespace {

constexpr std::size_t product_tile_points = 96;
constexpr double longest_square = 1e36;  // Beyond it an inner product may overflow.
constexpr float no_floor = -std::numeric_limits<float>::infinity();

/// A key is small where the score ⟨p, q⟩ + bias(p) is great, so a bound on the key is a floor under the score.
class ProductFilter final : public CandidateFilter {
 public:
  ProductFilter(const Dataset& points, const Job& job)
      : points_(points),
        origin_(points.dim()),
        margin_((3.0 * static_cast<double>(points.dim()) + 16) * 0x1p-23),
        biases_(points.size()) {
    const double weight = (points.metric == Metric::inner_product ? margin_ : margin_ - 1) / 2;
    parallel_for(points.size(), 8192, job, [&](std::size_t begin, std::size_t end, std::size_t) {
      for (std::size_t i = begin; i < end; ++i)
        biases_[i] = static_cast<float>(weight * square_of(points.vectors.peek(i)));
    });
    overflows_ = std::ranges::any_of(biases_, [&](float bias) { return !(bias / weight < longest_square); });
  }

  [[nodiscard]] std::size_t tile_points() const override { return product_tile_points; }
  [[nodiscard]] std::unique_ptr<Queries> load(std::span<const Point> queries) const override {
    return std::make_unique<Panels>(*this, queries);
  }

 private:
  class Panels final : public Queries {
   public:
    Panels(const ProductFilter& filter, std::span<const Point> queries)
        : filter_(filter),
          dim_(filter.points_.dim()),
          width_(product_panel_width()),
          floors_((queries.size() + width_ - 1) / width_ * width_, -no_floor),
          panels_(floors_.size() * dim_),
          decoded_(filter.points_.vectors.plain() ? 0 : product_tile_points * dim_),
          overflows_(filter.overflows_) {
      for (std::size_t q = 0; q < queries.size(); ++q) {
        float* lane = &panels_[(q - q % width_) * dim_ + q % width_];
        for (std::size_t j = 0; j < dim_; ++j) lane[j * width_] = queries[q][j];
        squares_.push_back(filter.square_of(queries[q]));
        overflows_ = overflows_ || !(squares_.back() < longest_square);
        floors_[q] = no_floor;
      }
    }

    void set_bound(std::size_t query, float key) override {
      if (!(std::abs(key) < longest_square)) return;
      const double square = squares_[query];
      const double floor = filter_.points_.metric == Metric::inner_product
                               ? 1.0 - key - filter_.margin_ * (square / 2 + 1)
                               : (square * (1 - filter_.margin_) - key) / 2 - 1e-35;
      floors_[query] = std::nextafter(static_cast<float>(floor), no_floor);
    }

    FilterHit* candidates(std::size_t tile, FilterHit* hits) override {
      const std::size_t first = tile * product_tile_points;
      const std::size_t count = std::min(product_tile_points, filter_.points_.size() - first);
      if (overflows_) return all_pairs(count, hits);
      std::array<const float*, product_tile_points> rows{};
      for (std::size_t i = 0; i < count; ++i) {
        rows[i] = filter_.points_.vectors.read(first + i, decoded_.empty() ? nullptr : &decoded_[i * dim_]).data();
      }
      for (std::size_t q = 0; q < squares_.size(); q += width_) {
        hits = filter_products({rows.data(), &filter_.biases_[first], count, dim_, &panels_[q * dim_], &floors_[q], q},
                               hits);
      }
      return hits;
    }

   private:
    FilterHit* all_pairs(std::size_t points, FilterHit* hits) const {
      for (std::size_t pair = 0; pair < points * squares_.size(); ++pair) {
        *hits++ = {static_cast<std::uint16_t>(pair % points), static_cast<std::uint16_t>(pair / points)};
      }
      return hits;
    }

    const ProductFilter& filter_;
    std::size_t dim_;
    std::size_t width_;
    std::vector<float> floors_;  ///< Lanes without a query have one that nothing reaches.
    std::vector<float> panels_;
    std::vector<double> squares_;
    BulkVector<float> decoded_;
    bool overflows_;
  };

  [[nodiscard]] double square_of(Point point) const { return key_between(Metric::l2, point, origin_); }

  const Dataset& points_;
  std::vector<float> origin_;
  double margin_;  ///< Bounds the rounding of a score and a key, as a share of the two squared lengths.
  BulkVector<float> biases_;
  bool overflows_ = false;
};

}  // namespace

std::unique_ptr<CandidateFilter> product_filter(const Dataset& points, const Job& job) {
  return std::make_unique<ProductFilter>(points, job);
}

}  // namespace nearwalk
