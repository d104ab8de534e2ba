#pragma once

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

/// The input rows, then what each layer makes of them.
[[nodiscard]] std::vector<Matrix> forward(const Perceptron& layers, Matrix input, const Job& job);

/// The gradient of a loss by every weight and bias, from its gradient by the last of forward()'s results.
[[nodiscard]] Perceptron backward(const Perceptron& layers, const std::vector<Matrix>& activations, Matrix gradient,
                                  const Job& job);

/// Scales to length 1 and gives the length that it had. The origin, which has no direction, goes to the first axis.
float normalise_output(std::span<float> output);

/// λ, the weight of the term that spreads the points.
inline constexpr float spreading_weight = 0.05F;

struct SpreadingLoss {
  double value = 0;
  Perceptron gradient;
};

/// The loss of Sablayrolles et al., "Spreading vectors for similarity search" (2019), on outputs scaled to length 1:
/// the mean over anchors a of max(0, |a − positive| − |a − negative|) − λ log |a − the nearest other anchor|.
/// The rows of `batch` are two or more anchors, then a positive for each, then a negative for each.
[[nodiscard]] SpreadingLoss spreading_loss(const Perceptron& layers, Matrix batch, const Job& job);

}  // namespace nearwalk
