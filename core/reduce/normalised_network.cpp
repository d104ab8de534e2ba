#include "core/reduce/normalised_network.h"

#include <algorithm>
#include <cmath>

#include "core/space/linear_algebra.h"

namespace nearwalk {
namespace {

using FourUnits = float __attribute__((vector_size(16), aligned(4), may_alias));

FourUnits* fours(std::span<float> values) { return reinterpret_cast<FourUnits*>(values.data()); }
const FourUnits* const_fours(Point values) { return reinterpret_cast<const FourUnits*>(values.data()); }

void move_with_momentum(std::span<float> values, std::span<float> velocity, Point slopes, float rate) {
  // The tiny term keeps the velocity of a dead unit from decaying into subnormal numbers, which are slow.
  const std::size_t whole = values.size() / 4;
  for (std::size_t j = 0; j < whole; ++j) {
    FourUnits& speed = fours(velocity)[j];
    speed = 0.9F * speed + const_fours(slopes)[j] + 1e-30F;
    fours(values)[j] -= rate * speed;
  }
  for (std::size_t j = 4 * whole; j < values.size(); ++j) {
    velocity[j] = 0.9F * velocity[j] + slopes[j] + 1e-30F;
    values[j] -= rate * velocity[j];
  }
}

}  // namespace

NormalisedNetwork::Moments NormalisedNetwork::standardise(Matrix& units) {
  const std::size_t rows = units.size();
  const std::size_t width = units.dim() / 4;
  Moments moments{std::vector<float>(units.dim()), std::vector<float>(units.dim())};
  FourUnits* mean = fours(moments.mean);
  FourUnits* spread = fours(moments.inverse_deviation);
  const auto each = [&](const auto& visit) {
    for (std::size_t row = 0; row < rows; ++row) {
      FourUnits* unit = fours(units[row]);
      for (std::size_t j = 0; j < width; ++j) visit(unit, j);
    }
  };
  each([=](FourUnits* unit, std::size_t j) { mean[j] += unit[j]; });
  for (float& sum : moments.mean) sum /= static_cast<float>(rows);
  each([=](FourUnits* unit, std::size_t j) {
    unit[j] -= mean[j];
    spread[j] += unit[j] * unit[j];
  });
  for (float& sum : moments.inverse_deviation) sum = 1 / std::sqrt(sum / static_cast<float>(rows) + 1e-5F);
  each([=](FourUnits* unit, std::size_t j) { unit[j] *= spread[j]; });
  return moments;
}

NormalisedNetwork::NormalisedNetwork(Perceptron start, const Matrix& sample, const Job& job) {
  const std::vector<Matrix> activations = nearwalk::forward(start, sample, job);
  for (std::size_t at = 0; at < start.size(); ++at) {
    MapLayer& layer = start[at];
    velocity_.layers.push_back(zero_layer(layer.weights.size(), layer.weights.dim()));
    if (at + 1 == start.size()) break;
    Matrix units = product(matrix_of(activations[at]), matrix_of(layer.weights).transposed(), job);
    const Moments moments = standardise(units);
    velocity_.gains.emplace_back(units.dim());
    std::vector<float>& gains = parameters.gains.emplace_back();
    for (std::size_t unit = 0; unit < units.dim(); ++unit) {
      gains.push_back(1 / moments.inverse_deviation[unit]);
      layer.bias[unit] += moments.mean[unit];
    }
  }
  parameters.layers = std::move(start);
}

Matrix NormalisedNetwork::forward(Matrix batch, const Job& job) {
  inputs_.clear();
  standardised_.clear();
  moments_.clear();
  for (std::size_t at = 0; at < parameters.gains.size(); ++at) {
    const MapLayer& layer = parameters.layers[at];
    const Matrix& input = inputs_.emplace_back(std::move(batch));
    Matrix& units = standardised_.emplace_back(product(matrix_of(input), matrix_of(layer.weights).transposed(), job));
    moments_.push_back(standardise(units));
    batch = Matrix(units.size(), units.dim());
    const FourUnits* gain = const_fours(parameters.gains[at]);
    const FourUnits* bias = const_fours(layer.bias);
    for (std::size_t row = 0, width = units.dim() / 4; row < units.size(); ++row) {
      const FourUnits* unit = fours(units[row]);
      FourUnits* output = fours(batch[row]);
      for (std::size_t j = 0; j < width; ++j) {
        const FourUnits value = gain[j] * unit[j] + bias[j];
        output[j] = value > 0 ? value : FourUnits{};
      }
    }
  }
  const MapLayer& last = parameters.layers.back();
  Matrix outputs(batch.size(), last.bias.size());
  for (std::size_t row = 0; row < outputs.size(); ++row) std::ranges::copy(last.bias, outputs[row].begin());
  add_product(matrix_of(inputs_.emplace_back(std::move(batch))), matrix_of(last.weights).transposed(), outputs.data(),
              job);
  return outputs;
}

NormalisedNetwork::Parameters NormalisedNetwork::backward(Matrix gradient, const Job& job) const {
  const std::size_t rows = gradient.size();
  Parameters slopes{Perceptron(inputs_.size()), std::vector<std::vector<float>>(moments_.size())};
  std::vector<float>& last_bias = slopes.layers.back().bias;
  last_bias.resize(gradient.dim());
  for (std::size_t row = 0; row < rows; ++row)
    std::ranges::transform(last_bias, gradient[row], last_bias.begin(), std::plus());

  for (std::size_t at = inputs_.size() - 1;; --at) {
    slopes.layers[at].weights = product(matrix_of(gradient).transposed(), matrix_of(inputs_[at]), job);
    if (at == 0) return slopes;
    gradient = product(matrix_of(gradient), matrix_of(parameters.layers[at].weights), job);

    const std::size_t width = gradient.dim() / 4;
    FourUnits* by_bias = fours(slopes.layers[at - 1].bias = std::vector<float>(gradient.dim()));
    FourUnits* by_gain = fours(slopes.gains[at - 1] = std::vector<float>(gradient.dim()));
    for (std::size_t row = 0; row < rows; ++row) {
      FourUnits* slope = fours(gradient[row]);
      const FourUnits* output = const_fours(inputs_[at][row]);
      const FourUnits* unit = const_fours(standardised_[at - 1][row]);
      for (std::size_t j = 0; j < width; ++j) {
        slope[j] = output[j] > 0 ? slope[j] : FourUnits{};
        by_bias[j] += slope[j];
        by_gain[j] += slope[j] * unit[j];
      }
    }
    // What would only move a unit's mean or variance over the batch has no effect.
    const FourUnits* gain = const_fours(parameters.gains[at - 1]);
    const FourUnits* scale = const_fours(moments_[at - 1].inverse_deviation);
    const float share = 1 / static_cast<float>(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      FourUnits* slope = fours(gradient[row]);
      const FourUnits* unit = const_fours(standardised_[at - 1][row]);
      for (std::size_t j = 0; j < width; ++j)
        slope[j] = gain[j] * scale[j] * (slope[j] - share * (by_bias[j] + unit[j] * by_gain[j]));
    }
  }
}

void NormalisedNetwork::descend(const Parameters& slopes, float rate) {
  for (std::size_t at = 0; at < slopes.layers.size(); ++at) {
    MapLayer& layer = parameters.layers[at];
    const std::span<float> weights = layer.weights.values();
    move_with_momentum(weights, velocity_.layers[at].weights.values(),
                       {slopes.layers[at].weights.data(), weights.size()}, rate);
    move_with_momentum(layer.bias, velocity_.layers[at].bias, slopes.layers[at].bias, rate);
    if (at < slopes.gains.size()) move_with_momentum(parameters.gains[at], velocity_.gains[at], slopes.gains[at], rate);
  }
}

Perceptron NormalisedNetwork::folded(const Matrix& sample, const Job& job) {
  [[maybe_unused]] const Matrix outputs = forward(sample, job);
  Perceptron plain = parameters.layers;
  for (std::size_t at = 0; at < moments_.size(); ++at) {
    for (std::size_t unit = 0; unit < plain[at].bias.size(); ++unit) {
      const float factor = parameters.gains[at][unit] * moments_[at].inverse_deviation[unit];
      for (float& weight : plain[at].weights[unit]) weight *= factor;
      plain[at].bias[unit] -= factor * moments_[at].mean[unit];
    }
  }
  return plain;
}

}  // namespace nearwalk
