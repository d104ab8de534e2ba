#pragma once

#include "core/reduce/perceptron.h"

namespace nearwalk {

/// λ, the weight of the term that spreads the points.
inline constexpr float spreading_weight = 0.05F;

struct SpreadingLoss {
  double value = 0;
  Perceptron gradient;
};

/// The loss of Sablayrolles et al., "Spreading vectors for similarity search" (2019), on outputs scaled to length 1:
/// the mean over anchors a of max(0, |a − positive| − |a − negative|) − λ log |a − the nearest other anchor|.
/// The rows of `batch` are two or more anchors, then a positive for each, then a negative for each.
[[nodiscard]] SpreadingLoss spreading_loss(const Perceptron& layers, Vectors batch, const Job& job);

}  // namespace nearwalk
