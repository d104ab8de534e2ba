#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <cmath>

#include "core/engine/layout_stage.h"
#include "core/engine/pipeline.h"
#include "core/space/random.h"
#include "tests/support/brute_force.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr LayoutSurface both_surfaces[] = {LayoutSurface::plane, LayoutSurface::sphere};

/// Row i is of the class i mod 12. No two or three axes part so many classes, each being along an axis of its own.
std::shared_ptr<Dataset> twelve_classes(std::size_t count, std::size_t dim) {
  Random random(3, Purpose::sample, 0);
  return points_by_rule(count, dim, Metric::l2, [&](std::size_t row, std::size_t j) {
    return (j == row % 12 ? 6 : 0) + random.normal() * (j < 24 ? 0.8 : 0.05);
  });
}

Matrix map_of(const Dataset& points, LayoutSurface surface, const Job& job = {}, std::int64_t seed = 1) {
  return settle_places(first_places(points, {surface, seed}, job), neighbours_to_map(points, seed, job),
                       {surface, seed}, job);
}

std::vector<float> values_of(const Matrix& rows) { return {rows.data(), rows.data() + rows.size() * rows.dim()}; }

TEST(Map, PartsClassesThatAProjectionMixesAndTellsWhatItKeeps) {
  const auto points = twelve_classes(360, 24);
  for (const LayoutSurface surface : both_surfaces) {
    const Matrix places = map_of(*points, surface);
    const Dataset dots{places};
    int same_class = 0;
    int kept = 0;
    for (NodeId node = 0; node < points->size(); ++node) {
      const auto truth = nearest_by_sorting(*points, (*points)[node], 11);
      for (const Neighbour dot : nearest_by_sorting(dots, places[node], 11)) {
        same_class += dot.node != node && dot.node % 12 == node % 12 ? 1 : 0;
        kept += dot.node != node && std::ranges::count(truth, dot.node, &Neighbour::node) > 0 ? 1 : 0;
      }
      const float length = std::hypot(places[node][0], places[node][1], places[node][2]);
      ASSERT_NEAR(surface == LayoutSurface::sphere ? length : 1 + places[node][2], 1, 1e-5);
    }
    EXPECT_GT(same_class, 0.99 * 3600);
    EXPECT_GT(kept, 0.4 * 3600) << "a class laid out at random would keep 10 of its 29";
    EXPECT_DOUBLE_EQ(share_of_neighbours_kept(ExactSearch(points), places, 1, {}), kept / 3600.0);
  }
}

TEST(Map, DependsOnTheSeedAndNotOnTheThreads) {
  const auto points = twelve_classes(2100, 12);
  const std::vector<float> alone = values_of(map_of(*points, LayoutSurface::sphere, {.threads = 1}));
  EXPECT_EQ(values_of(map_of(*points, LayoutSurface::sphere, {.threads = 3})), alone);
  const auto few = twelve_classes(60, 12);
  EXPECT_NE(values_of(map_of(*few, LayoutSurface::plane, {}, 2)), values_of(map_of(*few, LayoutSurface::plane)));
}

TEST(Map, FindsTheTrueNeighboursOfLongVectorsThroughFewerAxes) {
  const auto points = twelve_classes(5040, 160);
  const StoredEdges lists = neighbours_to_map(*points, 1, {});
  for (NodeId node = 0; node < points->size(); node += 500) {
    const auto truth = nearest_by_sorting(*points, (*points)[node], 16);
    ASSERT_EQ(lists[node].size(), 15U);
    for (std::size_t rank = 0; rank < 15; ++rank) EXPECT_EQ(lists[node][rank], truth[rank + 1].node);
  }
}

TEST(Map, GivesEveryPointAPlaceHoweverFewOrAlike) {
  for (const LayoutSurface surface : both_surfaces) {
    for (const std::size_t count : {1, 2, 3, 9, 33}) {
      for (const double scale : {0.0, 1e-12, 1e12}) {
        const auto value = [&](std::size_t row, std::size_t j) { return scale * static_cast<double>((row + j) % 3); };
        for (const std::size_t dim : {1, 5}) {
          const Matrix places = map_of(*points_by_rule(count, dim, Metric::l2, value), surface);
          ASSERT_EQ(places.size(), count);
          EXPECT_THAT(values_of(places), testing::Each(testing::FloatNear(0, 1.001F)));
        }
      }
    }
  }
}

/// Row i is (i, i² mod 7, 1).
std::string forty_rows() {
  std::string text;
  for (int row = 0; row < 40; ++row) text += fmt::format("{},{},1\n", row, row * row % 7);
  return text;
}

TEST(LayoutFile, GoesByTheRowsOfTheDataThoughSomeAreHeldOut) {
  const ScratchFolder folder;
  std::string coordinates = "x,y\n";
  for (int row = 0; row < 40; ++row) coordinates += fmt::format("{},{}\n", row % 2 * 100, row);
  Settings settings{.data = folder.write("data.csv", forty_rows()), .layout = folder.write("map.csv", coordinates)};
  const auto engine = Pipeline().build(settings);
  const Layout layout = read_layout(*engine, {});
  ASSERT_EQ(layout.places.size(), 36U);
  for (NodeId node = 0; node < 36; ++node)
    EXPECT_EQ(layout.places[node][0], engine->points->id(node) % 2 == 0 ? -1 : 1);

  const auto refusal = [&](const std::string& text, const char* words) {
    settings.layout = folder.write("other.csv", text);
    EXPECT_THAT([&] { return read_layout(*Pipeline().build(settings), {}); },
                ThrowsMessage<InputError>(HasSubstr(words)));
  };
  refusal(coordinates + "1,1\n", "has 41 rows, but data.csv has 40");
  refusal("1.5,2\n3,4\n", "has 2 rows, but data.csv has 40");
  refusal("1.5,2,3,4\n5,6,7,8\n", "has 4 numbers a row");
}

TEST(LayoutFile, KeepsARowForEachThatWasSkipped) {
  const ScratchFolder folder;
  const Settings settings{.data = folder.write("data.csv", "0,0,0\n" + forty_rows() + "0,0,0\n"),
                          .metric = MetricChoice::angular,
                          .layout = folder.path("map.npy"),
                          .disk_cache_mb = 0};
  const auto engine = Pipeline().build_to_save(settings);
  const Layout made = settled_layout(*engine, LayoutSurface::sphere, {});
  AtomicFile file(settings.layout);
  write_layout(*engine, made, false, file, {});
  EXPECT_THAT(contents_of(settings.layout), HasSubstr("'shape': (42, 3)"));
  const Layout read = read_layout(*engine, {});
  EXPECT_FALSE(read.depth_lost);
  EXPECT_THAT(values_of(read.places), testing::Pointwise(testing::FloatNear(1e-6F), values_of(made.places)));
}

TEST(ClassNames, ComeFromAnyUsualFileAndNameQueriesToo) {
  const ScratchFolder folder;
  std::string table = "label\n";
  for (int row = 0; row < 40; ++row) table += fmt::format("{}\n", row % 3);
  Settings settings{.data = folder.write("data.csv", forty_rows()), .labels = folder.write("labels.txt", table)};
  const std::string wanted[] = {"cat", "dog, \"wild\"", "sea bird"};
  for (const char* text :
       {"cat\ndog, \"wild\"\nsea bird\n\n", "\xEF\xBB\xBFname\r\ncat\r\n\"dog, \"\"wild\"\"\"\r\nsea bird",
        "id,name\n2,sea bird\n0,cat\n1,\"dog, \"\"wild\"\"\"\n", "0 cat\n1 dog, \"wild\"\n2 sea bird\n",
        "cat\t0\ndog, \"wild\"\t1\nsea bird\t2\n", R"(["cat", "dog, \"wild\"", "sea bird"])",
        R"({"id2label": {"0": "cat", "1": "dog, \"wild\"", "2": "sea bird"}, "size": 3})",
        R"({"sea bird": 2, "cat": 0, "dog, \"wild\"": 1})"}) {
    settings.class_names = folder.write("names.txt", text);
    const auto engine = Pipeline().build(settings);
    for (const auto& rows : {engine->points, engine->queries}) {
      for (NodeId node = 0; node < rows->size(); ++node)
        ASSERT_EQ(rows->label(node), wanted[rows->id(node) % 3]) << text;
    }
  }
  settings.class_names = folder.write("names.txt", "cat\n");
  EXPECT_THAT(Pipeline().build(settings)->warnings, testing::Contains(HasSubstr("no name for 2 of the 3 labels")));
  settings.class_names = folder.write("names.txt", R"({"0": "cat", )");
  EXPECT_THAT([&] { return Pipeline().build(settings); }, ThrowsMessage<InputError>(HasSubstr("cut short")));
}

TEST(Attributes, LabelPointsThatHaveNoLabels) {
  const ScratchFolder folder;
  std::string table = "price,title\n";
  for (int row = 0; row < 40; ++row) table += fmt::format("{}.5,book {}\n", row, row);
  const auto engine =
      Pipeline().build({.data = folder.write("data.csv", forty_rows()), .attributes = folder.write("t.csv", table)});
  for (const auto& rows : {engine->points, engine->queries})
    EXPECT_EQ(rows->label(2), fmt::format("book {}", rows->id(2)));
}

}  // namespace
}  // namespace nearwalk::test
