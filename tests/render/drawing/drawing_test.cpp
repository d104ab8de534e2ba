#include <gtest/gtest.h>

#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>
#include <set>

#include "app/session/scene.h"
#include "render/drawing/drawing_builder.h"
#include "render/drawing/placed_search.h"
#include "tests/support/brute_force.h"

namespace nearwalk {
namespace {

/// One search, drawn on 800 × 600 pixels.
struct Drawn {
  ShownScene shown;
  Backdrops backdrops;

  explicit Drawn(const Settings& settings, const View& view = {}) {
    Pipeline pipeline;
    shown = run_scene({.setup = {settings}, .view = view, .step = 0}, pipeline);
    backdrops = make_backdrops(shown, {}, {}, {});
  }
  [[nodiscard]] Picture picture() const { return frame_of(shown, backdrops, {}).panes.front().picture; }
  [[nodiscard]] const Trace& trace() const { return shown.main().trace(); }
  [[nodiscard]] Drawing at(std::size_t step) const { return search_drawing(picture(), static_cast<double>(step)); }
  [[nodiscard]] Drawing at_end() const { return at(shown.length()); }
};

std::vector<Marker> markers_in(const Drawing& drawing, std::initializer_list<Role> roles) {
  std::vector<Marker> found;
  for (const DrawingLayer& layer : drawing.layers) {
    for (const Marker& marker : layer.markers) {
      if (std::ranges::count(roles, marker.ink.role) > 0) found.push_back(marker);
    }
  }
  return found;
}

std::set<NodeId> nodes_in(const Drawing& drawing, std::initializer_list<Role> roles) {
  std::set<NodeId> nodes;
  for (const Marker& marker : markers_in(drawing, roles)) nodes.insert(marker.node.value());
  return nodes;
}

double polygon_area(const std::vector<glm::vec2>& corners) {
  double twice = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const glm::dvec2 a = corners[i];
    const glm::dvec2 b = corners[(i + 1) % corners.size()];
    twice += a.x * b.y - a.y * b.x;
  }
  return std::abs(twice) / 2;
}

const View from_above{.camera_mode = CameraMode::free};
const View from_above_in_edition_1{.camera_mode = CameraMode::free, .edition = 1};

TEST(Globe, PutsANodeWhereItsCoordinatesSay) {
  const Drawn drawn({.n = 300}, from_above_in_edition_1);
  const Dataset& points = drawn.shown.main().points();
  std::size_t facing = 0;
  for (NodeId node = 0; node < points.size(); ++node) facing += points[node][2] > 0 ? 1 : 0;
  const std::vector<Marker> dots = markers_in(still_drawing(drawn.picture()), {Role::point});
  EXPECT_EQ(dots.size(), facing);
  for (const Marker& dot : dots) {
    EXPECT_NEAR(dot.at.x, 400 + 276 * points[*dot.node][0], 1e-3);
    EXPECT_NEAR(dot.at.y, 300 - 276 * points[*dot.node][1], 1e-3);
  }
}

TEST(SearchDrawing, ShowsTheBeamAndEveryMeasuredNodeAtEachStep) {
  const Drawn drawn({.n = 2000, .k = 7, .links = 2, .beam = 5}, from_above);
  std::set<NodeId> measured;
  std::set<NodeId> expanded;
  for (std::size_t step = 0; step <= drawn.shown.length(); ++step) {
    for (const Probe& probe : drawn.trace().probes_of(step)) measured.insert(probe.node);
    if (step > 0) expanded.insert(drawn.trace().steps[step - 1].node);
    // The beam is the five nearest of all that were measured.
    std::vector<NodeId> nearest(measured.begin(), measured.end());
    std::ranges::sort(nearest, {},
                      [&](NodeId node) { return drawn.shown.main().points().key(drawn.trace().query, node); });
    nearest.resize(std::min<std::size_t>(5, nearest.size()));
    const Drawing drawing = drawn.at(step);
    EXPECT_EQ(nodes_in(drawing, {Role::beam}), std::set(nearest.begin(), nearest.end()));
    EXPECT_EQ(nodes_in(drawing, {Role::beam, Role::rejected, Role::evicted}), measured);
    EXPECT_EQ(nodes_in(drawing, {Role::expanded}), expanded);
  }
}

TEST(SearchDrawing, MarksALocalOptimumOnlyAtTheEndOfAMiss) {
  for (int query = 0; query < 12; ++query) {
    const Drawn drawn({.n = 600, .k = 5, .query = query});
    const bool missed = !drawn.shown.main().search.found;
    EXPECT_EQ(markers_in(drawn.at_end(), {Role::local_optimum}).size(), missed ? 1U : 0U);
    EXPECT_TRUE(markers_in(drawn.at(drawn.shown.length() - 1), {Role::local_optimum}).empty());
    EXPECT_NE(narrate(drawn.shown.main(), drawn.shown.length()).find(missed ? "It missed" : "It found"),
              std::string::npos);
  }
}

TEST(SearchDrawing, LeavesOutALayerThatIsOff) {
  View view;
  view.layers.set(Layer::beam, false);
  view.layers.set(Layer::points, false);
  const Drawn drawn({.n = 500, .beam = 3}, view);
  EXPECT_TRUE(markers_in(drawn.at_end(), {Role::beam}).empty());
  EXPECT_EQ(std::ranges::count(still_drawing(drawn.picture()).layers, "points", &DrawingLayer::name), 0);
  EXPECT_FALSE(markers_in(drawn.at_end(), {Role::expanded}).empty());
}

TEST(QueryCentred, RadiusIsInProportionToTheTrueDistance) {
  const Drawn drawn({.n = 1500, .d = 24, .beam = 4}, {.kind = ViewKind::query, .log_radius = false});
  const Dataset& points = drawn.shown.main().points();
  std::vector<double> ratios;
  for (const Marker& marker : markers_in(drawn.at_end(), {Role::beam, Role::rejected, Role::expanded})) {
    double cosine = 0;
    for (std::size_t i = 0; i < points.dim(); ++i) cosine += points[*marker.node][i] * drawn.trace().query[i];
    ratios.push_back(glm::distance(marker.at, glm::vec2(400, 300)) / std::acos(cosine));
  }
  ASSERT_GT(ratios.size(), 30U);
  for (const double ratio : ratios) EXPECT_NEAR(ratio / ratios.front(), 1, 1e-4);
}

TEST(QueryCentred, ARingLiesAtTheDistanceOnItsLabel) {
  for (const bool log : {true, false}) {
    const Drawn drawn({.n = 5000}, {.kind = ViewKind::query, .log_radius = log});
    const Projection& projection = *drawn.shown.main().projection;
    ASSERT_GE(projection.rings().size(), 3U);
    for (const Projection::Ring& ring : projection.rings()) {
      const glm::dvec3 query(drawn.trace().query[0], drawn.trace().query[1], drawn.trace().query[2]);
      const glm::vec3 there = towards(query, {1, 0, 0}, std::stod(ring.label));
      EXPECT_NEAR(glm::length(projection.place(Point(&there.x, 3))), ring.radius, 1e-3);
    }
  }
}

TEST(Projection, PutsAMovedQueryUnderTheMouse) {
  for (const ViewKind kind : {ViewKind::sphere, ViewKind::plane}) {
    const Drawn drawn({.n = 400, .d = 2}, {.kind = kind, .basis = Basis::data});
    const Projection& projection = *drawn.shown.main().projection;
    const glm::vec3 target =
        kind == ViewKind::sphere ? glm::vec3(0.6F, 0, 0.8F) : drawn.shown.main().query + glm::vec3(0.02F, 0, 0);
    EXPECT_LT(glm::distance(projection.place(projection.query_moved_to(target).value()), target), 0.021);
  }
}

TEST(Backdrop, SaysWhenEdition1ThinsAndShowsEveryEdgeUpClose) {
  const Settings many{.n = 200000, .k = 6};
  const Drawn whole(many, from_above_in_edition_1);
  EXPECT_LT(whole.backdrops[0]->dots.size(), 30000U);
  EXPECT_NEAR(static_cast<double>(whole.backdrops[0]->in_view), 100000, 1000);
  EXPECT_NE(whole.backdrops[0]->note.find("Drawn: "), std::string::npos);

  const Drawn close(many, {.camera_mode = CameraMode::free, .camera = {.zoom = 40}});
  const Backdrop& detail = *close.backdrops[0];
  EXPECT_EQ(detail.note, "");
  EXPECT_GT(detail.in_view, 50U);
  EXPECT_GE(detail.edges.size(), detail.in_view * 3);
}

TEST(DrawingBuilder, FillsTheVisiblePartOfACap) {
  const Viewport viewport({}, {1000, 1000}, true);
  const double disc = std::numbers::pi * 460 * 460;
  const auto filled = [&](auto draw) {
    Drawing drawing;
    DrawingBuilder builder(drawing, viewport, 0, 1);
    builder.layer("cap");
    draw(builder);
    const auto& outlines = drawing.layers[0].areas.at(0).outlines;
    return std::abs(polygon_area(outlines[0]) - (outlines.size() > 1 ? polygon_area(outlines[1]) : 0)) / disc;
  };
  const auto cap = [&](Cap of) { return filled([&](DrawingBuilder& builder) { builder.cap(of, {0, 1, 0}, {}, 1); }); };
  EXPECT_NEAR(cap({{0, 0, 1}, 0.5}), std::pow(std::sin(0.5), 2), 2e-3);
  EXPECT_NEAR(cap({{0, 0, -1}, std::numbers::pi - 0.5}), 1 - std::pow(std::sin(0.5), 2), 2e-3);
  EXPECT_NEAR(cap({{0, 0, -1}, 0.5}), 0, 2e-3);
  // Two small equal caps, each through the other's centre, meet in the plane's vesica piscis.
  const double r = 0.05;
  const double lens = filled([&](DrawingBuilder& builder) {
    builder.cap_intersection({{0, 0, 1}, r}, {{std::sin(r), 0, std::cos(r)}, r}, {}, 1);
  });
  EXPECT_NEAR(lens * std::numbers::pi / (r * r), 2 * std::numbers::pi / 3 - std::sqrt(3) / 2, 0.01);
}

TEST(Camera, ZoomKeepsWhatIsUnderTheMouse) {
  for (const bool spherical : {true, false}) {
    const Viewport before({}, {800, 600}, spherical);
    const glm::vec2 mouse(520, 210);
    const Viewport after(before.zoomed(3, mouse), {800, 600}, spherical);
    EXPECT_LT(glm::distance(after.to_screen(before.to_world(mouse).value()), mouse), 0.5);
  }
}

TEST(Camera, FollowingKeepsTheQueryAndTheCurrentNodeInSight) {
  Drawn drawn({.n = 200000, .k = 14, .links = 8, .start = "hemisphere"}, {.camera_mode = CameraMode::follow});
  for (std::size_t step = 0; step <= drawn.shown.length(); ++step) {
    drawn.shown.playhead = static_cast<double>(step);
    const Viewport viewport = drawn.picture().viewport;
    const PlacedSearch& placed = drawn.shown.main();
    EXPECT_TRUE(viewport.contains(viewport.to_screen(placed.query)));
    EXPECT_TRUE(viewport.contains(viewport.to_screen(placed.places[placed.current(step)])));
  }
  EXPECT_GT(drawn.shown.camera().zoom, 15);
}

TEST(Labels, DoNotOverlapWhereLandmarksCoincide) {
  const Drawing drawing = Drawn({.n = 100000, .k = 6, .beam = 2}, {.edition = 1}).at_end();
  ASSERT_GE(drawing.labels.size(), 3U);
  for (const Label& a : drawing.labels) {
    for (const Label& b : drawing.labels) {
      const double widths = 13 * 0.28 * static_cast<double>(a.text.size() + b.text.size());
      EXPECT_TRUE(&a == &b || std::abs(a.centre.x - b.centre.x) > widths || std::abs(a.centre.y - b.centre.y) > 13);
    }
  }
}

TEST(Stacked, DrawsEachStepOnThePlateOfItsLayer) {
  const Drawn drawn({.n = 2000, .graph = GraphKind::hnsw, .hnsw_m = 5, .beam = 3});
  const std::vector<Marker> expanded = markers_in(drawn.at_end(), {Role::expanded});
  ASSERT_EQ(expanded.size(), drawn.trace().steps.size());
  ASSERT_GT(drawn.trace().steps.front().layer, 1);
  for (std::size_t a = 0; a < expanded.size(); ++a) {
    for (std::size_t b = 0; b < expanded.size(); ++b) {
      EXPECT_TRUE(drawn.trace().steps[a].layer <= drawn.trace().steps[b].layer || expanded[a].at.y < expanded[b].at.y);
    }
  }
}

TEST(Comparison, ByDistancesKeepsTheSearchesAtOneCost) {
  Pipeline pipeline;
  ShownScene shown = run_scene({{{.n = 5000, .k = 8, .beam = 6}, {{.k = 40}}}, {}, Timeline::distances}, pipeline);
  const std::vector<OneSearch>& searches = *shown.runs;
  EXPECT_EQ(shown.searches[0]->search.title, "k 40 · greedy");
  EXPECT_EQ(shown.searches[1]->search.title, "k 8 · beam 6");
  shown.playhead = static_cast<double>(shown.length()) / 4;
  const double spent =
      static_cast<double>(std::max(searches[0].trace.probes.size(), searches[1].trace.probes.size())) / 4;
  for (const auto& placed : shown.searches) {
    const std::size_t step = shown.step_of(*placed);
    EXPECT_LE(static_cast<double>(placed->trace().probes_after(step - 1)), spent);
    EXPECT_GE(static_cast<double>(placed->trace().probes_after(step)), spent);
  }
}

/// Node 2 is too far for layer 1, and the answer in layer 0.
Trace two_layers() {
  return {.query = {0},
          .probes = {{0, 25, Via::start, true, 0, 1},
                     {1, 4, Via::local_edge, true, 1},
                     {2, 9, Via::local_edge, false, 1},
                     {2, 9, Via::local_edge, true, 3}},
          .steps = {{0, 1, 1, 0}, {1, 1, 3, 1}, {1, 0, 3, 1}, {2, 0, 4, 3}},
          .reranked = {{1, 2}, {4, 1}},
          .answers = {{1, 2}}};
}

TEST(Fate, IsToldForEachLayerThatMeasuredTheNode) {
  EXPECT_EQ(fate_of(two_layers(), 2),
            "Measured in step 1 by a local edge in layer 1, and not kept there.\n"
            "Measured in step 3 by a local edge in layer 0; expanded in step 4.");
  EXPECT_EQ(fate_of(two_layers(), 1), "Measured in step 1 by a local edge; expanded in steps 2, 3.");
  EXPECT_EQ(fate_of(two_layers(), 7), "The search never measures it.");
}

TEST(Fate, NeverCallsAnExpandedNodeOfHnswRejected) {
  const Trace trace = Drawn({.n = 2000, .graph = GraphKind::hnsw, .hnsw_m = 5, .beam = 40}).trace();
  int refused_above = 0;
  for (const Step& step : trace.steps) {
    const std::string fate = fate_of(trace, step.node);
    EXPECT_TRUE(fate.find("expanded") != std::string::npos && fate.find("rejected") == std::string::npos) << fate;
    refused_above += std::ranges::find(trace.probes, step.node, &Probe::node)->entered ? 0 : 1;
  }
  EXPECT_GT(refused_above, 0);
}

TEST(PlacedSearch, NeedsNoEngineAndReachesARerankedAnswerByTheProbeThatWasKept) {
  const auto points = test::points_by_rule(3, 1, Metric::l2, [](std::size_t row, std::size_t /*column*/) {
    return std::array{5, 2, 1}[row];
  });
  const SearchRecord record{
      .points = points, .graph = std::make_shared<Graph>(), .trace = two_layers(), .nearest = {{1, 2}}};
  EXPECT_EQ(place_searches({record}, {}).front()->best, (std::vector<std::size_t>{0, 1, 1, 1, 1, 3}));
}

}  // namespace
}  // namespace nearwalk
