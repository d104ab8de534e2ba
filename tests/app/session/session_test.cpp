#include <gmock/gmock.h>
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
  const auto subscription = session.events.subscribe([&](unsigned changes) {
    if ((changes & change::search) != 0) heard.push_back(session.viewer.engine()->settings.k);
  });
  for (int k = 7; k <= 30; ++k) session.request.set("k", std::to_string(k), "k");
  settle(session);
  EXPECT_EQ(heard, std::vector{30});
  EXPECT_EQ(session.statistics.evaluation()->distances,
            evaluate(*Pipeline().build(session.request.settings())).distances);
}

TEST(Session, MakesAgainOnlyWhatAChangeTouches) {
  Session session;
  show_settled(session, small_world);
  const auto before = session.viewer.engine();
  session.request.set("beam", "4");
  settle(session);
  EXPECT_EQ(session.viewer.engine()->graph, before->graph);
  const auto measured = session.statistics.evaluation();
  session.next_query();
  settle(session);
  EXPECT_EQ(session.statistics.evaluation(), measured);
  session.request.set("k", "9");
  settle(session);
  EXPECT_EQ(session.viewer.engine()->points, before->points);
  EXPECT_EQ(session.statistics.trials().size(), 3U);
}

TEST(Session, UndoesADragAsOneStep) {
  Session session;
  show_settled(session, small_world);
  for (const char* k : {"7", "8", "9"}) session.request.set("k", k, "k");
  session.request.end_gesture();
  session.request.set("beam", "3");
  session.request.undo();
  EXPECT_EQ(std::pair(session.request.settings().k, session.request.settings().beam), std::pair(9, 1));
  session.request.undo();
  EXPECT_EQ(session.request.settings(), small_world);
  EXPECT_FALSE(session.request.can_undo());
  session.request.redo();
  EXPECT_EQ(session.request.settings().k, 9);
}

TEST(Session, KeepsTheWorkWhenAFileOrASettingIsBad) {
  const ScratchFolder folder;
  Session session;
  show_settled(session, small_world);
  session.playback.seek(2);
  const Scene before = session.viewer.scene();
  const auto expect_refused = [&](const std::string& cause) {
    settle(session);
    EXPECT_EQ(session.events.notice().kind, Notice::Kind::error);
    EXPECT_NE(session.events.notice().text.find(cause), std::string::npos) << session.events.notice().text;
    EXPECT_EQ(session.viewer.scene(), before);
    EXPECT_EQ(session.request.settings(), small_world);
    EXPECT_TRUE(session.statistics.complete());
    EXPECT_FALSE(session.request.can_undo());
  };
  session.files.open(folder.path("absent.npy"));
  expect_refused("absent.npy");
  session.files.open(folder.write("bad.csv", "1,2\n3,nan\n5,6\n"));
  expect_refused("bad.csv");
  session.request.set("start", "800");
  expect_refused("800");
  session.request.set("k", "many");
  expect_refused("whole number");
}

TEST(Session, NextMissFindsTheNextQueryThatMisses) {
  Session session;
  show_settled(session, small_world);
  Settings expected = small_world;
  for (expected.query = 1; search_once(Pipeline().build(expected)).found();) ++expected.query;
  session.next_miss();
  settle(session);
  EXPECT_EQ(session.request.settings().query, expected.query);
  EXPECT_TRUE(session.playback.playing());
}

TEST(Session, KeepsTheStepWhenTheViewChanges) {
  Session session;
  show_settled(session, small_world);
  session.playback.seek(1);
  session.playback.step(1);
  session.playback.advance(10);
  session.viewer.set_view({.kind = ViewKind::query});
  settle(session);
  EXPECT_EQ(session.viewer.shown().main().projection->kind(), ViewKind::query);
  EXPECT_EQ(session.viewer.shown().playhead, 2);
  EXPECT_FALSE(session.playback.moving());
}

TEST(Pointer, AClickPlacesTheQueryAndAHoverGivesTheRank) {
  Session session;
  show_settled(session, small_world);
  session.viewer.move_camera({});
  Pointer pointer(session);
  pointer.press({400 + 0.6 * 276, 300});
  pointer.release({400 + 0.6 * 276, 300});
  settle(session);
  const PlacedSearch& placed = session.viewer.shown().main();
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
  session.playback.seek(static_cast<double>(session.viewer.shown().length()) - 1);
  const Trace& trace = session.viewer.shown().main().trace();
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
  const OneSearch& search = session.viewer.shown().main_run();
  const Overlay overlay = needed_path_overlay(search, explain(search));
  session.viewer.set_overlay("diagnosis", overlay);
  Pipeline pipeline;
  const ShownScene again = run_scene(session.viewer.scene(), pipeline);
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

using testing::HasSubstr;

TEST(Events, AListenerThatThrowsSilencesNobody) {
  Session session;
  auto thrower = session.events.subscribe([](unsigned /*changes*/) { throw std::runtime_error("broken panel"); });
  unsigned heard = 0;
  const auto listener = session.events.subscribe([&](unsigned changes) { heard |= changes; });
  show_settled(session, small_world);
  EXPECT_NE(heard & change::search, 0U);
  EXPECT_EQ(session.events.notice().text, "broken panel");
  thrower.reset();
  heard = 0;
  session.viewer.set_theme(ThemeKind::white);
  EXPECT_EQ(heard, change::theme);
}

TEST(Events, AResultThatThrowsLosesNoOther) {
  Session session;
  Task task(session.events);
  bool second = false;
  task.start([&](const Job& /*job*/, const Task::Deliver& deliver) {
    deliver([] { throw std::runtime_error("broken result"); });
    deliver([&] { second = true; });
  });
  poll_until(session, [&] { return !task.busy(); });
  EXPECT_TRUE(second);
  EXPECT_EQ(session.events.notice().text, "broken result");
}

TEST(Saving, EveryFileIsWrittenAndAFailureStandsUntilItIsDismissed) {
  const ScratchFolder folder;
  Session session;
  session.files.save_scene(folder.path("early"));
  EXPECT_THAT(session.events.notice().text, HasSubstr("early was not saved"));
  session.events.dismiss();
  show_settled(session, small_world);
  for (const char* name : {"a", "absent/b", "c", "d"}) session.files.save_scene(folder.path(name));
  settle(session);
  for (const char* name : {"a", "c", "d"}) EXPECT_THAT(contents_of(folder.path(name)), HasSubstr("nearwalk-scene"));
  session.request.set("k", "9");
  settle(session);
  EXPECT_EQ(session.events.notice().kind, Notice::Kind::error);
  EXPECT_THAT(session.events.notice().text, HasSubstr("absent/b"));
  session.events.dismiss();
  EXPECT_EQ(session.events.notice().text, "");
}

TEST(Saving, AFailureIsHeardAfterACancelAndAfterItsTaskIsGone) {
  Session session;
  {
    Task task(session.events, {.saves = true});
    task.on_failure = [](const std::string& /*message*/) { ADD_FAILURE(); };
    task.start([](const Job& /*job*/, const Task::Deliver& /*deliver*/) { throw std::runtime_error("Disk full."); });
    task.cancel();
    task.start([](const Job& job, const Task::Deliver& /*deliver*/) { job.check(); });
  }
  session.events.poll();
  EXPECT_EQ(session.events.notice().text, "Disk full.");
}

TEST(Saving, AFailureAfterTheSessionGoesToStandardError) {
  const ScratchFolder folder;
  testing::internal::CaptureStderr();
  {
    Session session;
    show_settled(session, small_world);
    session.files.save_scene(folder.path("absent/late"));
  }
  EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("absent/late: cannot write"));
}

}  // namespace
}  // namespace nearwalk::test
