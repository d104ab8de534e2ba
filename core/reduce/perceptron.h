#pragma once

#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

struct MapLayer {
  Vectors weights;  ///< A row for each output.
  std::vector<float> bias;
};

/// Affine layers with max(0, x) between them. PCA is the case of one layer.
using Perceptron = std::vector<MapLayer>;

/// The input rows, then what each layer makes of them.
[[nodiscard]] std::vector<Vectors> forward(const Perceptron& layers, Vectors input, const Job& job);

/// The gradient of a loss by every weight and bias, from its gradient by the last of forward()'s results.
[[nodiscard]] Perceptron backward(const Perceptron& layers, const std::vector<Vectors>& activations, Vectors gradient,
                                  const Job& job);

/// Scales to length 1 and gives the length that it had. The origin, which has no direction, goes to the first axis.
float normalise_output(std::span<float> output);

}  // namespace nearwalk
