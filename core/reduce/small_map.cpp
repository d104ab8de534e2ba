// The learned map of --method-edition 1, which scenes depend on to the last bit: Adam on a sample, without batch
// normalisation.

#include "core/reduce/reduction.h"

#include <Eigen/Core>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/reduce/perceptron.h"
#include "core/space/exact_search.h"
#include "core/space/linear_algebra.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr std::size_t training_rows = 8192;
constexpr std::size_t batch_anchors = 64;
constexpr std::size_t positive_rank = 10;
constexpr std::size_t negative_rank = 50;
constexpr double learning_rate = 1e-3;
constexpr float spreading_weight = 0.05F;

/// Kingma and Ba (2015), with their constants.
class Adam {
 public:
  explicit Adam(const Perceptron& layers) {
    for (const MapLayer& layer : layers) means_.push_back(zero_layer(layer.weights.size(), layer.weights.dim()));
    squares_ = means_;
  }

  void step(Perceptron& layers, Perceptron& gradient, double rate) {
    ++steps_;
    const auto unbiased =
        static_cast<float>(rate * std::sqrt(1 - std::pow(0.999, steps_)) / (1 - std::pow(0.9, steps_)));
    for (std::size_t at = 0; at < layers.size(); ++at) {
      move(layers[at].weights.values(), gradient[at].weights.data(), means_[at].weights.data(),
           squares_[at].weights.data(), unbiased);
      move(layers[at].bias, gradient[at].bias.data(), means_[at].bias.data(), squares_[at].bias.data(), unbiased);
    }
  }

 private:
  static void move(std::span<float> values, const float* slopes, float* means, float* squares, float rate) {
    using Array = Eigen::Map<Eigen::ArrayXf>;
    const auto size = static_cast<Eigen::Index>(values.size());
    const Eigen::Map<const Eigen::ArrayXf> slope(slopes, size);
    // The tiny terms keep the moments of a dead unit from decaying into subnormal numbers, which are slow.
    Array(means, size) = 0.9F * Array(means, size) + 0.1F * slope + 1e-30F;
    Array(squares, size) = 0.999F * Array(squares, size) + 0.001F * slope.square() + 1e-30F;
    Array(values.data(), size) -= rate * Array(means, size) / (Array(squares, size).sqrt() + 1e-8F);
  }

  Perceptron means_;
  Perceptron squares_;
  int steps_ = 0;
};

class SampleTraining {
 public:
  /// `inputs` are centred and of about length 1.
  SampleTraining(std::shared_ptr<const Dataset> inputs, Reduction start, const ReductionOptions& options,
                 const Job& job)
      : inputs_(std::move(inputs)),
        options_(options),
        map_(std::move(start)),
        adam_(map_.layers),
        positives_(ExactSearch(inputs_).nearest_others(first_nodes(inputs_->size()),
                                                       std::min(positive_rank, inputs_->size() / 4), job)) {}

  /// One pass over the sample, in a new order and with new negatives.
  void run_epoch(std::size_t epoch, const Job& job) {
    const auto mapped = std::make_shared<const Dataset>(map_.map_all(*inputs_, job.quietly()));
    const auto negatives = ExactSearch(mapped).nearest_others(
        first_nodes(inputs_->size()), std::min(negative_rank, inputs_->size() / 2), job.quietly());
    Random random(options_.seed, Purpose::training, epoch + 1);
    std::vector<NodeId> order(inputs_->size());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[random.below(i)]);

    const std::size_t anchors = std::min(batch_anchors, order.size());
    const std::size_t batches = order.size() / anchors;
    double total = 0;
    for (std::size_t batch = 0; batch < batches; ++batch) {
      const std::size_t done = epoch * batches + batch;
      const std::size_t all = options_.epochs * batches;
      job.progress("Training the map", done, all);
      const std::vector<Matrix> activations =
          forward(map_.layers, triplets(std::span(order).subspan(batch * anchors, anchors), negatives, random), job);
      SpreadingLoss loss = spreading_loss(activations.back(), spreading_weight);
      Perceptron slopes = backward(map_.layers, activations, std::move(loss.gradient), job);
      const double cooling =
          (1 + std::cos(std::numbers::pi * static_cast<double>(done) / static_cast<double>(all))) / 2;
      adam_.step(map_.layers, slopes, learning_rate * cooling);
      total += loss.value;
    }
    map_.losses.push_back(total / static_cast<double>(batches));
    if (job.plotter) job.plotter(loss_curve, static_cast<double>(epoch + 1), map_.losses.back());
  }

  [[nodiscard]] const Reduction& map() const { return map_; }

 private:
  [[nodiscard]] Matrix triplets(std::span<const NodeId> anchors, const ExactSearch::Lists& negatives,
                                Random& random) const {
    Matrix batch(3 * anchors.size(), inputs_->dim());
    for (std::size_t i = 0; i < anchors.size(); ++i) {
      const std::vector<Neighbour>& near = positives_[anchors[i]];
      const NodeId members[] = {anchors[i], near[random.below(near.size())].node, negatives[anchors[i]].back().node};
      for (std::size_t role = 0; role < 3; ++role) {
        std::ranges::copy((*inputs_)[members[role]], batch[role * anchors.size() + i].begin());
      }
    }
    return batch;
  }

  std::shared_ptr<const Dataset> inputs_;
  const ReductionOptions& options_;
  Reduction map_;
  Adam adam_;
  ExactSearch::Lists positives_;
};

}  // namespace

Reduction learn_small_map(const Dataset& points, const ReductionOptions& options, const Job& job) {
  const std::size_t outputs = std::min<std::size_t>(options.dim, points.dim());
  const std::size_t hidden = std::max(2 * outputs, std::clamp<std::size_t>(2 * points.dim(), 64, 256));
  const Rows sample = sample_rows(points, training_rows, options.seed);
  require_memory(4.0 * static_cast<double>((sample.size() + 5 * hidden) * (points.dim() + hidden)),
                 fmt::format("Training a map of {} coordinates to --reduce-dim {}", points.dim(), outputs));
  const Components components = principal_components(sample, hidden / 2, job);

  const auto scale = static_cast<float>(components.total_variance > 0 ? 1 / std::sqrt(components.total_variance) : 1);
  Matrix inputs(sample.size(), points.dim());
  for (std::size_t i = 0; i < sample.size(); ++i) subtract(sample[i], components.mean, inputs[i].data());
  for (float& value : inputs.values()) value *= scale;

  SampleTraining training(std::make_shared<Dataset>(Dataset{std::move(inputs)}),
                          {.kind = Reduce::learned,
                           .metric = Metric::angular,
                           .centre = std::vector<float>(points.dim()),
                           .layers = pca_like_start(components.axes, hidden, outputs, options.seed)},
                          options, job);
  for (int epoch = 0; epoch < options.epochs; ++epoch) training.run_epoch(epoch, job);

  Reduction map = training.map();
  map.centre = components.mean;
  for (float& weight : map.layers.front().weights.values()) weight *= scale;
  return map;
}

}  // namespace nearwalk
