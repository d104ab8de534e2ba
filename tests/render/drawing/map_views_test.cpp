#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>
#include <set>

#include "app/session/scene.h"
#include "core/space/random.h"
#include "render/drawing/answer_row.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::HasSubstr;

ShownScene shown_with(const Settings& settings, const View& view = {}) {
  Pipeline pipeline;
  return run_scene({.setup = {settings}, .view = view}, pipeline);
}

/// Row i is (1000 + 2·(i mod 20), 3·⌊i / 20⌋ + i mod 20), which is slanted, so that PCA would turn it.
std::string slanted_grid() {
  std::string text = "x,y,word\n";
  for (int row = 0; row < 200; ++row)
    text += fmt::format("{}.0,{}.0,w{}\n", 1000 + 2 * (row % 20), row / 20 * 3 + row % 20, row);
  return text;
}

TEST(OwnAxes, KeepBothCoordinatesAndLabelThem) {
  const ScratchFolder folder;
  const Settings settings{.data = folder.write("flat.csv", slanted_grid())};
  const ShownScene shown = shown_with(settings);
  const Picture picture = frame_of(shown, {}, {}).panes.front().picture;
  const Dataset& points = shown.main().points();
  const auto pixel = [&](NodeId node) { return picture.viewport.to_screen(shown.main().projection->place(node)); };
  const auto last = static_cast<NodeId>(points.size() - 1);
  const float scale = (pixel(last).x - pixel(0).x) / (points[last][0] - points[0][0]);
  ASSERT_GT(scale, 5);
  for (NodeId node = 0; node < points.size(); ++node) {
    EXPECT_NEAR(pixel(node).x, pixel(0).x + scale * (points[node][0] - points[0][0]), 0.01);
    EXPECT_NEAR(pixel(node).y, pixel(0).y - scale * (points[node][1] - points[0][1]), 0.01);
  }
  const std::vector<Label> labels = still_drawing(picture).labels;
  const auto tick = std::ranges::find(labels, "1020", &Label::text);
  ASSERT_NE(tick, labels.end());
  EXPECT_NEAR(tick->centre.x, pixel(0).x + scale * (1020 - points[0][0]), 0.05);
  EXPECT_THAT(shown.main().projection->note(), HasSubstr("distances are true"));

  EXPECT_EQ(shown_with(settings, {.edition = 1}).main().projection->kind(), ViewKind::query);
  EXPECT_THAT(shown_with(settings, {.kind = ViewKind::plane, .edition = 1}).main().projection->note(),
              HasSubstr("not true"));
}

TEST(MapView, DrawsTheCoordinatesOfAFileAndTheQueryAmongItsNeighbours) {
  const ScratchFolder folder;
  const std::string file = folder.write("flat.csv", slanted_grid());
  const ShownScene shown = shown_with({.data = file, .layout = file, .query_at = "1011,20.3"});
  const Projection& projection = *shown.main().projection;
  EXPECT_EQ(projection.kind(), ViewKind::map);
  EXPECT_THAT(projection.note(), HasSubstr("The map in flat.csv keeps 100% of each point's 10 nearest"));
  // The box is 38 by 46, about (1019, 23).
  const auto by_hand = [](float x, float y) { return glm::vec3(x - 1019, y - 23, 0) / 23.0F; };
  const Dataset& points = shown.main().points();
  for (NodeId node = 0; node < points.size(); ++node)
    EXPECT_LT(glm::distance(projection.place(node), by_hand(points[node][0], points[node][1])), 0.03F);
  EXPECT_LT(glm::distance(shown.main().query, by_hand(1011, 20.3F)), 0.07F);
  const std::vector<float> moved = projection.query_moved_to(projection.place(NodeId{7}) + 0.001F).value();
  EXPECT_THAT(moved, testing::ElementsAre(points[7][0], points[7][1]));
}

/// The share of the points in the outer half of the rings that the fullest of twelve sectors holds.
double fullest_sector(const Projection& projection) {
  std::array<double, 12> counts{};
  double total = 0;
  for (const glm::vec3 place : projection.all_places({})) {
    if (glm::length(place) < 0.5F || glm::length(place) > 1) continue;
    ++counts[static_cast<std::size_t>(6 + 5.999 * std::atan2(place.y, place.x) / std::numbers::pi)];
    ++total;
  }
  return std::ranges::max(counts) / total;
}

TEST(QueryCentred, SpreadsCrowdedDirectionsAndKeepsEveryRadius) {
  const Settings settings{
      .n = 3000, .d = 40, .distribution = Distribution::clusters, .clusters = 3, .links = 4, .beam = 8};
  const ShownScene crowded = shown_with(settings, {.edition = 1});
  const ShownScene spread = shown_with(settings);
  EXPECT_GT(fullest_sector(*crowded.main().projection), 0.3);
  EXPECT_LT(fullest_sector(*spread.main().projection), 0.14);
  for (NodeId node = 0; node < 3000; node += 7) {
    EXPECT_NEAR(glm::length(spread.main().projection->place(node)), glm::length(crowded.main().projection->place(node)),
                1e-5);
  }
}

TEST(StackedLayers, GiveTheSearchInLayer0MostOfALargePlate) {
  const Settings settings{.n = 2000, .graph = GraphKind::hnsw, .hnsw_m = 5, .beam = 6};
  const ShownScene shown = shown_with(settings, {.log_radius = false});
  const ShownScene before = shown_with(settings, {.log_radius = false, .edition = 1});
  const auto height_of_search = [](const PlacedSearch& placed) {
    std::set<float> heights;
    for (std::size_t probe = 0; probe < placed.places.size(); ++probe) {
      if (placed.layer(placed.trace().probes[probe].step) == 0)
        heights.insert(placed.projection->on_layer(placed.places[probe], 0).y);
    }
    return *heights.rbegin() - *heights.begin();
  };
  EXPECT_LT(height_of_search(before.main()), 0.2F);
  EXPECT_GT(height_of_search(shown.main()), 0.6F);
  // The upper layers keep the scale that they had.
  for (NodeId node = 0; node < 2000; node += 50) {
    const auto across = [&](const ShownScene& of) {
      return of.main().projection->on_layer(of.main().projection->place(node), 1).x;
    };
    EXPECT_NEAR(across(shown), across(before), 1e-4);
  }
}

TEST(AnswerRow, NamesTheAnswersAndFramesExactlyThoseThatWereMissed) {
  const ScratchFolder folder;
  Random random(1, Purpose::sample, 0);
  std::string text = "word,a,b,c,d\n";
  for (int row = 0; row < 300; ++row)
    text += fmt::format("w{},{:.3f},{:.3f},{:.3f},{:.3f}\n", row, random.normal(), random.normal(), random.normal(),
                        random.normal());
  Settings settings{.data = folder.write("words.csv", text), .k = 3, .top = 4};
  std::size_t misses = 0;
  for (; settings.query < 8; ++settings.query) {
    const ShownScene shown = shown_with(settings);
    const PlacedSearch& placed = shown.main();
    std::set<std::string> wanted;
    for (const Neighbour near : placed.search.nearest) wanted.emplace(placed.points().label(near.node));
    for (const Neighbour answer : placed.trace().answers) wanted.erase(std::string(placed.points().label(answer.node)));
    misses += wanted.size();

    const Drawing row = frame_of(shown, {}, {}).titles;
    EXPECT_EQ(std::ranges::count(row.labels, placed.search.query_label, &Label::text), 1);
    std::set<std::string> framed;
    const DrawingLayer& marks = row.layers.back();
    for (const Line& line : marks.lines) {
      const glm::vec2 middle = (marks.vertices[line.first] + marks.vertices[line.first + 2]) / 2.0F;
      for (const Label& label : row.labels) {
        if (line.ink.role == Role::failure && glm::distance(label.centre, middle) < 1) framed.insert(label.text);
      }
    }
    EXPECT_EQ(framed, wanted);
    EXPECT_EQ(answer_row_height(shown.searches, Layers(), {800, 600}, 13), 0);
  }
  EXPECT_GT(misses, 0U);
}

}  // namespace
}  // namespace nearwalk::test
