#include <gtest/gtest.h>
#include <malloc.h>

#include <cmath>
#include <cstdlib>

#include "app/session/pointer.h"
#include "app/session/presets.h"
#include "core/settings/setting.h"
#include "core/space/random.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

const Settings small_world{.n = 800, .query_count = 60, .k = 6};

TEST(Session, ShowsOnlyTheLastOfManyChanges) {
  Session session;
  show_settled(session, small_world);
  std::vector<int> shown;
  const auto subscription = session.subscribe([&](unsigned changes) {
    if ((changes & change::search) != 0) shown.push_back(session.engine()->settings.k);
  });
  for (int k = 7; k <= 30; ++k) session.set("k", std::to_string(k), "k");
  settle(session);
  EXPECT_EQ(shown, std::vector{30});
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
  const SceneState before = session.scene();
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
  EXPECT_EQ(session.showing().main().projection->kind(), ViewKind::query);
  EXPECT_EQ(session.showing().playhead, 2);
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
  const Layout& layout = session.showing().main();
  EXPECT_NEAR(layout.trace().query[0], 0.6, 1e-5);
  EXPECT_NEAR(layout.trace().query[2], 0.8, 1e-5);

  std::string text;
  pointer.on_hover = [&](const std::string& lines) { text = lines; };
  const Point nearest = layout.points()[layout.search.nearest[0].node];
  pointer.hover(glm::vec2(400 + 276 * nearest[0], 300 - 276 * nearest[1]));
  poll_until(session, [&] { return text.find("rank") != std::string::npos; });
  EXPECT_NE(text.find("rank 1 of 800\n6 local edges"), std::string::npos) << text;
}

TEST(Presets, EachSmallOneShowsASearch) {
  for (const NamedScene& preset : presets()) {
    if (preset.scene.setup.settings.n > 100000 || !preset.scene.setup.settings.generated()) continue;
    Pipeline pipeline;
    EXPECT_GT(showing_of(preset.scene, pipeline).length(), 2U) << preset.name;
  }
}

/// Gives a session one random command.
void command_at_random(Session& session, Random& random, const ScratchFolder& folder) {
  const auto pick = [&](std::initializer_list<const char*> words) { return words.begin()[random.below(words.size())]; };
  const auto below = [&](int count) { return static_cast<int>(random.below(static_cast<std::uint64_t>(count))); };
  const glm::vec2 pixel(below(800), below(600));
  switch (below(20)) {
    case 0:
      return session.set("n", pick({"1", "2", "30", "300", "900"}), "n");
    case 1:
      return session.set("d", pick({"1", "2", "2", "5", "40"}));
    case 2:
      return session.set(pick({"k", "links", "beam", "top", "long-steps", "start", "query", "seed"}),
                         std::to_string(below(14)), "drag");
    case 3:
      return session.set("graph", pick({"knn", "knn", "threshold", "pruned", "hnsw"}));
    case 4:
      return below(2) == 0 ? session.set("reduce", pick({"none", "none", "pca"}))
                           : session.set("law", pick({"sampled", "rank", "distance", "uniform"}));
    case 5:
      return session.undo();
    case 6:
      return session.redo();
    case 7:
      return session.cancel();
    case 8:
      return below(2) == 0 ? session.next_query() : session.next_miss();
    case 9:
      return below(3) == 0 ? session.pin() : session.unpin_all();
    case 10:
      return session.open(folder.path(pick({"scene.nearwalk", "scene.nearwalk", "rows.csv", "absent"})));
    case 11:
      return session.save(folder.path("scene.nearwalk"));
    case 12:
      return session.set_surface({{1 + below(900), 1 + below(900)}});
    case 13: {
      View view{static_cast<ViewKind>(below(6)), static_cast<Basis>(below(2)), below(2) == 0, session.view().layers,
                static_cast<CameraMode>(below(3))};
      view.layers.set(static_cast<Layer>(random.below(layer_choices().size())), below(3) != 0);
      return session.set_view(view);
    }
    case 14:
      return Pointer(session).place_query(pixel);
    case 15:
      return below(2) == 0 ? Pointer(session).zoom(below(2) == 0 ? 0.3 : 4, pixel) : Pointer(session).turn(pixel);
    case 16:
      return below(2) == 0 ? session.play() : session.step(below(2) * 2 - 1);
    case 17:
      return session.advance(random.uniform());
    case 18:
      return session.set_timeline(static_cast<Timeline>(below(2)));
    default:
      for (const Pane& pane : session.frame().panes) {
        for (const Scene& scene : {still_scene(pane.picture), search_scene(pane.picture, pane.playhead)}) {
          for (const Label& label : scene.labels) EXPECT_TRUE(pane.picture.viewport.contains(label.centre));
        }
      }
  }
}

/// What is shown must be what a new pipeline makes of the settings that are asked for.
void expect_fresh(Session& session) {
  settle(session);
  Pipeline pipeline;
  const Showing fresh = showing_of({session.setup(), session.view()}, pipeline);
  ASSERT_EQ(session.showing().layouts.size(), fresh.layouts.size());
  for (std::size_t i = 0; i < fresh.layouts.size(); ++i) {
    EXPECT_EQ(session.showing().layouts[i]->distances, fresh.layouts[i]->distances);
    EXPECT_EQ(session.showing().layouts[i]->places, fresh.layouts[i]->places);
  }
  if (session.statistics().complete()) {
    EXPECT_EQ(session.statistics().evaluation()->answers, evaluate(*fresh.main().search.engine).answers);
  }
}

TEST(Session, SurvivesTenThousandRandomCommands) {
  const char* chosen = std::getenv("NEARWALK_SEED");
  const std::int64_t seed = chosen != nullptr ? std::atoll(chosen) : 1;
  fmt::print("To replay these commands: NEARWALK_SEED={} test_app_session\n", seed);
  std::fflush(stdout);
  const ScratchFolder folder;
  std::string rows;
  for (int i = 0; i < 90; ++i) rows += fmt::format("{},{},{},{},row{}\n", i % 7, i % 11, i % 5, i / 9, i % 4);
  folder.write("rows.csv", rows);

  Random random(seed, Purpose::sample, 0);
  std::vector<double> heap;
  for (int window = 0; window < 5 && !HasFailure(); ++window) {
    Session session;
    show_settled(session, small_world);
    for (int command = 1; command <= 2000 && !HasFailure(); ++command) {
      SCOPED_TRACE(fmt::format("window {}, command {}", window, command));
      command_at_random(session, random, folder);
      if (random.below(8) == 0) std::this_thread::sleep_for(std::chrono::microseconds(random.below(2000)));
      if (random.below(2) == 0) session.poll();
      if (command % 100 == 50) expect_fresh(session);
      if (command % 1000 != 0) continue;
      show_settled(session, small_world);
      heap.push_back(static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd));
    }
    session.set("n", "300000");  // The window closes while it is busy.
  }
  EXPECT_LT(heap.back(), heap.front() + 4e6) << "memory should level off";
}

TEST(Settings, EveryPairOfExtremesWorksOrIsRefused) {
  // A setting is tried where it has an effect. Sizes that are merely slow are held to a small one.
  const std::vector<Settings> grounds = {
      {.n = 24, .distribution = Distribution::clusters, .query_count = 2, .links = 1},
      {.n = 24,
       .d = 3,
       .distribution = Distribution::manifold,
       .query_count = 2,
       .graph = GraphKind::threshold,
       .reduce = Reduce::pca,
       .reduce_dim = 2},
      {.n = 24, .query_count = 2, .graph = GraphKind::hnsw, .quantize = Quantize::eight_bits}};
  const std::map<std::string_view, double> held = {{"n", 40},          {"query-count", 5}, {"start-samples", 1000},
                                                   {"clusters", 1000}, {"threads", 3},     {"d", 96}};
  std::size_t worked = 0;
  for (const Settings& ground : grounds) {
    std::vector<std::pair<const Setting*, double>> extremes;
    for (const Setting& setting : setting_table()) {
      if (setting.range.greatest == 0 || !setting.in_effect(ground)) continue;
      extremes.emplace_back(&setting, setting.range.least);
      extremes.emplace_back(&setting, held.contains(setting.name) ? held.at(setting.name) : setting.range.greatest);
    }
    for (std::size_t a = 0; a < extremes.size(); ++a) {
      for (std::size_t b = a - a % 2 + 2; b < extremes.size(); ++b) {
        Settings settings = ground;
        for (const std::size_t i : {a, b}) extremes[i].first->assign(settings, extremes[i].second);
        SCOPED_TRACE(stage_key(settings, {Stage::points, Stage::queries, Stage::reduction, Stage::graph, Stage::links,
                                          Stage::search, Stage::one_query}));
        try {
          Pipeline pipeline;
          const Showing showing = showing_of({{settings}}, pipeline);
          for (const glm::vec3 place : showing.main().places) ASSERT_TRUE(std::isfinite(place.x + place.y + place.z));
          ASSERT_FALSE(showing.main().trace().answers.empty());
          ++worked;
        } catch (const InputError& refusal) {
          EXPECT_NE(std::string(refusal.what()).find("--"), std::string::npos)
              << "it names no flag: " << refusal.what();
        }
      }
    }
  }
  EXPECT_GT(worked, 1000U);
}

}  // namespace
}  // namespace nearwalk::test
