#include "core/reduce/codes.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/reduce/reduction.h"
#include "core/runtime/job.h"
#include "core/runtime/memory.h"
#include "core/space/linear_algebra.h"

namespace nearwalk {
namespace {

float quantile_of(std::vector<float>& values, double share) {
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

std::vector<float> middle_of(const Dataset& points) {
  const Rows sample = sample_rows(points, 2048, 0);
  std::vector<float> middle(points.dim());
  std::vector<float> column(sample.size());
  for (std::size_t j = 0; j < middle.size(); ++j) {
    std::ranges::transform(sample, column.begin(), [j](Point row) { return row[j]; });
    middle[j] = quantile_of(column, 0.01) / 2 + quantile_of(column, 0.99) / 2;
  }
  return middle;
}

class CodedQuery final : public DistanceComputer {
 public:
  CodedQuery(const CodeGrid& grid, const Dataset& codes)
      : grid_(grid),
        metric_(codes.metric),
        rows_{reinterpret_cast<const std::int8_t*>(codes.vectors.stored(0).data()), codes.vectors.layout().stride},
        centred_(codes.dim()),
        code_(1, codes.dim()) {}

  // The query has a step of its own, so one that lies outside the grid is not clipped.
  void set_query(Point query) override {
    subtract(query, grid_.centre, centred_.data());
    const float step = kernels_.encode(centred_, code_[0]);
    if (metric_ == Metric::inner_product) {
      own_part_ = 1;
      product_weight_ = -step * grid_.step;
      return;
    }
    const NodeId itself = 0;
    kernels_.dots(code_[0], code_.matrix(), {&itself, 1}, products_.data());
    own_part_ = step * step * static_cast<float>(products_[0]);
    product_weight_ = -2 * step * grid_.step;
  }

  void set_query_to_row(const Vectors& /*rows*/, NodeId node) override {
    const bool by_product = metric_ == Metric::inner_product;
    std::copy_n(rows_.bytes + node * rows_.stride, centred_.size(), code_[0]);
    own_part_ = by_product ? 1 : rows_.tail(node);
    product_weight_ = (by_product ? -1.0F : -2.0F) * grid_.step * grid_.step;
  }

  void measure(std::span<const NodeId> nodes, float* keys) override { measure_expecting(nodes, keys, {}); }

  void measure_expecting(std::span<const NodeId> nodes, float* keys, std::span<const NodeId> later) override {
    const ByteMatrix rows = rows_;
    fetch_and_multiply(kernels_.dots, code_[0], rows, nodes, later, products_);
    const float own_part = own_part_;
    const float weight = product_weight_;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      keys[i] = own_part + rows.tail(nodes[i]) + weight * static_cast<float>(products_[i]);
    }
  }

 private:
  const CodeGrid& grid_;
  Metric metric_;
  ByteMatrix rows_;
  CodeKernels kernels_ = code_kernels();
  std::vector<float> centred_;
  CodeRows code_;
  float own_part_ = 0;
  float product_weight_ = 0;
  std::vector<std::int32_t> products_ = std::vector<std::int32_t>(4);
};

}  // namespace

CodeGrid CodeGrid::fitting(const Dataset& points) {
  // Under the inner product the origin matters, and the outliers are the answers.
  const bool by_product = points.metric == Metric::inner_product;
  CodeGrid grid;
  grid.centre = by_product ? std::vector<float>(points.dim()) : middle_of(points);
  std::vector<float> extents(points.size());
  for (std::size_t node = 0; node < points.size(); ++node) {
    const Point point = points.vectors.peek(node);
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

void CodeGrid::decode(const std::byte* code, std::span<float> row) const {
  for (std::size_t j = 0; j < row.size(); ++j)
    row[j] = centre[j] + step * static_cast<float>(static_cast<std::int8_t>(code[j]));
}

std::unique_ptr<DistanceComputer> CodeGrid::computer(const Dataset& codes) const {
  return std::make_unique<CodedQuery>(*this, codes);
}

void require_room_for_codes(const Dataset& points, std::size_t stride) {
  constexpr std::size_t most_coordinates = 1 << 17;  // More could overflow the kernels' sums of 32 bits.
  if (points.dim() > most_coordinates) {
    throw InputError("--quantize takes at most {} coordinates, not {}. Add --reduce pca.", most_coordinates,
                     points.dim());
  }
  require_memory(static_cast<double>(points.size()) * static_cast<double>(stride),
                 fmt::format("--quantize for {} points", points.size()));
}

Dataset encode_points(const Dataset& points, const Job& job) {
  require_room_for_codes(points, CodeRows::stride_for(points.dim()));
  const CodeGrid grid = CodeGrid::fitting(points);
  CodeRows rows(points.size(), points.dim());
  std::atomic<std::size_t> done = 0;
  parallel_for(points.size(), 4096, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    for (std::size_t node = begin; node < end; ++node) {
      grid.encode(points.vectors.peek(node), rows[node]);
      if (points.metric == Metric::inner_product) continue;
      std::int32_t squares = 0;
      for (const std::int8_t steps : std::span(rows[node], points.dim())) squares += steps * steps;
      rows.set_tail(node, grid.step * grid.step * static_cast<float>(squares));
    }
    job.progress("Rounding the points to codes", done += end - begin, points.size());
  });
  return codes_on(grid, std::move(rows).release(), points.metric);
}

Dataset codes_on(CodeGrid grid, BulkVector<std::int8_t> rows, Metric metric) {
  const std::size_t dim = grid.centre.size();
  const RowLayout layout{dim, int8, CodeRows::stride_for(dim), std::make_shared<CodeGrid>(std::move(grid))};
  const std::size_t count = rows.size() / layout.stride;
  return {{SharedBytes::owning(std::move(rows)), count, layout}, metric};
}

std::vector<CodeRows> encode_layers(const Reduction& reduction) {
  const CodeKernels kernels = code_kernels();
  std::vector<CodeRows> coded;
  for (const MapLayer& layer : reduction.layers) {
    CodeRows& rows = coded.emplace_back(layer.weights.size(), layer.weights.dim());
    for (std::size_t row = 0; row < layer.weights.size(); ++row) {
      rows.set_tail(row, kernels.encode(layer.weights[row], rows[row]));
    }
  }
  return coded;
}

CodedMap::CodedMap(const Reduction& reduction, const std::vector<CodeRows>& layers)
    : reduction_(reduction), layers_(layers) {
  std::size_t widest = reduction.centre.size();
  for (const MapLayer& layer : reduction.layers) {
    inputs_.emplace_back(1, layer.weights.dim());
    widest = std::max(widest, layer.bias.size());
  }
  every_row_.resize(widest);
  std::iota(every_row_.begin(), every_row_.end(), 0);
  products_.resize(widest + 3);
  values_.resize(widest);
}

Point CodedMap::operator()(Point query) {
  std::span<float> values(values_.data(), query.size());
  subtract(query, reduction_.centre, values.data());
  for (std::size_t at = 0; at < layers_.size(); ++at) {
    const std::vector<float>& bias = reduction_.layers[at].bias;
    const float step = kernels_.encode(values, inputs_[at][0]);
    kernels_.dots(inputs_[at][0], layers_[at].matrix(), std::span(every_row_).first(bias.size()), products_.data());
    const float floor = at + 1 < layers_.size() ? 0 : std::numeric_limits<float>::lowest();
    values = {values_.data(), bias.size()};
    for (std::size_t row = 0; row < bias.size(); ++row) {
      values[row] = std::max(floor, bias[row] + step * layers_[at].tail(row) * static_cast<float>(products_[row]));
    }
  }
  if (reduction_.metric == Metric::angular) normalise_output(values);
  return values;
}

}  // namespace nearwalk
