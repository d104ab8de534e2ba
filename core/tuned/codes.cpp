#include "core/tuned/codes.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/reduce/product.h"
#include "core/reduce/reduction.h"
#include "core/runtime/parallel.h"
#include "core/runtime/prefetch.h"

namespace nearwalk {
namespace {

float quantile_of(std::vector<float>& values, double share) {
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

std::vector<float> middle_of(const Dataset& points) {
  const std::vector<Point> sample = sample_rows(points, 2048, 0);
  std::vector<float> middle(points.dim());
  std::vector<float> column(sample.size());
  for (std::size_t j = 0; j < middle.size(); ++j) {
    std::ranges::transform(sample, column.begin(), [j](Point row) { return row[j]; });
    middle[j] = quantile_of(column, 0.01) / 2 + quantile_of(column, 0.99) / 2;
  }
  return middle;
}

}  // namespace

CodeGrid CodeGrid::fitting(const Dataset& points) {
  // Under the inner product the origin matters, and the outliers are the answers.
  const bool by_product = points.metric == Metric::inner_product;
  CodeGrid grid{by_product ? std::vector<float>(points.dim()) : middle_of(points)};
  std::vector<float> extents(points.size());
  for (std::size_t node = 0; node < points.size(); ++node) {
    const Point point = points[node];
    float extent = 0;
    for (std::size_t j = 0; j < point.size(); ++j) extent = std::max(extent, std::abs(point[j] - grid.centre[j]));
    extents[node] = extent;
  }
  const float widest = std::ranges::max(extents);
  const float usual = 2 * quantile_of(extents, 0.99);
  grid.step = std::max(by_product || usual == 0 ? widest : std::min(widest, usual), 1e-30F) / 127;
  return grid;
}

void CodeGrid::encode(Point point, std::int8_t* code) const {
  for (std::size_t j = 0; j < point.size(); ++j) {
    const float steps = std::clamp((point[j] - centre[j]) / step, -127.0F, 127.0F);
    code[j] = static_cast<std::int8_t>(steps + std::copysign(0.5F, steps));
  }
}

Codes encode_points(const Dataset& points, const Job& job) {
  constexpr std::size_t most_coordinates = 1 << 17;  // More could overflow the kernels' sums of 32 bits.
  if (points.dim() > most_coordinates) {
    throw InputError("--quantize takes at most {} coordinates, not {}. Add --reduce pca.", most_coordinates,
                     points.dim());
  }
  require_memory(static_cast<double>(points.size()) * static_cast<double>(CodeRows::stride_for(points.dim())),
                 fmt::format("--quantize for {} points", points.size()));
  Codes codes{points.metric, CodeGrid::fitting(points), CodeRows(points.size(), points.dim())};
  std::atomic<std::size_t> done = 0;
  parallel_for(points.size(), 4096, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    for (std::size_t node = begin; node < end; ++node) {
      codes.grid.encode(points[node], codes.rows[node]);
      if (points.metric == Metric::inner_product) continue;
      std::int32_t squares = 0;
      for (const std::int8_t steps : std::span(codes.rows[node], points.dim())) squares += steps * steps;
      codes.rows.set_tail(node, codes.grid.step * codes.grid.step * static_cast<float>(squares));
    }
    job.progress("Rounding the points to codes", done += end - begin, points.size());
  });
  return codes;
}

CodedQuery::CodedQuery(const Codes& codes, const CodeKernels& kernels)
    : codes_(codes), kernels_(kernels), centred_(codes.grid.centre.size()), code_(1, centred_.size()), products_(4) {}

// The query has a step of its own, so one that lies outside the grid is not clipped.
void CodedQuery::set(Point query) {
  subtract(query, codes_.grid.centre, centred_.data());
  const float step = kernels_.encode(centred_, code_[0]);
  if (codes_.metric == Metric::inner_product) {
    own_part_ = 1;
    product_weight_ = -step * codes_.grid.step;
    return;
  }
  const NodeId itself = 0;
  kernels_.dots(code_[0], code_.matrix(), {&itself, 1}, products_.data());
  own_part_ = step * step * static_cast<float>(products_[0]);
  product_weight_ = -2 * step * codes_.grid.step;
}

void CodedQuery::measure(std::span<const NodeId> nodes, float* keys) {
  const CodeRows& rows = codes_.rows;
  for (const NodeId node : nodes) prefetch(rows[node], rows.stride());
  if (products_.size() < nodes.size() + 3) products_.resize(nodes.size() + 3);
  kernels_.dots(code_[0], rows.matrix(), nodes, products_.data());
  const float own_part = own_part_;
  const float weight = product_weight_;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    keys[i] = own_part + rows.tail(nodes[i]) + weight * static_cast<float>(products_[i]);
  }
}

}  // namespace nearwalk
