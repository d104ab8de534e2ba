#include "core/reduce/perceptron.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/space/linear_algebra.h"
#include "core/space/random.h"

namespace nearwalk {

MapLayer zero_layer(std::size_t outputs, std::size_t inputs) {
  return {zero_matrix(outputs, inputs), std::vector<float>(outputs)};
}

Perceptron pca_like_start(const Matrix& axes, std::size_t hidden, std::size_t outputs, std::int64_t seed) {
  Perceptron layers{zero_layer(hidden, axes.dim()), zero_layer(hidden, hidden), zero_layer(outputs, hidden)};
  Random random(seed, Purpose::training, 0);
  for (MapLayer& layer : layers) {
    const double noise = 0.03 / std::sqrt(static_cast<double>(layer.weights.dim()));
    for (float& weight : layer.weights.values()) weight = static_cast<float>(noise * random.normal());
  }
  for (std::size_t unit = 0; unit < hidden; ++unit) {
    const std::size_t axis = unit / 2;
    const float sign = unit % 2 == 0 ? 1 : -1;
    for (std::size_t j = 0; j < axes.dim(); ++j) {
      float& weight = layers[0].weights[unit][j];
      weight = axis < axes.size() ? sign * axes[axis][j] : 30 * weight;  // Units to spare are random features.
    }
    layers[1].weights[unit][unit] += 1;
    if (axis < outputs) layers[2].weights[axis][unit] += sign;
  }
  return layers;
}

std::vector<Matrix> forward(const Perceptron& layers, Matrix input, const Job& job) {
  std::vector<Matrix> activations;
  activations.push_back(std::move(input));
  for (const MapLayer& layer : layers) {
    Matrix output(activations.back().size(), layer.bias.size());
    for (std::size_t row = 0; row < output.size(); ++row) std::ranges::copy(layer.bias, output[row].begin());
    add_product(matrix_of(activations.back()), matrix_of(layer.weights).transposed(), output.data(), job);
    if (&layer != &layers.back()) {
      for (float& value : std::span(output.data(), output.size() * output.dim())) value = std::max(value, 0.0F);
    }
    activations.push_back(std::move(output));
  }
  return activations;
}

Perceptron backward(const Perceptron& layers, const std::vector<Matrix>& activations, Matrix gradient, const Job& job) {
  Perceptron slopes(layers.size());
  for (std::size_t at = layers.size(); at-- > 0;) {
    const Matrix& input = activations[at];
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

namespace {

/// The points of a batch on the sphere, and the loss's gradient by each.
class BatchOnSphere {
 public:
  explicit BatchOnSphere(Matrix outputs)
      : points_(std::move(outputs)), gradient_(zero_matrix(points_.size(), points_.dim())), gap_(points_.dim()) {
    for (std::size_t row = 0; row < points_.size(); ++row) lengths_.push_back(normalise_output(points_[row]));
  }

  /// Never quite 0, so that copies of a point have a finite loss and gradient.
  [[nodiscard]] float distance(std::size_t a, std::size_t b) {
    subtract(points_[a], points_[b], gap_.data());
    return std::sqrt(dot_in_fixed_order(gap_, gap_) + 1e-8F);
  }

  /// Adds the gradient of `weight` times the distance of a and b.
  void pull(std::size_t a, std::size_t b, float weight) {
    const float slope = weight / distance(a, b);
    for (std::size_t j = 0; j < gap_.size(); ++j) {
      gradient_[a][j] += slope * gap_[j];
      gradient_[b][j] -= slope * gap_[j];
    }
  }

  [[nodiscard]] std::size_t nearest_other(std::size_t a, std::size_t among) {
    std::pair<float, std::size_t> best{std::numeric_limits<float>::infinity(), a};
    for (std::size_t b = 0; b < among; ++b) {
      if (b != a) best = std::min(best, {distance(a, b), b});
    }
    return best.second;
  }

  /// Carries the gradient back through the scaling to length 1, which forgets its radial part.
  [[nodiscard]] Matrix leave_sphere() && {
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const std::span<float> slopes = gradient_[i];
      const float radial = dot_in_fixed_order(slopes, points_[i]);
      const float length = std::max(lengths_[i], 1e-6F);
      for (std::size_t j = 0; j < slopes.size(); ++j) slopes[j] = (slopes[j] - radial * points_[i][j]) / length;
    }
    return std::move(gradient_);
  }

 private:
  Matrix points_;
  Matrix gradient_;
  std::vector<float> gap_;  ///< a − b of the last distance.
  std::vector<float> lengths_;
};

}  // namespace

SpreadingLoss spreading_loss(Matrix outputs, float lambda) {
  const std::size_t anchors = outputs.size() / 3;
  const float share = 1 / static_cast<float>(anchors);
  BatchOnSphere sphere(std::move(outputs));
  double loss = 0;
  for (std::size_t anchor = 0; anchor < anchors; ++anchor) {
    const std::size_t positive = anchors + anchor;
    const std::size_t negative = 2 * anchors + anchor;
    if (const float excess = sphere.distance(anchor, positive) - sphere.distance(anchor, negative); excess > 0) {
      loss += share * excess;
      sphere.pull(anchor, positive, share);
      sphere.pull(anchor, negative, -share);
    }
    const std::size_t crowding = sphere.nearest_other(anchor, anchors);
    const float room = sphere.distance(anchor, crowding);
    loss -= lambda * share * std::log(room);
    sphere.pull(anchor, crowding, -lambda * share / room);
  }
  return {loss, std::move(sphere).leave_sphere()};
}

}  // namespace nearwalk
