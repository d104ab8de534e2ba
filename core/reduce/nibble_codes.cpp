#include "core/reduce/nibble_codes.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "core/space/linear_algebra.h"

namespace nearwalk {
namespace {

constexpr float middle_nibble = 7.5F;

class NibbleQuery final : public DistanceComputer {
 public:
  NibbleQuery(const NibbleGrid& grid, const Dataset& codes)
      : grid_(grid),
        metric_(codes.metric),
        rows_{reinterpret_cast<const std::int8_t*>(codes.vectors.stored(0).data()), codes.vectors.layout().stride},
        centred_(codes.dim()),
        rounded_(codes.dim()),
        halves_(2 * rows_.stride) {}

  void set_query(Point query) override {
    subtract(query, grid_.centre, centred_.data());
    const float step = kernels_.encode(centred_, rounded_.data());
    const std::size_t low = (rounded_.size() + 1) / 2;
    std::copy_n(rounded_.data(), low, halves_.data());
    std::copy_n(rounded_.data() + low, rounded_.size() - low, halves_.data() + rows_.stride);
    excess_ = middle_nibble * static_cast<float>(std::accumulate(rounded_.begin(), rounded_.end(), 0));
    const auto squares = static_cast<float>(std::inner_product(rounded_.begin(), rounded_.end(), rounded_.begin(), 0));
    own_part_ = metric_ == Metric::inner_product ? 1 : step * step * squares;
    product_weight_ = metric_ == Metric::inner_product ? -step : -2 * step;
  }

  void measure(std::span<const NodeId> nodes, float* keys) override { measure_expecting(nodes, keys, {}); }

  void measure_expecting(std::span<const NodeId> nodes, float* keys, std::span<const NodeId> later) override {
    const ByteMatrix rows = rows_;
    fetch_and_multiply(kernels_.nibble_dots, halves_.data(), rows, nodes, later, products_);
    const float own_part = own_part_;
    const float weight = product_weight_;
    const float excess = excess_;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      keys[i] = own_part + rows.tail(nodes[i]) +
                weight * rows.tail(nodes[i], 1) * (static_cast<float>(products_[i]) - excess);
    }
  }

 private:
  const NibbleGrid& grid_;
  Metric metric_;
  ByteMatrix rows_;
  CodeKernels kernels_ = code_kernels();
  std::vector<float> centred_;
  std::vector<std::int8_t> rounded_;
  std::vector<std::int8_t> halves_;
  float excess_ = 0;  ///< What the middle of the grid adds to every product.
  float own_part_ = 0;
  float product_weight_ = 0;
  std::vector<std::int32_t> products_;
};

int nibble_of(float value, float step) { return static_cast<int>(std::clamp(value / step + 8, 0.0F, 15.0F)); }

/// How a vector comes out at one step: its product with its code, and the code's with itself.
struct NibbleFit {
  float step = 1;
  double product = 0;
  double squares = 1;
};

/// Clipping the largest coordinates leaves a finer step for the others, so several are tried for the least angle.
NibbleFit best_nibble_fit(Point centred) {
  float largest = 1e-30F;
  for (const float value : centred) largest = std::max(largest, std::abs(value));
  NibbleFit best;
  for (const float share : {1.0F, 0.88F, 0.76F, 0.64F}) {
    NibbleFit fit{share * largest / middle_nibble, 0, 0};
    for (const float value : centred) {
      const double level = nibble_of(value, fit.step) - double{middle_nibble};
      fit.product += value * level;
      fit.squares += level * level;
    }
    if (fit.product * fit.product * best.squares > best.product * best.product * fit.squares) best = fit;
  }
  return best;
}

void write_nibbles(Point centred, Metric metric, std::span<std::int8_t> row) {
  const NibbleFit fit = best_nibble_fit(centred);
  const std::size_t low = (centred.size() + 1) / 2;
  for (std::size_t j = 0; j < low; ++j) {
    const int high = low + j < centred.size() ? nibble_of(centred[low + j], fit.step) : 0;
    row[j] = static_cast<std::int8_t>(nibble_of(centred[j], fit.step) | high << 4);
  }
  // At this scale the error is at right angles to the point, and so matters least to a query near it.
  double squares = 0;
  for (const float value : centred) squares += double{value} * value;
  const double scale = fit.product > 0 ? squares / fit.product : 0;
  const float tails[] = {static_cast<float>(scale),
                         metric == Metric::inner_product ? 0 : static_cast<float>(scale * scale * fit.squares)};
  std::memcpy(row.last(sizeof tails).data(), tails, sizeof tails);
}

std::vector<float> mean_of_sample(const Dataset& points) {
  const Rows sample = sample_rows(points, 2048, 0);
  std::vector<float> mean(points.dim());
  for (const Point row : sample) {
    for (std::size_t j = 0; j < mean.size(); ++j) mean[j] += row[j] / static_cast<float>(sample.size());
  }
  return mean;
}

}  // namespace

void NibbleGrid::decode(const std::byte* code, std::span<float> row) const {
  const float scale = ByteMatrix{reinterpret_cast<const std::int8_t*>(code), stride_for(row.size())}.tail(0, 1);
  const std::size_t low = (row.size() + 1) / 2;
  for (std::size_t j = 0; j < row.size(); ++j) {
    const int nibble = std::to_integer<int>(j < low ? code[j] : code[j - low] >> 4) & 15;
    row[j] = centre[j] + scale * (static_cast<float>(nibble) - middle_nibble);
  }
}

std::unique_ptr<DistanceComputer> NibbleGrid::computer(const Dataset& codes) const {
  return std::make_unique<NibbleQuery>(*this, codes);
}

Dataset encode_nibbles(const Dataset& points, const Job& job) {
  const std::size_t stride = NibbleGrid::stride_for(points.dim());
  require_room_for_codes(points, stride);
  NibbleGrid grid;
  // Under the inner product the origin matters.
  grid.centre = points.metric == Metric::inner_product ? std::vector<float>(points.dim()) : mean_of_sample(points);
  BulkVector<std::int8_t> rows(points.size() * stride, 0);
  std::atomic<std::size_t> done = 0;
  parallel_for(points.size(), 4096, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::vector<float> centred(points.dim());
    for (std::size_t node = begin; node < end; ++node) {
      subtract(points.vectors.peek(node), grid.centre, centred.data());
      write_nibbles(centred, points.metric, std::span(rows).subspan(node * stride, stride));
    }
    job.progress("Rounding the points to codes", done += end - begin, points.size());
  });
  return nibbles_on(std::move(grid), std::move(rows), points.metric);
}

Dataset nibbles_on(NibbleGrid grid, BulkVector<std::int8_t> rows, Metric metric) {
  const std::size_t dim = grid.centre.size();
  const RowLayout layout{dim, int8, NibbleGrid::stride_for(dim), std::make_shared<NibbleGrid>(std::move(grid))};
  const std::size_t count = rows.size() / layout.stride;
  return {{SharedBytes::owning(std::move(rows)), count, layout}, metric};
}

}  // namespace nearwalk
