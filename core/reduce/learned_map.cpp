// The learned map, trained as in the later code of the paper's authors (github.com/Shekhale/gbnns_dim_red).

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "core/reduce/normalised_network.h"
#include "core/reduce/reduction.h"
#include "core/space/exact_search.h"
#include "core/space/linear_algebra.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr std::size_t anchors_a_batch = 64;
constexpr std::size_t positives_a_point = 5;
constexpr std::array<float, 4> rates_by_quarters = {0.1F, 0.1F, 0.05F, 0.01F};
/// The authors' comes first, and so wins a tie.
constexpr std::array<float, 4> trial_lambdas = {0.01F, 0.003F, 0.03F, 0.001F};

void shuffle_nodes(std::vector<NodeId>& nodes, Random& random) {
  for (std::size_t i = nodes.size(); i > 1; --i) std::swap(nodes[i - 1], nodes[random.below(i)]);
}

/// For each of `nodes`, its `count` nearest of `among` in the mapped space, itself included.
ExactSearch::Lists nearest_mapped(const Vectors& mapped, std::span<const NodeId> nodes, std::span<const NodeId> among,
                                  std::size_t count, const Job& job) {
  const ExactSearch exact(std::make_shared<Dataset>(Dataset{mapped.select(among).floats()}));
  ExactSearch::Lists lists = exact.nearest(mapped.rows(nodes), count, job);
  for (std::vector<Neighbour>& list : lists) {
    for (Neighbour& near : list) near.node = among[near.node];
  }
  return lists;
}

/// What a map learns from.
struct TrainingSet {
  Vectors inputs;  ///< Of every point: its first principal components, scaled to a mean square length of 1.
  std::vector<NodeId> anchors;   ///< The points that it may see.
  ExactSearch::Lists positives;  ///< By point: its true nearest among those.
};

class MapTraining {
 public:
  MapTraining(const TrainingSet& set, const Perceptron& start, float lambda, std::int64_t seed, const Job& job)
      : set_(set),
        lambda_(lambda),
        random_(seed, Purpose::training, 1),
        order_(set.anchors),
        sample_(first_sample()),
        network_(start, sample_, job) {}

  /// Gives the mean loss. `told` hears of each batch.
  double run_epoch(int epoch, int epochs, const Job& job, const std::function<void()>& told) {
    const std::vector<NodeId> negatives = choose_negatives(job);
    shuffle_nodes(order_, random_);
    const std::size_t anchors = std::min(anchors_a_batch, order_.size());
    const std::size_t batches = batches_an_epoch(set_);
    double total = 0;
    for (std::size_t batch = 0; batch < batches; ++batch) {
      told();
      Matrix rows(3 * anchors, set_.inputs.dim());
      for (std::size_t i = 0; i < anchors; ++i) {
        const NodeId anchor = order_[batch * anchors + i];
        const std::vector<Neighbour>& near = set_.positives[anchor];
        const NodeId members[] = {anchor, near.empty() ? anchor : near[random_.below(near.size())].node,
                                  negatives[anchor]};
        for (std::size_t role = 0; role < 3; ++role)
          std::ranges::copy(set_.inputs.peek(members[role]), rows[role * anchors + i].begin());
      }
      SpreadingLoss loss = spreading_loss(network_.forward(std::move(rows), job), lambda_);
      const float rate = rates_by_quarters[4 * (epoch * batches + batch) / (epochs * batches)];
      network_.descend(network_.backward(std::move(loss.gradient), job), rate);
      total += loss.value;
    }
    return total / static_cast<double>(batches);
  }

  [[nodiscard]] static std::size_t batches_an_epoch(const TrainingSet& set) {
    return std::max<std::size_t>(1, set.anchors.size() / anchors_a_batch);
  }

  /// From the inputs.
  [[nodiscard]] Reduction map(const Job& job) {
    return {.kind = Reduce::learned,
            .metric = Metric::angular,
            .centre = std::vector<float>(set_.inputs.dim()),
            .layers = network_.folded(sample_, job)};
  }

 private:
  Matrix first_sample() {
    shuffle_nodes(order_, random_);
    return set_.inputs.select(std::span(order_).first(std::min<std::size_t>(order_.size(), 4096))).floats();
  }

  /// By point, about its 10th nearest in the mapped space. To look among all points would take longer than the epoch,
  /// so it is the one of the same rank in a sample, but at least the second.
  std::vector<NodeId> choose_negatives(const Job& job) {
    const std::size_t sample = std::min<std::size_t>(order_.size(), 12'000);
    const std::size_t rank =
        std::clamp<std::size_t>(10 * sample / order_.size(), 2, std::max<std::size_t>(2, sample / 2));
    const ExactSearch::Lists lists =
        nearest_mapped(map(job).map_all(set_.inputs, job), order_, std::span(order_).first(sample), rank + 1, job);
    std::vector<NodeId> negatives(set_.inputs.size());
    for (std::size_t i = 0; i < order_.size(); ++i) {
      const bool meets_itself = std::ranges::count(lists[i], order_[i], &Neighbour::node) > 0;
      negatives[order_[i]] = lists[i][std::min(lists[i].size() - 1, meets_itself ? rank : rank - 1)].node;
    }
    return negatives;
  }

  const TrainingSet& set_;
  float lambda_;
  Random random_;
  std::vector<NodeId> order_;
  Matrix sample_;  ///< Whose means and variances the finished map keeps.
  NormalisedNetwork network_;
};

TrainingSet without_points(TrainingSet set, const std::vector<NodeId>& ascending) {
  const auto left_out = [&](NodeId node) { return std::ranges::binary_search(ascending, node); };
  std::erase_if(set.anchors, left_out);
  for (std::vector<Neighbour>& near : set.positives)
    std::erase_if(near, [&](Neighbour one) { return left_out(one.node); });
  return set;
}

/// Trains briefly with each λ, without some points, and takes the one under which most of those points' true nearest
/// stay among their 16 nearest.
float choose_lambda(const TrainingSet& whole, const Perceptron& start, const ReductionOptions& options,
                    const Job& job) {
  const std::vector<NodeId> held_out =
      sample_nodes({whole.inputs}, std::min<std::size_t>(2000, whole.anchors.size() / 10), options.seed);
  if (held_out.size() < 20) return trial_lambdas.front();
  const TrainingSet set = without_points(whole, held_out);
  const int epochs = std::max(1, options.epochs / 10);
  const std::size_t batches = trial_lambdas.size() * epochs * MapTraining::batches_an_epoch(set);
  std::array<std::ptrdiff_t, trial_lambdas.size()> kept{};
  std::atomic<std::size_t> done = 0;
  const Job quiet = job.quietly();
  parallel_for(kept.size(), 1, job, [&](std::size_t trial, std::size_t /*end*/, std::size_t /*thread*/) {
    MapTraining training(set, start, trial_lambdas[trial], options.seed, quiet);
    for (int epoch = 0; epoch < epochs; ++epoch)
      training.run_epoch(epoch, epochs, quiet, [&] { job.progress("Trying weights of uniformity", done++, batches); });
    const auto found = nearest_mapped(training.map(quiet).map_all(set.inputs, quiet), held_out, set.anchors, 16, quiet);
    for (std::size_t i = 0; i < held_out.size(); ++i) {
      for (const Neighbour near : set.positives[held_out[i]])
        kept[trial] += std::ranges::count(found[i], near.node, &Neighbour::node);
    }
  });
  return trial_lambdas[std::ranges::max_element(kept) - kept.begin()];
}

}  // namespace

Reduction learn_map(const Dataset& points, const ReductionOptions& options, const Job& job) {
  const std::size_t outputs = std::min(options.dim, points.dim());
  // The axes of least variance would take most of the products, for what a small map cannot keep anyway.
  const std::size_t inputs = std::min(points.dim(), std::max<std::size_t>(128, 2 * outputs));
  const std::size_t hidden = std::max<std::size_t>(64, (inputs + 1) / 2 * 4);
  require_memory(
      4.0 * static_cast<double>(points.size() * (inputs + 4 * outputs + 100) + (8 * hidden + 20'000) * hidden),
      fmt::format("Training a map of {} points to --reduce-dim {}", points.size(), outputs));
  Reduction components = pca_reduction(points, inputs, options.seed, job);
  Matrix rows = components.map_all(points.vectors, job);
  double squares = 0;
  for (const float value : rows.values()) squares += double{value} * value;
  const auto scale = static_cast<float>(squares > 0 ? std::sqrt(static_cast<double>(points.size()) / squares) : 1);
  for (float& value : rows.values()) value *= scale;
  for (float& weight : components.layers.front().weights.values()) weight *= scale;

  const ExactSearch exact(std::make_shared<Dataset>(Dataset{points.vectors, points.metric}));
  const TrainingSet set{
      std::move(rows), first_nodes(points.size()),
      exact.nearest_others(first_nodes(points.size()), std::min(positives_a_point, points.size() / 4), job)};
  Matrix axes = zero_matrix(inputs, inputs);
  for (std::size_t axis = 0; axis < inputs; ++axis) axes[axis][axis] = 1;
  const Perceptron start = pca_like_start(axes, hidden, outputs, options.seed);
  const float lambda = choose_lambda(set, start, options, job);

  MapTraining training(set, start, lambda, options.seed, job);
  const std::string activity = fmt::format("Training the map, with λ = {}", lambda);
  const std::size_t batches = options.epochs * MapTraining::batches_an_epoch(set);
  std::size_t done = 0;
  std::vector<double> losses;
  for (int epoch = 0; epoch < options.epochs; ++epoch) {
    losses.push_back(
        training.run_epoch(epoch, options.epochs, job.quietly(), [&] { job.progress(activity, done++, batches); }));
    if (job.plotter) job.plotter(loss_curve, epoch + 1, losses.back());
  }

  Reduction map = training.map(job);
  map.centre = std::move(components.centre);
  map.layers.front() = composed(components.layers.front(), map.layers.front(), job);
  map.losses = std::move(losses);
  return map;
}

}  // namespace nearwalk
