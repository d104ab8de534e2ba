#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "app/experiments/experiment.h"
#include "app/lesson/lesson.h"
#include "app/session/scene_file.h"
#include "core/io/id_writer.h"
#include "core/reduce/reduction.h"
#include "tests/support/sandbox.h"

#if NEARWALK_GUI
#include "app/figure/figure.h"
#include "app/figure/slide_painter.h"
#include "core/engine/source.h"
#include "render/paint/page.h"
#endif

namespace nearwalk::test {
namespace {

using Writer = std::function<void(const std::string& path)>;

/// Writes in a process of its own, which the kernel kills when a file passes `bytes`. Gives the signal, or 0.
int write_until(const Writer& write, const std::string& path, rlim_t bytes) {
  const pid_t child = fork();
  if (child == 0) {
    const rlimit size{bytes, bytes};
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_FSIZE, &size);
    setrlimit(RLIMIT_CORE, &no_core);
    std::signal(SIGXFSZ, [](int /*signal*/) { std::raise(SIGKILL); });
    try {
      write(path);
    } catch (const std::exception&) {
      std::abort();
    }
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
}

void expect_old_or_new(const std::string& name, const Writer& write) {
  const ScratchFolder folder;
  const std::string path = folder.write(name, "earlier");
  ASSERT_EQ(write_until(write, path, 100'000'000), 0) << name;
  const std::size_t size = contents_of(path).size();
  ASSERT_GT(size, 100U) << name;
  for (const std::size_t bytes : {std::size_t{0}, size / 2, size - 16}) {
    folder.write(name, "earlier");
    EXPECT_EQ(write_until(write, path, bytes), SIGKILL) << name << " at byte " << bytes;
    EXPECT_EQ(contents_of(path), "earlier") << name << " at byte " << bytes;
  }
}

const Settings written{.n = 200, .d = 5, .query_count = 10, .k = 5, .reduce = Reduce::pca, .reduce_dim = 3};

TEST(AKilledWrite, LeavesTheOldSceneOrLesson) {
  expect_old_or_new("f.nearwalk", [](const std::string& path) { save_scene({{written}}, path); });
  expect_old_or_new("f.nearwalk-lesson",
                    [](const std::string& path) { save_lesson(built_in_lessons().front(), path); });
}

TEST(AKilledWrite, LeavesTheOldIndexMapOrAnswers) {
  const auto engine = Pipeline().build(written);
  expect_old_or_new("f.nw", [&](const std::string& path) {
    AtomicFile file(path);
    save_index(*engine, file, {});
  });
  expect_old_or_new("f.nwmap", [&](const std::string& path) {
    AtomicFile file(path);
    write_map(*engine->reduction, file);
  });
  expect_old_or_new(
      "f.ibin", [&](const std::string& path) { IdWriter(path).write(*engine->points, std::vector<NodeId>(150), 3); });
}

TEST(AKilledWrite, LeavesWholeRowsOfASweepFromWhichItResumes) {
  std::vector<std::string> warnings;
  const Study study = plan_sweep(written, std::vector<std::string>{"beam=1..6"}, warnings);
  const auto sweep = [&](const std::string& path) {
    Evaluator evaluator;
    std::ignore = run_study(study, {.path = path}, evaluator, {});
  };
  const ScratchFolder folder;
  sweep(folder.path("whole.csv"));
  const std::size_t size = contents_of(folder.path("whole.csv")).size();
  const std::string path = folder.path("f.csv");
  for (const std::size_t bytes : {size / 2, size * 3 / 4}) {
    EXPECT_EQ(write_until(sweep, path, bytes), SIGKILL);
    if (!std::filesystem::exists(path)) continue;
    EXPECT_TRUE(contents_of(path).ends_with('\n'));
    EXPECT_LT(read_results(path).rows.size(), 6U);
  }
  sweep(path);
  EXPECT_EQ(read_results(path).rows.size(), 6U);
}

#if NEARWALK_GUI
TEST(AKilledWrite, LeavesTheOldFigureOrSlides) {
  Pipeline pipeline;
  const Scene scene{{written}};
  const ShownScene shown = run_scene(scene, pipeline);
  const FigureOptions options(R"({"size": "200x120", "panels": "view,distance", "seconds": "0.1"})");
  for (const char* name : {"f.png", "f.svg", "f.pdf", "f.gif", "f.csv"}) {
    expect_old_or_new(name, [&](const std::string& path) {
      const OffscreenQt qt;
      save_figure({shown}, scene, options, path, {});
    });
  }
  expect_old_or_new("slides.pdf", [&](const std::string& path) {
    const OffscreenQt qt;
    save_slides({"One slide", {slide_of(scene)}}, path, {});
  });
}
#endif

}  // namespace
}  // namespace nearwalk::test
