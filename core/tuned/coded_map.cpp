#include "core/tuned/coded_map.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/reduce/product.h"

namespace nearwalk {

std::vector<CodeRows> encode_layers(const Reduction& reduction) {
  const CodeKernels kernels = available_kernels().front();
  std::vector<CodeRows> coded;
  for (const MapLayer& layer : reduction.layers) {
    CodeRows& rows = coded.emplace_back(layer.weights.size(), layer.weights.dim());
    for (std::size_t row = 0; row < layer.weights.size(); ++row) {
      rows.set_tail(row, kernels.encode(layer.weights[row], rows[row]));
    }
  }
  return coded;
}

CodedMap::CodedMap(const Reduction& reduction, const std::vector<CodeRows>& layers, const CodeKernels& kernels)
    : reduction_(reduction), layers_(layers), kernels_(kernels) {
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
