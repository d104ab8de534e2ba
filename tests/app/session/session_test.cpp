#include <gtest/gtest.h>

#include "app/session/diagnosis_views.h"
#include "app/session/pointer.h"
#include "app/session/scene.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

TEST(Session, ShowsOnlyTheLastOfManyChanges) {
  Session session;
  show_settled(session, small_world);
  std::vector<int> heard;
  const auto subscription = session.subscribe([&](unsigned changes) {
    if ((changes & change::search) != 0) heard.push_back(session.engine()->settings.k);
  });
  for (int k = 7; k <= 30; ++k) session.set("k", std::to_string(k), "k");
  settle(session);
  EXPECT_EQ(heard, std::vector{30});
  EXPECT_EQ(session.statistics().evaluation()->distances, evaluate(*Pipeline().build(session.settings())).distances);
}

TEST(Session, MakesAgainOnlyWhatAChangeTouches) {
  Session session;
  show_settled(session, small_world);
  const auto before = session.engine();
  session.set("beam", "4");
  settle(session);
  EXPECT_EQ(session.engine()->graph, before->graph);
  const auto measured = session.statistics().evaluation();
  session.next_query();
  settle(session);
  EXPECT_EQ(session.statistics().evaluation(), measured);
  session.set("k", "9");
  settle(session);
  EXPECT_EQ(session.engine()->points, before->points);
  EXPECT_EQ(session.statistics().trials().size(), 3U);
}

TEST(Session, UndoesADragAsOneStep) {
  Session session;
  show_settled(session, small_world);
  for (const char* k : {"7", "8", "9"}) session.set("k", k, "k");
  session.end_gesture();
  session.set("beam", "3");
  session.undo();
  EXPECT_EQ(std::pair(session.settings().k, session.settings().beam), std::pair(9, 1));
  session.undo();
  EXPECT_EQ(session.settings(), small_world);
  EXPECT_FALSE(session.history().can_undo());
  session.redo();
  EXPECT_EQ(session.settings().k, 9);
}

TEST(Session, KeepsTheWorkWhenAFileOrASettingIsBad) {
  const ScratchFolder folder;
  Session session;
  show_settled(session, small_world);
  session.seek(2);
  const Scene before = session.scene();
  const auto expect_refused = [&](const std::string& cause) {
    settle(session);
    EXPECT_EQ(session.notice().kind, Notice::Kind::error);
    EXPECT_NE(session.notice().text.find(cause), std::string::npos) << session.notice().text;
    EXPECT_EQ(session.scene(), before);
    EXPECT_EQ(session.settings(), small_world);
    EXPECT_TRUE(session.statistics().complete());
    EXPECT_FALSE(session.history().can_undo());
  };
  session.open(folder.path("absent.npy"));
  expect_refused("absent.npy");
  session.open(folder.write("bad.csv", "1,2\n3,nan\n5,6\n"));
  expect_refused("bad.csv");
  session.set("start", "800");
  expect_refused("800");
  session.set("k", "many");
  expect_refused("whole number");
}

TEST(Session, NextMissFindsTheNextQueryThatMisses) {
  Session session;
  show_settled(session, small_world);
  Settings expected = small_world;
  for (expected.query = 1; search_once(Pipeline().build(expected)).found();) ++expected.query;
  session.next_miss();
  settle(session);
  EXPECT_EQ(session.settings().query, expected.query);
  EXPECT_TRUE(session.playing());
}

TEST(Session, KeepsTheStepWhenTheViewChanges) {
  Session session;
  show_settled(session, small_world);
  session.seek(1);
  session.step(1);
  session.advance(10);
  session.set_view({.kind = ViewKind::query});
  settle(session);
  EXPECT_EQ(session.shown().main().projection->kind(), ViewKind::query);
  EXPECT_EQ(session.shown().playhead, 2);
  EXPECT_FALSE(session.moving());
}

TEST(Pointer, AClickPlacesTheQueryAndAHoverGivesTheRank) {
  Session session;
  show_settled(session, small_world);
  session.move_camera({});
  Pointer pointer(session);
  pointer.press({400 + 0.6 * 276, 300});
  pointer.release({400 + 0.6 * 276, 300});
  settle(session);
  const PlacedSearch& placed = session.shown().main();
  EXPECT_NEAR(placed.trace().query[0], 0.6, 1e-5);
  EXPECT_NEAR(placed.trace().query[2], 0.8, 1e-5);

  std::string text;
  pointer.on_hover = [&](const std::string& lines) { text = lines; };
  const Point nearest = placed.points()[placed.search.nearest[0].node];
  pointer.hover(glm::vec2(400 + 276 * nearest[0], 300 - 276 * nearest[1]));
  poll_until(session, [&] { return text.find("rank") != std::string::npos; });
  EXPECT_NE(text.find("rank 1 of 800\n6 local edges"), std::string::npos) << text;
}

TEST(Pointer, TheKeyboardGoesRoundTheNodesOfAStep) {
  Session session;
  show_settled(session, small_world);
  session.seek(static_cast<double>(session.shown().length()) - 1);
  const Trace& trace = session.shown().main().trace();
  const std::size_t step = trace.steps.size() - 1;
  std::vector<NodeId> expected = {trace.steps[step - 1].node};
  for (const Probe& probe : trace.probes_of(step)) expected.push_back(probe.node);
  expected.push_back(expected.front());
  Pointer pointer(session);
  for (const NodeId node : expected) EXPECT_EQ(pointer.node_under(pointer.next_node_of_step().value()), node);
}

TEST(Session, ASceneKeepsTheNeededPathThatIsLaidOverIt) {
  Session session;
  show_settled(session, small_world);
  session.next_miss();
  settle(session);
  const OneSearch& search = session.shown().main_run();
  const Overlay overlay = needed_path_overlay(search, explain(search));
  session.set_overlay("diagnosis", overlay);
  Pipeline pipeline;
  const ShownScene again = run_scene(session.scene(), pipeline);
  ASSERT_EQ(again.main().search.extras.size(), 1U);
  EXPECT_EQ(again.main().search.extras[0].paths.at(0).nodes, overlay.paths.at(0).nodes);
  EXPECT_EQ(overlay.paths[0].nodes.back(), search.nearest[0].node);
}

TEST(Presets, EachSmallOneShowsASearch) {
  for (const NamedScene& preset : presets()) {
    if (preset.scene.setup.settings.n > 100000 || !preset.scene.setup.settings.generated()) continue;
    Pipeline pipeline;
    EXPECT_GT(run_scene(preset.scene, pipeline).length(), 2U) << preset.name;
  }
}

}  // namespace
}  // namespace nearwalk::test
