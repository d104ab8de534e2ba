#include "render/drawing/cloud.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>
#include <numeric>
#include <set>

#include "app/session/scene.h"
#include "tests/support/lone_points.h"

namespace nearwalk::test {
namespace {

/// One search at its end, on 800 × 600 pixels.
struct Seen {
  ShownScene shown;
  Backdrops backdrops;

  explicit Seen(const Settings& settings, const View& view = {}) {
    Pipeline pipeline;
    shown = run_scene({.setup = {settings}, .view = view}, pipeline);
    backdrops = make_backdrops(shown, {}, {}, {});
  }
  [[nodiscard]] Picture picture() const { return frame_of(shown, backdrops, {}).panes.front().picture; }
  [[nodiscard]] const Cloud& cloud() const { return *backdrops.front()->cloud; }
  [[nodiscard]] glm::dvec3 place(NodeId node) const { return shown.main().projection->place(node); }
};

const View from_above{.camera_mode = CameraMode::free};

std::set<NodeId> nodes_of(const Cloud& cloud, std::span<const Cloud::Tile> tiles) {
  std::set<NodeId> nodes;
  for (const Cloud::Tile& tile : tiles) {
    for (const Cloud::Speck& speck : cloud.specks(tile)) nodes.insert(speck.node);
  }
  return nodes;
}

TEST(Cloud, HoldsEveryPointOnceAtItsPlaceAndKnowsHowFarApartTheyAre) {
  const Seen seen({.n = 30000, .k = 6});
  std::set<NodeId> nodes;
  double spacing = 0;
  for (const Cloud::Speck& speck : seen.cloud().specks()) {
    nodes.insert(speck.node);
    ASSERT_EQ(glm::dvec3(speck.place), seen.place(speck.node));
    spacing += speck.spacing / 30000;
  }
  EXPECT_EQ(nodes.size(), 30000U);
  EXPECT_NEAR(spacing / std::sqrt(4 * std::numbers::pi / 30000), 1, 0.25);
}

TEST(Cloud, ACameraGetsEveryPointThatItSeesAndUpCloseFewOthers) {
  const Seen seen({.n = 100000, .k = 6});
  for (const Camera& camera : {Camera{}, {.look = {1, 2, -1}, .zoom = 12}, {.look = {0, 1, 1}, .wrap = 0.5}}) {
    const Viewport viewport(camera, {800, 600}, true);
    const std::set<NodeId> nodes = nodes_of(seen.cloud(), seen.cloud().tiles_in(viewport));
    for (NodeId node = 0; node < 100000; ++node) {
      const bool visible =
          viewport.to_eye(seen.place(node)).z > 0 && viewport.contains(viewport.to_screen(seen.place(node)));
      ASSERT_TRUE(!visible || nodes.contains(node)) << node;
    }
    EXPECT_TRUE(camera.zoom == 1 || nodes.size() < 20000) << nodes.size();
  }
}

TEST(Cloud, LonePointsBesideACrowdAreLargeSurviveThinningAndCanBePicked) {
  const ScratchFolder folder;
  const LonePoints file(folder, 100000);
  const Seen seen({.data = file.path, .metric = MetricChoice::angular, .query_count = 1, .queries = file.path, .k = 6},
                  from_above);
  const Viewport viewport = seen.picture().viewport;
  const std::set<NodeId> moving = nodes_of(seen.cloud(), seen.cloud().thinned_tiles_in(viewport, 2000));
  EXPECT_LT(moving.size(), 4000U);
  ASSERT_EQ(seen.cloud().specks().size(), file.crowd + LonePoints::lone);
  for (const Cloud::Speck& speck : seen.cloud().specks()) {
    if (speck.node < file.crowd) continue;
    EXPECT_GT(speck.spacing * viewport.scale(), 10);
    EXPECT_TRUE(moving.contains(speck.node));
    const glm::vec2 pixel = glm::vec2(400, 300) + glm::vec2(276, -276) * glm::vec2(file.place(speck.node));
    EXPECT_EQ(node_at(seen.picture(), 0, pixel + 2.0F), speck.node);
  }
}

TEST(Cloud, APileOfCopiesIsAsVisibleAsOnePoint) {
  const ScratchFolder folder;
  std::string rows;
  for (int i = 0; i < 9000; ++i) rows += std::array{"0,0,1\n", "0.6,0,0.8\n", "0,0.6,0.8\n"}.at(i % 3);
  const std::string path = folder.write("piles.csv", rows);
  const Seen seen({.data = path, .metric = MetricChoice::angular, .query_count = 1, .queries = path, .k = 3},
                  from_above);
  std::set<NodeId> piles;
  for (const Cloud::Speck& speck : seen.cloud().specks()) {
    if (speck.spacing > 0.1) piles.insert(speck.node % 3);
  }
  EXPECT_EQ(piles.size(), 3U);
}

TEST(Cloud, PointsBeyondTheOuterRingStayInThePicture) {
  const Seen seen({.n = 3000, .d = 8, .k = 12}, {.kind = ViewKind::query});
  ASSERT_GT(seen.cloud().beyond_rings(), 20U);
  const Viewport viewport = seen.picture().viewport;
  for (const Cloud::Speck& speck : seen.cloud().specks()) {
    ASSERT_TRUE(viewport.contains(viewport.to_screen(speck.place)));
    ASSERT_EQ(glm::length(speck.place) > 1, glm::length(seen.place(speck.node)) > 1);
  }
}

TEST(Framing, KeepsTheStartAndTheQueryWellOnTheVisibleSide) {
  Pipeline pipeline;
  double farthest = 0;
  for (int start = 0; start < 60; ++start) {
    for (const CameraMode mode : {CameraMode::fit, CameraMode::follow}) {
      const ShownScene shown = run_scene(
          {.setup = {{.n = 500, .k = 8, .start = std::to_string(start)}}, .view = {.camera_mode = mode}, .step = 0},
          pipeline);
      const Viewport viewport(shown.camera(), {800, 600}, true);
      farthest = std::max(farthest, angle_between(shown.main().query, shown.main().places.front()));
      for (const glm::vec3 place : {shown.main().query, shown.main().places.front()}) {
        EXPECT_GT(viewport.to_eye(place).z, 0.5) << start;
        EXPECT_TRUE(viewport.contains(viewport.to_screen(place), -20)) << start;
      }
    }
  }
  EXPECT_GT(farthest, 2.8);
}

TEST(Framing, AWrappedGlobeHalvesTheTangentAndFindsWhatIsUnderThePointer) {
  const Viewport viewport({.wrap = 0.6}, {1000, 1000}, true);  // (1 − 0.6) / (1 + 0.6) is a half, squared.
  for (const double angle : {0.3, 1.2, 2.0}) {
    const glm::dvec3 place(std::sin(angle), 0, std::cos(angle));
    EXPECT_NEAR(viewport.to_screen(place).x, 500 + 460 * std::sin(2 * std::atan(std::tan(angle / 2) / 2)), 1e-3);
    EXPECT_LT(glm::distance(viewport.to_world(viewport.to_screen(place)).value(), place), 1e-5);
  }
}

TEST(Lens, ComesWhereTheLastStepsAreSmallUnlessItIsOff) {
  EXPECT_FALSE(lens_of(Seen({.n = 300, .k = 8}).picture()));
  Seen seen({.n = 100000, .k = 14});
  EXPECT_TRUE(lens_of(seen.picture()));
  seen.shown.view.layers.set(Layer::lens, false);
  EXPECT_FALSE(lens_of(seen.picture()));
}

TEST(Lens, ShowsTheAnswerTheNearestAndTheirEdgesAtItsScaleAndHidesNeitherEnd) {
  Pipeline pipeline;
  int misses = 0;
  for (int query = 0; query < 40; ++query) {
    const ShownScene shown = run_scene({{{.n = 50000, .k = 5, .links = 6, .beam = 2, .query = query}}}, pipeline);
    const Backdrops backdrops = make_backdrops(shown, {}, {}, {});
    const Picture picture = frame_of(shown, backdrops, {}).panes.front().picture;
    const std::optional<Lens> lens = lens_of(picture);
    if (!lens) continue;
    const PlacedSearch& placed = shown.main();
    const Viewport& inset = lens->picture.viewport;
    for (const glm::vec3 end : {placed.query, placed.places.front()})
      EXPECT_FALSE(inset.contains(picture.viewport.to_screen(end) - lens->corner));
    for (const NodeId node : {placed.search.nearest.front().node, placed.trace().answers.front().node}) {
      const glm::vec2 at = inset.to_screen(placed.projection->place(node));
      EXPECT_TRUE(inset.contains(at, -10));
      EXPECT_NEAR(glm::distance(at, inset.size() / 2.0F) / inset.scale(),
                  std::sin(placed.points().distance(placed.trace().query, node)), 1e-4);
      EXPECT_EQ(node_at(picture, shown.playhead, lens->corner + at), node);
    }
    const auto edges = [&](double playhead) {
      const Drawing drawing = search_drawing(lens->picture, playhead);
      return std::ranges::find(drawing.layers, "last-edges", &DrawingLayer::name)->lines.size();
    };
    EXPECT_EQ(edges(0), 5U);
    EXPECT_EQ(edges(shown.playhead), placed.search.found ? 5U : 10U);
    misses += placed.search.found ? 0 : 1;
  }
  EXPECT_GT(misses, 0);
}

TEST(Labels, StayByTheirMarksAndOffTheOthers) {
  Pipeline pipeline;
  for (int query = 0; query < 40; ++query) {
    const ShownScene shown = run_scene({{{.n = 1500, .k = 6, .links = 2, .beam = 3, .query = query}}}, pipeline);
    const Surface column{{317, 330}, 9.3F, 0.5F};
    Picture picture = frame_of(shown, {}, column).panes.front().picture;
    picture.layers.set(Layer::lens, false);
    const Drawing drawing = search_drawing(picture, shown.playhead);
    const std::vector<Landmark> landmarks = landmarks_of(picture, shown.length());
    for (const Landmark& landmark : landmarks) {
      const auto label =
          std::ranges::find_if(drawing.labels, [&](const Label& l) { return l.text.starts_with(landmark.label); });
      ASSERT_NE(label, drawing.labels.end()) << landmark.label;
      const glm::vec2 half = column.font_size * glm::vec2(0.28 * static_cast<double>(label->text.size()), 0.45);
      const auto gap_to = [&](const Landmark& mark) {
        return glm::length(glm::max(glm::abs(picture.viewport.to_screen(mark.place) - label->centre) - half, 0.0F));
      };
      EXPECT_LT(gap_to(landmark), 2.2 * column.font_size) << query << label->text;
      for (const Landmark& other : landmarks) EXPECT_GT(gap_to(other), 2) << query << label->text;
    }
  }
}

}  // namespace
}  // namespace nearwalk::test
