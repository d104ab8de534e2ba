#include <gtest/gtest.h>
#include <malloc.h>

#include <cstdlib>
#include <filesystem>

#include "app/session/pointer.h"
#include "app/session/scene_file.h"
#include "core/space/random.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

#if NEARWALK_GUI
#include "app/figure/figure.h"
#include "core/reduce/layout.h"
#include "render/paint/page.h"
#endif

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
extern "C" std::size_t __sanitizer_get_current_allocated_bytes();
#endif

namespace nearwalk::test {
namespace {

double heap_in_use() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  return static_cast<double>(__sanitizer_get_current_allocated_bytes());
#else
  return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
#endif
}

/// Exports what is shown on a task of its own, as the export dialog does.
void export_figure([[maybe_unused]] Session& session, [[maybe_unused]] Task& task,
                   [[maybe_unused]] const std::string& path) {
#if NEARWALK_GUI
  FigureOptions options;
  options.set("size", "240x160");
  options.set("panels", path.ends_with(".svg") ? "view,distance,recall" : "view");
  task.start(
      [shown = session.viewer.shown(), scene = session.viewer.scene(), options, path](
          const Job& job, const Task::Deliver& /*deliver*/) { save_figure({shown}, scene, options, path, job); });
#endif
}

/// Gives a session one random command.
void command_at_random(Session& session, Task& exporting, Random& random, const ScratchFolder& folder) {
  const auto pick = [&](std::initializer_list<const char*> words) { return words.begin()[random.below(words.size())]; };
  const auto below = [&](int count) { return static_cast<int>(random.below(static_cast<std::uint64_t>(count))); };
  const glm::vec2 pixel(below(800), below(600));
  switch (below(24)) {
    case 0:
      return session.request.set("n", pick({"1", "2", "30", "300", "900"}), "n");
    case 1:
      return session.request.set("d", pick({"1", "2", "2", "5", "40"}));
    case 2:
      return session.request.set(pick({"k", "links", "beam", "top", "long-steps", "start", "query", "seed"}),
                                 std::to_string(below(14)), "drag");
    case 3:
      return session.request.set("graph", pick({"knn", "knn", "threshold", "pruned", "hnsw", "hnsw", "vamana"}));
    case 4:
      return below(2) == 0 ? session.request.set("reduce", pick({"none", "none", "pca"}))
                           : session.request.set("law", pick({"sampled", "rank", "distance", "uniform"}));
    case 5:
      return session.request.undo();
    case 6:
      return session.request.redo();
    case 7:
      return session.cancel();
    case 8:
      return below(2) == 0 ? session.next_query() : session.next_miss();
    case 9:
      return below(3) == 0 ? session.request.pin() : session.request.unpin_all();
    case 10:
      return session.files.open(folder.path(pick({"scene.nearwalk", "figure.pdf", "rows.csv", "absent"})));
    case 11:
      return session.files.save_scene(folder.path("scene.nearwalk"));
    case 12:
      return session.viewer.set_surface({{1 + below(900), 1 + below(900)}});
    case 13: {
      View view{static_cast<ViewKind>(random.below(view_choices().size())), static_cast<Basis>(below(2)), below(2) == 0,
                session.viewer.view().layers, static_cast<CameraMode>(below(3))};
      view.layers.set(static_cast<Layer>(random.below(layer_choices().size())), below(3) != 0);
      return session.viewer.set_view(view);
    }
    case 14:
      return Pointer(session).place_query(pixel);
    case 15:
      return below(2) == 0 ? Pointer(session).zoom(below(2) == 0 ? 0.3 : 4, pixel) : Pointer(session).turn(pixel);
    case 16:
      return below(2) == 0 ? session.playback.play() : session.playback.step(below(2) * 2 - 1);
    case 17:
      return session.playback.advance(random.uniform());
    case 18:
      return session.viewer.set_timeline(static_cast<Timeline>(below(2)));
    case 19:
      return below(5) == 0
                 ? exporting.cancel()
                 : export_figure(session, exporting,
                                 folder.path(pick({"figure.pdf", "figure.svg", "figure.png", "figure.html"})));
    case 20:
      return below(2) == 0 ? session.request.set("selectivity", pick({"1", "1", "0.2", "0.01", "0"}), "drag")
                           : session.request.set("filtering", pick({"beam", "answers", "two-hop", "after", "scan"}));
    case 21:
      return session.request.set(pick({"insert", "expect"}), pick({"", "", "", "0", "1", "25", "absent"}));
    case 22:
      return below(2) == 0 ? session.request.set("inserted", pick({"0", "0", "1", "2", "40"}), "drag")
                           : session.request.set("deleted", pick({"0", "0", "0.5", "0.99"}));
    default:
      for (const Pane& pane : session.viewer.frame().panes) {
        for (const Drawing& scene : {still_drawing(pane.picture), search_drawing(pane.picture, pane.playhead)}) {
          for (const Label& label : scene.labels) EXPECT_TRUE(pane.picture.viewport.contains(label.centre));
        }
      }
  }
}

/// What is shown must be what a new pipeline makes of the settings that are asked for.
void expect_fresh(Session& session) {
  settle(session);
  Pipeline pipeline;
  const ShownScene fresh = run_scene({session.request.setup(), session.viewer.view()}, pipeline);
  ASSERT_EQ(session.viewer.shown().searches.size(), fresh.searches.size());
  for (std::size_t i = 0; i < fresh.searches.size(); ++i) {
    EXPECT_EQ(session.viewer.shown().searches[i]->distances, fresh.searches[i]->distances);
    // A map whose settling was cancelled stays as it was.
    if (const auto& map = session.viewer.shown().main().search.layout; map && !map->kept) continue;
    EXPECT_EQ(session.viewer.shown().searches[i]->places, fresh.searches[i]->places);
  }
  if (session.statistics.complete()) {
    EXPECT_EQ(session.statistics.evaluation()->answers, evaluate(*fresh.main_run().engine).answers);
  }
}

TEST(Session, SurvivesTenThousandRandomCommands) {
  const char* chosen = std::getenv("NEARWALK_SEED");
  const std::int64_t seed = chosen != nullptr ? std::atoll(chosen) : 1;
  fmt::print("To replay these commands: NEARWALK_SEED={} test_app_endurance\n", seed);
  std::fflush(stdout);
#if NEARWALK_GUI
  const OffscreenQt qt;
#endif
  const ScratchFolder folder;
  std::string rows;
  for (int i = 0; i < 90; ++i) rows += fmt::format("{},{},{},{},row{}\n", i % 7, i % 11, i % 5, i / 9, i % 4);
  folder.write("rows.csv", rows);

  Random random(seed, Purpose::sample, 0);
  std::vector<double> heap;
  for (int window = 0; window < 5 && !HasFailure(); ++window) {
    Session session;
    Task exporting(session.events);
    exporting.on_failure = [](const std::string& message) { ADD_FAILURE() << "an export failed: " << message; };
    show_settled(session, small_world);
    for (int command = 1; command <= 2000 && !HasFailure(); ++command) {
      SCOPED_TRACE(fmt::format("window {}, command {}", window, command));
      command_at_random(session, exporting, random, folder);
      if (random.below(8) == 0) std::this_thread::sleep_for(std::chrono::microseconds(random.below(2000)));
      if (random.below(2) == 0) session.events.poll();
      if (command % 100 == 50) expect_fresh(session);
      if (command % 1000 != 0) continue;
      show_settled(session, small_world);
      poll_until(session, [&] { return !exporting.busy(); });
      heap.push_back(heap_in_use());
    }
    // The window closes while it is busy.
    export_figure(session, exporting, folder.path("figure.png"));
    session.request.set("n", "300000");
  }
  EXPECT_LT(heap.back(), heap.front() + 4e6) << "memory should level off";
  std::size_t stored = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder.path())) {
    if (file.path().filename() == "rows.csv") continue;
    EXPECT_NO_THROW(std::ignore = read_scene(file.path())) << "every file is whole, and no draft is left";
    ++stored;
  }
  EXPECT_EQ(stored, NEARWALK_GUI ? 5U : 1U);
}

}  // namespace
}  // namespace nearwalk::test
