#include "core/reduce/perceptron.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/space/linear_algebra.h"

namespace nearwalk {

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

/// The points of a batch on the sphere, a column each, and the loss's gradient by each.
class BatchOnSphere {
 public:
  BatchOnSphere(Matrix& outputs, Matrix& gradient)
      : points_(outputs.data(), static_cast<Eigen::Index>(outputs.dim()), static_cast<Eigen::Index>(outputs.size())),
        gradient_(gradient.data(), points_.rows(), points_.cols()) {
    for (std::size_t row = 0; row < outputs.size(); ++row) lengths_.push_back(normalise_output(outputs[row]));
  }

  /// Never quite 0, so that copies of a point have a finite loss and gradient.
  [[nodiscard]] float distance(Eigen::Index a, Eigen::Index b) const {
    return std::sqrt((points_.col(a) - points_.col(b)).squaredNorm() + 1e-8F);
  }

  /// Adds the gradient of `weight` times the distance of a and b.
  void pull(Eigen::Index a, Eigen::Index b, float weight) {
    const float slope = weight / distance(a, b);
    gradient_.col(a) += slope * (points_.col(a) - points_.col(b));
    gradient_.col(b) -= slope * (points_.col(a) - points_.col(b));
  }

  [[nodiscard]] Eigen::Index nearest_other(Eigen::Index a, Eigen::Index among) const {
    std::pair<float, Eigen::Index> best{std::numeric_limits<float>::infinity(), a};
    for (Eigen::Index b = 0; b < among; ++b) {
      if (b != a) best = std::min(best, {distance(a, b), b});
    }
    return best.second;
  }

  /// Carries the gradient back through the scaling to length 1, which forgets its radial part.
  void leave_sphere() {
    for (Eigen::Index i = 0; i < points_.cols(); ++i) {
      gradient_.col(i) -= gradient_.col(i).dot(points_.col(i)) * points_.col(i);
      gradient_.col(i) /= std::max(lengths_[i], 1e-6F);
    }
  }

 private:
  Eigen::Map<Eigen::MatrixXf> points_;
  Eigen::Map<Eigen::MatrixXf> gradient_;
  std::vector<float> lengths_;
};

}  // namespace

SpreadingLoss spreading_loss(const Perceptron& layers, Matrix batch, const Job& job) {
  const auto anchors = static_cast<Eigen::Index>(batch.size() / 3);
  const float share = 1 / static_cast<float>(anchors);
  std::vector<Matrix> activations = forward(layers, std::move(batch), job);
  Matrix gradient = zero_matrix(activations.back().size(), activations.back().dim());
  BatchOnSphere sphere(activations.back(), gradient);

  double loss = 0;
  for (Eigen::Index anchor = 0; anchor < anchors; ++anchor) {
    const Eigen::Index positive = anchors + anchor;
    const Eigen::Index negative = 2 * anchors + anchor;
    if (const float excess = sphere.distance(anchor, positive) - sphere.distance(anchor, negative); excess > 0) {
      loss += share * excess;
      sphere.pull(anchor, positive, share);
      sphere.pull(anchor, negative, -share);
    }
    const Eigen::Index crowding = sphere.nearest_other(anchor, anchors);
    const float room = sphere.distance(anchor, crowding);
    loss -= spreading_weight * share * std::log(room);
    sphere.pull(anchor, crowding, -spreading_weight * share / room);
  }
  sphere.leave_sphere();
  return {loss, backward(layers, activations, std::move(gradient), job)};
}

}  // namespace nearwalk
