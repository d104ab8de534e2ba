#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

#include "app/session/scene.h"
#include "core/measure/evaluation.h"
#include "core/settings/setting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

/// While it lives the process is on a small machine, where 10^9 points are refused and not generated.
class SmallMachine {
 public:
  SmallMachine() {
    getrlimit(RLIMIT_AS, &before_);
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlimit small{pages * static_cast<rlim_t>(sysconf(_SC_PAGESIZE)) + 700'000'000, before_.rlim_max};
    setrlimit(RLIMIT_AS, &small);
  }
  ~SmallMachine() { setrlimit(RLIMIT_AS, &before_); }

 private:
  rlimit before_{};
};

struct Extreme {
  const Setting* setting;
  SettingValue value;
};

/// Both ends of each number and choice, and each switch turned on. Names of files and other text have no ends.
std::vector<Extreme> extremes_in_effect(const Settings& ground) {
  std::vector<Extreme> extremes;
  const auto add = [&](const Setting& setting, const SettingValue& value) {
    Settings changed = ground;
    setting.assign(changed, value);
    if (changed != ground) extremes.push_back({&setting, value});
  };
  for (const Setting& setting : setting_table()) {
    if (!setting.in_effect(ground)) continue;
    if (setting.field.kind == SettingKind::flag) add(setting, true);
    if (setting.field.kind == SettingKind::choice) {
      for (const std::string_view end : {setting.choices.front(), setting.choices.back()})
        add(setting, std::string(end));
    } else if (setting.range.greatest > 0) {
      for (const double end : {setting.range.least, setting.range.greatest}) add(setting, end);
    }
  }
  return extremes;
}

/// A million starts for each of a thousand queries would take half a minute, so there the first batch stands for all.
double recall_of(const Engine& engine, Job job) {
  const std::stop_source stopper;
  job.stop = stopper.get_token();
  double recall = -1;
  try {
    recall = evaluate(engine, job, [&](const Evaluation& so_far) {
               recall = so_far.recall;
               if (engine.queries->size() * engine.settings.start_samples > 10'000'000) stopper.request_stop();
             }).recall;
  } catch (const Cancelled&) {
    EXPECT_TRUE(stopper.stop_requested());
  }
  return recall;
}

/// Whether the settings work. If not, they must be refused in words that name a flag or a file.
bool works(const Settings& settings, Pipeline& pipeline) {
  SCOPED_TRACE(fmt::format("nearwalk eval {} --threads {} --cache-mb {}", fmt::join(settings_as_flags(settings), " "),
                           settings.threads, settings.cache_mb));
  try {
    const Job job{.threads = settings.threads};
    const ShownScene shown = run_scene({{settings}}, pipeline, job);
    for (const glm::vec3 place : shown.main().places) EXPECT_TRUE(std::isfinite(place.x + place.y + place.z));
    EXPECT_TRUE(!shown.main().trace().answers.empty() || settings.selectivity < 1);
    const double recall = recall_of(*shown.main_run().engine, job);
    EXPECT_TRUE(recall >= 0 && recall <= 1) << recall;
    return true;
  } catch (const InputError& refusal) {
    const std::string words = refusal.what();
    EXPECT_TRUE(words.find("--") != std::string::npos || words.find("rows.csv") != std::string::npos) << words;
  } catch (const std::exception& failure) {
    ADD_FAILURE() << failure.what();
  }
  return false;
}

void try_every_pair(const Settings& ground) {
  const SmallMachine machine;
  const std::vector<Extreme> extremes = extremes_in_effect(ground);
  std::size_t tried = 0;
  std::size_t worked = 0;
  Pipeline pipeline;
  for (std::size_t a = 0; a < extremes.size(); ++a) {
    for (std::size_t b = a; b < extremes.size(); ++b) {
      Settings settings = ground;
      for (const std::size_t i : {a, b}) extremes[i].setting->assign(settings, extremes[i].value);
      ++tried;
      worked += works(settings, pipeline) ? 1 : 0;
    }
  }
  fmt::print("{} of {} pairs work; the others are refused.\n", worked, tried);
  EXPECT_GT(worked, tried / 2);
}

// A setting is tried on a ground where it has an effect.

TEST(PairsOfExtremes, OnClustersWithLongLinks) {
  try_every_pair({.n = 24, .distribution = Distribution::clusters, .query_count = 2, .links = 1});
}

TEST(PairsOfExtremes, OnAThresholdGraphOfAReducedManifold) {
  try_every_pair({.n = 24,
                  .d = 3,
                  .distribution = Distribution::manifold,
                  .query_count = 2,
                  .graph = GraphKind::threshold,
                  .reduce = Reduce::pca,
                  .reduce_dim = 2});
}

TEST(PairsOfExtremes, OnHnswWithCodes) {
  try_every_pair({.n = 24, .query_count = 2, .graph = GraphKind::hnsw, .quantize = Quantize::eight_bits});
}

TEST(PairsOfExtremes, OnAFileWithAPrunedGraphAndALearnedMap) {
  const ScratchFolder folder;
  std::string rows;
  for (int i = 0; i < 14; ++i) rows += fmt::format("{},{},{}\n", 1 + i % 7, i % 5, i / 3);
  try_every_pair({.data = folder.write("rows.csv", rows),
                  .query_count = 2,
                  .graph = GraphKind::pruned,
                  .reduce = Reduce::learned,
                  .reduce_dim = 2,
                  .epochs = 1});
}

}  // namespace
}  // namespace nearwalk::test
