#pragma once

#include "core/reduce/perceptron.h"

namespace nearwalk {

/// A perceptron in training, with batch normalisation (Ioffe and Szegedy, 2015) before each max(0, x): a hidden unit is
/// brought to mean 0 and variance 1 over the batch, then multiplied by its gain, and then given its bias.
class NormalisedNetwork {
 public:
  struct Parameters {
    Perceptron layers;
    std::vector<std::vector<float>> gains;  ///< Of each hidden layer.
  };

  /// Takes the gains and biases at which it does to `sample` what `start` does. A hidden layer's width must be a
  /// multiple of 4.
  NormalisedNetwork(Perceptron start, const Matrix& sample, const Job& job);

  [[nodiscard]] Matrix forward(Matrix batch, const Job& job);
  /// From the gradient of a loss by the last forward()'s result, that by every parameter.
  [[nodiscard]] Parameters backward(Matrix gradient, const Job& job) const;
  /// A step of gradient descent, with a momentum of 0.9.
  void descend(const Parameters& slopes, float rate);

  /// The plain perceptron that does to any row what this does to it in the batch `sample`.
  [[nodiscard]] Perceptron folded(const Matrix& sample, const Job& job);

  Parameters parameters;

 private:
  struct Moments {
    std::vector<float> mean;
    std::vector<float> inverse_deviation;
  };
  /// Brings each column to mean 0 and variance 1.
  static Moments standardise(Matrix& units);

  Parameters velocity_;
  // Of the last batch, by layer.
  std::vector<Matrix> inputs_;
  std::vector<Matrix> standardised_;
  std::vector<Moments> moments_;
};

}  // namespace nearwalk
