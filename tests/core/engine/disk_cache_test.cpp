#include "core/io/disk_cache.h"

#include <gmock/gmock.h>

#include <future>
#include <nlohmann/json.hpp>

#include "core/engine/pipeline.h"
#include "core/graph/lazy_edges.h"
#include "core/measure/evaluation.h"
#include "core/space/random.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

class Cache : public testing::Test {
 protected:
  Cache() { cache.shrink_to(0); }

  /// Text of over a megabyte, which is worth keeping as it was read.
  std::string write_table(std::int64_t seed) {
    Random random(seed, Purpose::point, 0);
    std::string text = "word,year,vector\n";
    for (int row = 0; row < 1500; ++row) {
      text += fmt::format("w{},{},\"[", row, 2000 + row % 7);
      for (int j = 0; j < 44; ++j) text += fmt::format("{:.14f}{}", random.uniform(), j < 43 ? "," : "]\"\n");
    }
    return folder.write("table.csv", text);
  }

  [[nodiscard]] std::multiset<std::string> kinds() const {
    std::multiset<std::string> found;
    for (const DiskCache::Entry& entry : cache.entries()) found.insert(entry.kind);
    return found;
  }

  static auto outcome(Settings settings, bool cached) {
    settings.disk_cache_mb = cached ? 100 : 0;
    const auto engine = Pipeline().build(settings);
    const Evaluation all = evaluate(*engine);
    const Dataset& points = *engine->points;
    return std::tuple(all.answers, all.recall, all.distances, engine->graph->name, engine->warnings, points.labels,
                      points.ids, points.attributes.find("year")->number(5));
  }

  /// Gives the exit status and the answers of `eval` in a process of its own, after the shell's commands.
  std::string answers_after(const std::string& commands, const std::string& data) {
    const ScratchFolder own;
    const Finished run = run_program({"sh", "-c", commands + R"(; exec "$@")", "sh", nearwalk_program(), "eval",
                                      "--data", data, "--query-count", "20", "--answers", own.path("a.txt")});
    return fmt::format("{} {}", run.status, contents_of(own.path("a.txt")));
  }

  ScratchFolder folder;
  DiskCache cache{1e8};
};

TEST_F(Cache, GivesWhatComputingGivesForEveryStageAlsoWhenEntriesAreDamaged) {
  const std::string data = write_table(1);
  const std::vector<Settings> all = {
      {.data = data, .links = 3, .beam = 4},
      {.data = data, .k = 40, .links = 3, .law = LinkLaw::rank, .top = 3},
      {.seed = 2, .data = data, .graph = GraphKind::threshold, .links = 3},
      {.data = data, .graph = GraphKind::hnsw, .ef_construction = 10},
      {.data = data, .metric = MetricChoice::angular, .reduce = Reduce::pca, .reduce_dim = 8},
      {.data = data, .beam = 4, .preset = Preset::fast}};
  std::vector<decltype(outcome({}, false))> computed;
  computed.reserve(all.size());
  for (const Settings& settings : all) computed.push_back(outcome(settings, false));
  EXPECT_THAT(kinds(), testing::IsEmpty());
  for (const char* round : {"cold", "warm", "damaged"}) {
    for (std::size_t i = 0; i < all.size(); ++i) EXPECT_TRUE(outcome(all[i], true) == computed[i]) << round << " " << i;
    EXPECT_THAT(kinds(), testing::IsSupersetOf({"vectors", "lists", "links", "truth", "graph", "reduction", "preset"}));
    if (round != std::string("warm")) continue;
    for (std::size_t at = 0; const DiskCache::Entry& entry : cache.entries()) {
      std::string bytes = contents_of(entry.path);
      bytes[bytes.size() * (++at % 7) / 7] ^= 4;
      write_atomically(entry.path, at % 5 == 0 ? bytes.substr(0, bytes.size() / 2) : bytes);
    }
  }
}

TEST_F(Cache, SparesTheSecondOpeningItsWorkUntilTheFileChanges) {
  const Settings settings{.data = write_table(1), .links = 2};
  std::ignore = evaluate(*Pipeline().build(settings));
  Engine again = *Pipeline().build(settings);
  again.save_lists = [] {};
  std::ignore = evaluate(again);
  for (const auto& edges : {again.graph->local, again.links}) {
    EXPECT_EQ(dynamic_cast<const LazyEdges&>(*edges).cache()->unsaved(), 0U);
  }
  EXPECT_EQ(again.truth->found()->unsaved(), 0U);

  const auto written = std::filesystem::last_write_time(settings.data);
  std::filesystem::last_write_time(write_table(2), written);  // Of the same size and time.
  EXPECT_TRUE(outcome(settings, true) == outcome(settings, false));
}

TEST_F(Cache, ChangesNoResultOnAFullOrUnwritableDiskOrBesideAnotherProcess) {
  const std::string data = write_table(1);
  const std::string expected = answers_after(R"(set -- "$@" --disk-cache-mb off)", data);
  ASSERT_THAT(expected, testing::StartsWith("0 "));
  EXPECT_EQ(answers_after("export XDG_CACHE_HOME=/dev/null/nowhere", data), expected);
  EXPECT_THAT(kinds(), testing::IsEmpty());
  EXPECT_EQ(answers_after("ulimit -f 4", data), expected);
  EXPECT_EQ(kinds().count("vectors"), 0U);
  auto other = std::async(std::launch::async, [&] { return answers_after(":", data); });
  EXPECT_EQ(answers_after(":", data), expected);
  EXPECT_EQ(other.get(), expected);
  EXPECT_EQ(answers_after(":", data), expected);

  EXPECT_EQ(nlohmann::json::parse(run_nearwalk({"cache"}).out)["entries"].size(), 3U);
  EXPECT_EQ(nlohmann::json::parse(run_nearwalk({"cache", "--clear"}).out)["bytes"], 0);
  EXPECT_THAT(kinds(), testing::IsEmpty());
}

TEST_F(Cache, StaysWithinItsBoundByRemovingWhatWasUsedLongestAgo) {
  const DiskCache small(2500);
  const auto store = [&](const char* key, std::size_t bytes) {
    small.store(key, [&](SealedWriter& writer) { writer.put_array(std::string(bytes, 'x')); });
    for (const DiskCache::Entry& entry : small.entries()) {
      std::filesystem::last_write_time(entry.path, entry.used - std::chrono::seconds(1));
    }
  };
  store("first", 1000);
  store("second", 1000);
  EXPECT_TRUE(small.load("first", [](SealedReader& reader) { std::ignore = reader.get_text("it"); }));
  store("third", 1000);
  store("huge", 3000);
  EXPECT_THAT(kinds(), testing::ElementsAre("first", "third"));
}

}  // namespace
}  // namespace nearwalk::test
