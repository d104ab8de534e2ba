#include "core/reduce/perceptron.h"

#include <algorithm>
#include <cmath>

#include "core/reduce/product.h"

namespace nearwalk {

std::vector<Vectors> forward(const Perceptron& layers, Vectors input, const Job& job) {
  std::vector<Vectors> activations;
  activations.push_back(std::move(input));
  for (const MapLayer& layer : layers) {
    Vectors output(activations.back().size(), layer.bias.size());
    for (std::size_t row = 0; row < output.size(); ++row) std::ranges::copy(layer.bias, output[row].begin());
    add_product(matrix_of(activations.back()), matrix_of(layer.weights).transposed(), output.data(), job);
    if (&layer != &layers.back()) {
      for (float& value : std::span(output.data(), output.size() * output.dim())) value = std::max(value, 0.0F);
    }
    activations.push_back(std::move(output));
  }
  return activations;
}

Perceptron backward(const Perceptron& layers, const std::vector<Vectors>& activations, Vectors gradient,
                    const Job& job) {
  Perceptron slopes(layers.size());
  for (std::size_t at = layers.size(); at-- > 0;) {
    const Vectors& input = activations[at];
    slopes[at].weights = product(matrix_of(gradient).transposed(), matrix_of(input), job);
    slopes[at].bias.assign(gradient.dim(), 0);
    for (std::size_t row = 0; row < gradient.size(); ++row) {
      std::ranges::transform(slopes[at].bias, gradient[row], slopes[at].bias.begin(), std::plus());
    }
    if (at == 0) break;
    gradient = product(matrix_of(gradient), matrix_of(layers[at].weights), job);
    for (std::size_t i = 0; i < input.size() * input.dim(); ++i) {
      gradient.data()[i] *= static_cast<float>(input.data()[i] > 0);
    }
  }
  return slopes;
}

float normalise_output(std::span<float> output) {
  double squares = 0;
  for (const float value : output) squares += double{value} * value;
  const auto length = static_cast<float>(std::sqrt(squares));
  if (length > 0) {
    for (float& value : output) value /= length;
  } else {
    output.front() = 1;
  }
  return length;
}

}  // namespace nearwalk
