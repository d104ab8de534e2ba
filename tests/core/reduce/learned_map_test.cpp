#include "core/reduce/reduction.h"

#include <gmock/gmock.h>

#include <Eigen/Core>
#include <filesystem>

#include "core/reduce/perceptron.h"
#include "core/space/generate.h"
#include "core/space/random.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

/// The loss written out again in doubles, a point at a time.
double plain_spreading_loss(const Perceptron& layers, const Matrix& batch) {
  std::vector<Eigen::VectorXd> mapped;
  for (std::size_t row = 0; row < batch.size(); ++row) {
    std::vector<double> values(batch[row].begin(), batch[row].end());
    for (const MapLayer& layer : layers) {
      std::vector<double> next(layer.bias.begin(), layer.bias.end());
      for (std::size_t i = 0; i < next.size(); ++i) {
        for (std::size_t j = 0; j < values.size(); ++j) next[i] += layer.weights[i][j] * values[j];
        if (&layer != &layers.back()) next[i] = std::max(next[i], 0.0);
      }
      values = next;
    }
    mapped.push_back(Eigen::Map<Eigen::VectorXd>(values.data(), Eigen::Index(values.size())).normalized());
  }
  const std::size_t anchors = batch.size() / 3;
  const auto apart = [&](std::size_t a, std::size_t b) { return (mapped[a] - mapped[b]).norm(); };
  double loss = 0;
  for (std::size_t a = 0; a < anchors; ++a) {
    double room = 2;
    for (std::size_t b = 0; b < anchors; ++b) room = a == b ? room : std::min(room, apart(a, b));
    loss += std::max(0.0, apart(a, anchors + a) - apart(a, 2 * anchors + a)) - 0.05 * std::log(room);
  }
  return loss / double(anchors);
}

TEST(SpreadingLoss, HasTheGradientThatDifferencesGive) {
  Random random(3, Purpose::training, 0);
  const auto drawn = [&](std::size_t rows, std::size_t dim) {
    Matrix values(rows, dim);
    for (float& value : std::span(values.data(), rows * dim)) value = float(random.normal());
    return values;
  };
  Perceptron layers{{drawn(8, 4), std::vector(8, 0.1F)}, {drawn(7, 8), std::vector(7, 0.2F)}, {drawn(3, 7), {0, 1, 2}}};
  const Matrix batch = drawn(15, 4);
  const SpreadingLoss loss = spreading_loss(layers, batch, {});
  EXPECT_NEAR(loss.value, plain_spreading_loss(layers, batch), 1e-5);

  double steepest = 0;
  const auto check = [&](float& parameter, float slope) {
    const float middle = parameter;
    const float high = parameter = middle + 1e-5F;
    const double above = plain_spreading_loss(layers, batch);
    const float low = parameter = middle - 1e-5F;
    const double below = plain_spreading_loss(layers, batch);
    parameter = middle;
    EXPECT_NEAR(slope, (above - below) / (double{high} - low), 1e-4);
    steepest = std::max<double>(steepest, slope);
  };
  for (std::size_t at = 0; at < layers.size(); ++at) {
    for (std::size_t i = 0; i < layers[at].bias.size(); ++i) {
      check(layers[at].bias[i], loss.gradient[at].bias[i]);
      for (std::size_t j = 0; j < layers[at].weights.dim(); ++j) {
        check(layers[at].weights[i][j], loss.gradient[at].weights[i][j]);
      }
    }
  }
  EXPECT_GT(steepest, 0.05);
}

Dataset clustered_points() {
  return generate_points({.n = 512, .d = 7, .distribution = Distribution::clusters, .clusters = 3, .spread = 0.1}, {});
}

double mean_room(const Dataset& points) {
  double sum = 0;
  for (NodeId node = 0; node < points.size(); node += 8) {
    float nearest = 4;
    for (NodeId other = 0; other < points.size(); ++other) {
      if (other != node) nearest = std::min(nearest, points.key(points[node], other));
    }
    sum += std::sqrt(nearest);
  }
  return 8 * sum / double(points.size());
}

TEST(LearnedMap, SpreadsClustersOverTheSphereAndPlotsItsFallingLoss) {
  const Dataset points = clustered_points();
  std::vector<double> plotted;
  const Job job{.plotter = [&](std::string_view, double, double loss) { plotted.push_back(loss); }};
  const Reduction map = learn_map(points, {.dim = 8, .epochs = 15}, job);
  ASSERT_EQ(plotted.size(), 15U);
  EXPECT_EQ(plotted, map.losses);
  EXPECT_LT(plotted.back(), plotted.front());
  const Dataset mapped = map.map_all(points, {});
  EXPECT_GT(mean_room(mapped), 2 * mean_room(points));
  EXPECT_LT(key_between(Metric::l2, QueryMap(map)(points[5]), mapped[5]), 1e-9);
  EXPECT_NEAR(key_between(Metric::l2, mapped[5], std::vector<float>(8)), 1, 1e-5);
}

TEST(LearnedMap, IsSavedAndReusedButNotWhenCancelled) {
  const test::ScratchFolder folder;
  const Dataset points = clustered_points();
  ReductionOptions options{.kind = Reduce::learned, .dim = 4, .epochs = 2, .map_file = folder.path("map")};
  const std::stop_source stopper;
  const Job impatient{.stop = stopper.get_token(), .plotter = [&](auto, auto, auto) { stopper.request_stop(); }};
  EXPECT_THROW((void)make_reduction(points, options, impatient), Cancelled);
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));

  const Reduction trained = make_reduction(points, options, {.threads = 1});
  EXPECT_EQ(learn_map(points, options, {.threads = 3}).losses, trained.losses);
  const Reduction read = make_reduction(points, options, {.plotter = [](auto, auto, auto) { ADD_FAILURE(); }});
  EXPECT_EQ(key_between(Metric::l2, QueryMap(read)(points[0]), QueryMap(trained)(points[0])), 0);
  options.dim = 5;
  EXPECT_THAT([&] { return make_reduction(points, options, {}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("maps to 4 dimensions, not 5")));
}

// nearwalk eval --n 64 --d 2 --reduce learned --reduce-dim 2 --epochs 1 --map FILE
TEST(MapFile, OfVersionOneStillOpensUnlessDamaged) {
  const std::string fixture = test::source_file("tests/fixtures/map_v1.nwmap");
  const Reduction map = read_map(fixture, {});
  EXPECT_EQ(map.name(), "learned map to 2 dimensions");
  EXPECT_EQ(map.layers.size(), 3U);
  std::string bytes = test::contents_of(fixture);
  bytes[bytes.size() / 8 * 4] ^= 1;
  const test::ScratchFolder folder;
  EXPECT_THAT([&] { return read_map(folder.write("bad.nwmap", bytes), {}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("bad.nwmap: this saved map is damaged")));
}

TEST(PcaReduction, KeepsEveryDistanceWhenItKeepsEveryAxis) {
  const Dataset points = clustered_points();
  const Dataset mapped = pca_reduction(points, 32, 1, {}).map_all(points, {});
  ASSERT_EQ(mapped.dim(), 8U);
  for (NodeId node = 1; node < 50; ++node) EXPECT_NEAR(mapped.key(mapped[0], node), points.key(points[0], node), 1e-5);
}

}  // namespace
}  // namespace nearwalk
