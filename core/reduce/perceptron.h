#pragma once

#include <cstdint>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

struct MapLayer {
  Matrix weights;  ///< A row for each output.
  std::vector<float> bias;
};

/// Affine layers with max(0, x) between them. PCA is the case of one layer.
using Perceptron = std::vector<MapLayer>;

[[nodiscard]] MapLayer zero_layer(std::size_t outputs, std::size_t inputs);

/// A network of three layers that begins as the projection on `axes`, since max(0, x) − max(0, −x) = x.
[[nodiscard]] Perceptron pca_like_start(const Matrix& axes, std::size_t hidden, std::size_t outputs, std::int64_t seed);

/// The input rows, then what each layer makes of them.
[[nodiscard]] std::vector<Matrix> forward(const Perceptron& layers, Matrix input, const Job& job);

/// The gradient of a loss by every weight and bias, from its gradient by the last of forward()'s results.
[[nodiscard]] Perceptron backward(const Perceptron& layers, const std::vector<Matrix>& activations, Matrix gradient,
                                  const Job& job);

/// Scales to length 1 and gives the length that it had. The origin, which has no direction, goes to the first axis.
float normalise_output(std::span<float> output);

struct SpreadingLoss {
  double value = 0;
  Matrix gradient;  ///< By the outputs.
};

/// The loss of Sablayrolles et al., "Spreading vectors for similarity search" (2019), on outputs scaled to length 1:
/// the mean over anchors a of max(0, |a − positive| − |a − negative|) − λ log |a − the nearest other anchor|.
/// The rows are two or more anchors, then a positive for each, then a negative for each.
[[nodiscard]] SpreadingLoss spreading_loss(Matrix outputs, float lambda);

}  // namespace nearwalk
