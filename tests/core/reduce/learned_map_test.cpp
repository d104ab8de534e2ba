#include "core/reduce/reduction.h"

#include <gmock/gmock.h>

#include <Eigen/Core>
#include <filesystem>

#include "core/reduce/normalised_network.h"
#include "core/space/exact_search.h"
#include "core/space/generate.h"
#include "core/space/linear_algebra.h"
#include "core/space/random.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using Doubles = Eigen::MatrixXd;

Doubles doubles_of(const Matrix& rows) {
  return Eigen::Map<const Eigen::MatrixXf>(rows.data(), Eigen::Index(rows.dim()), Eigen::Index(rows.size()))
      .cast<double>();
}

Eigen::VectorXd doubles_of(const std::vector<float>& values) {
  return Eigen::Map<const Eigen::VectorXf>(values.data(), Eigen::Index(values.size())).cast<double>();
}

/// The network and the loss written out again in doubles, with a column for each point. With gains it normalises.
double plain_spreading_loss(const NormalisedNetwork::Parameters& network, const Matrix& batch) {
  Doubles values = doubles_of(batch);
  for (std::size_t at = 0; at < network.layers.size(); ++at) {
    values = (doubles_of(network.layers[at].weights).transpose() * values).eval();
    for (Eigen::Index unit = 0; at < network.gains.size() && unit < values.rows(); ++unit) {
      values.row(unit).array() -= values.row(unit).mean();
      values.row(unit) *= network.gains[at][unit] / std::sqrt(values.row(unit).array().square().mean() + 1e-5);
    }
    values.colwise() += doubles_of(network.layers[at].bias);
    if (at + 1 < network.layers.size()) values = values.cwiseMax(0);
  }
  std::vector<Eigen::VectorXd> mapped;
  for (Eigen::Index row = 0; row < values.cols(); ++row) mapped.emplace_back(values.col(row).normalized());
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

Matrix drawn(std::size_t rows, std::size_t dim) {
  Random random(3, Purpose::training, rows * dim);
  Matrix values(rows, dim);
  for (float& value : values.values()) value = float(random.normal());
  return values;
}

Perceptron drawn_perceptron() {
  return {{drawn(8, 5), std::vector(8, 0.1F)}, {drawn(12, 8), std::vector(12, 0.2F)}, {drawn(3, 12), {0, 1, 2}}};
}

void expect_slopes_of_differences(NormalisedNetwork::Parameters network, const NormalisedNetwork::Parameters& slopes,
                                  const Matrix& batch) {
  Perceptron& layers = network.layers;
  double steepest = 0;
  const auto check = [&](float& parameter, float slope) {
    const float middle = parameter;
    const float high = parameter = middle + 1e-5F;
    const double above = plain_spreading_loss(network, batch);
    const float low = parameter = middle - 1e-5F;
    const double below = plain_spreading_loss(network, batch);
    parameter = middle;
    EXPECT_NEAR(slope, (above - below) / (double{high} - low), 1e-4);
    steepest = std::max<double>(steepest, slope);
  };
  for (std::size_t at = 0; at < layers.size(); ++at) {
    for (std::size_t i = 0; i < layers[at].bias.size(); ++i) {
      check(layers[at].bias[i], slopes.layers[at].bias[i]);
      if (at < network.gains.size()) check(network.gains[at][i], slopes.gains[at][i]);
      for (std::size_t j = 0; j < layers[at].weights.dim(); ++j) {
        check(layers[at].weights[i][j], slopes.layers[at].weights[i][j]);
      }
    }
  }
  EXPECT_GT(steepest, 0.05);
}

TEST(SpreadingLoss, HasTheGradientThatDifferencesGive) {
  const Perceptron layers = drawn_perceptron();
  const Matrix batch = drawn(15, 5);
  const std::vector<Matrix> activations = forward(layers, batch, {});
  const SpreadingLoss loss = spreading_loss(activations.back(), 0.05F);
  EXPECT_NEAR(loss.value, plain_spreading_loss({layers}, batch), 1e-5);
  expect_slopes_of_differences({layers}, {backward(layers, activations, loss.gradient, {})}, batch);
}

TEST(NormalisedNetwork, HasTheGradientThatDifferencesGive) {
  NormalisedNetwork network(drawn_perceptron(), drawn(40, 5), {});
  const Matrix batch = drawn(15, 5);
  const SpreadingLoss loss = spreading_loss(network.forward(batch, {}), 0.05F);
  EXPECT_NEAR(loss.value, plain_spreading_loss(network.parameters, batch), 1e-5);
  expect_slopes_of_differences(network.parameters, network.backward(loss.gradient, {}), batch);
}

TEST(NormalisedNetwork, BeginsAsItsStartAndFoldsIntoAPlainOne) {
  const Matrix sample = drawn(40, 5);
  const Matrix other = drawn(30, 5);
  NormalisedNetwork network(drawn_perceptron(), sample, {});
  const auto gap = [](const Matrix& a, const Matrix& b) {
    return (doubles_of(a) - doubles_of(b)).cwiseAbs().maxCoeff();
  };
  EXPECT_LT(gap(network.forward(sample, {}), forward(drawn_perceptron(), sample, {}).back()), 1e-3);
  EXPECT_LT(gap(network.forward(other, {}), forward(network.folded(other, {}), other, {}).back()), 1e-3);
}

/// Four clusters that each spread along three axes of their own, which no projection on six axes can all keep.
Matrix four_flats(std::size_t count) {
  Random random(5, Purpose::point, count);
  Matrix rows = zero_matrix(count, 16);
  for (std::size_t row = 0; row < count; ++row) {
    const std::span<float> own = rows[row].subspan(row % 4 * 4, 4);
    for (float& value : own) value = float(random.normal());
    own[0] = 8;
  }
  return rows;
}

TEST(LearnedMap, KeepsNeighboursThatNoProjectionKeeps) {
  const auto points = std::make_shared<Dataset>(Dataset{four_flats(2000)});
  const Vectors queries = four_flats(500);
  const auto truth = ExactSearch(points).nearest(queries.rows(first_nodes(500)), 1, {});
  const auto kept_by = [&](Reduce kind) {
    const Reduction map = make_reduction(*points, {.kind = kind, .dim = 6}, {});
    const Vectors mapped = map.map_all(queries, {});
    const auto found =
        ExactSearch(std::make_shared<Dataset>(map.map_all(*points, {}))).nearest(mapped.rows(first_nodes(500)), 2, {});
    std::ptrdiff_t kept = 0;
    for (std::size_t i = 0; i < found.size(); ++i)
      kept += std::ranges::count(found[i], truth[i][0].node, &Neighbour::node);
    return kept;
  };
  EXPECT_GT(kept_by(Reduce::learned), 450);
  EXPECT_LT(kept_by(Reduce::pca), 250);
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
  EXPECT_GT(mean_room(mapped), 1.5 * mean_room(points));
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
