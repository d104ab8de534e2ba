// Files that are searched where they lie, and the truths that come with them.

#include <gmock/gmock.h>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "core/diagnose/explanation.h"
#include "core/engine/pipeline.h"
#include "core/engine/source.h"
#include "core/io/vector_file.h"
#include "core/measure/evaluation.h"
#include "core/space/random.h"
#include "tests/support/brute_force.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::HasSubstr;

template <class Number>
std::string table_as_bin(std::uint32_t dim, const std::vector<Number>& values) {
  const std::uint32_t shape[] = {static_cast<std::uint32_t>(values.size() / dim), dim};
  return std::string(reinterpret_cast<const char*>(shape), sizeof shape) +
         std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Number));
}

template <class Number>
std::string random_bin(std::uint32_t rows, std::uint32_t dim, std::int64_t seed = 1) {
  std::vector<Number> values(std::size_t{rows} * dim);
  Random random(seed, Purpose::point, 0);
  for (Number& value : values) value = static_cast<Number>(random.below(256));
  return table_as_bin(dim, values);
}

TEST(StoredRows, OfBytesGiveWhatTheSameNumbersGiveAsFloats) {
  const ScratchFolder folder;
  for (const std::uint32_t dim : {5, 50}) {
    const std::string bytes = folder.write("a.u8bin", random_bin<std::uint8_t>(700, dim));
    const std::string floats = folder.write("a.fbin", random_bin<float>(700, dim));
    for (Settings settings : std::vector<Settings>{{.links = 2, .law = LinkLaw::rank, .start = "hemisphere"},
                                                   {.planted = 9, .graph = GraphKind::threshold},
                                                   {.graph = GraphKind::hnsw, .ef_construction = 10},
                                                   {.approximate = true},
                                                   {.reduce = Reduce::learned, .reduce_dim = 4, .epochs = 1},
                                                   {.beam = 4, .preset = Preset::fast}}) {
      settings.data = bytes;
      const auto narrow = Pipeline().build(settings);
      EXPECT_EQ(narrow->points->vectors.stored(0).size(), dim);
      settings.data = floats;
      const Evaluation wide = evaluate(*Pipeline().build(settings));
      EXPECT_EQ(evaluate(*narrow).answers, wide.answers);
      EXPECT_EQ(evaluate(*narrow).distances, wide.distances);
    }
  }
}

TEST(StoredRows, OfBytesHaveTheKeysOfFloatsAlsoWhereThoseRound) {
  for (const std::uint32_t dim : {70, 3000}) {
    ByteInput input("a.u8bin", memory_stream(random_bin<std::uint8_t>(40, dim)));
    const Dataset bytes = read_vector_file(input).data;
    Matrix floats = bytes.vectors.floats();
    floats[1][3] = 0.5F;
    std::vector<float> keys(40);
    for (const std::size_t query : {0, 1}) {
      bytes.keys(floats[query], first_nodes(40), keys.data());
      for (NodeId node = 0; node < 40; ++node)
        EXPECT_EQ(keys[node], key_between(Metric::l2, floats[query], bytes[node]));
    }
  }
}

TEST(StoredRows, AreScaledAndSelectedWhereTheyLie) {
  const Vectors stored({3, 4, 0, 2, 5, 12}, 2);
  const Vectors chosen = stored.scaled({0.2, 0.5, 1}).select(std::vector<NodeId>{2, 0}).select(std::vector<NodeId>{1});
  EXPECT_EQ(chosen.stored(0).data(), stored.stored(0).data());
  EXPECT_THAT(chosen.floats().release(), testing::ElementsAre(0.6F, 0.8F));
}

TEST(MappedFile, IsSearchedInLessMemoryThanItTakes) {
  const ScratchFolder folder;
  std::string header = table_as_bin<float>(4096, {});
  const std::uint32_t rows = 20'000;
  std::memcpy(header.data(), &rows, sizeof rows);
  const std::string path = folder.write("a.fbin", header + random_bin<float>(20, 4096).substr(8));
  std::filesystem::resize_file(path, 8 + std::size_t{rows} * 4096 * 4);
  const auto engine = Pipeline().build({.data = path, .query_count = 2});
  EXPECT_TRUE(engine->points->vectors.mapped());
  EXPECT_EQ(engine->points->size(), rows - 2);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)  // Their shadow memory counts as data.
  const Finished traced = run_program({"sh", "-c", R"(ulimit -d 200000 && exec "$@")", "sh", nearwalk_program(),
                                       "trace", "--data", path, "--query-count", "2", "--threads", "2"});
  EXPECT_EQ(traced.status, 0) << traced.err;
#endif
}

TEST(MappedFile, ThatChangesWhileOpenGivesAnErrorAndOpensAgain) {
  const ScratchFolder folder;
  const std::string path = folder.path("a.fbin");
  const std::string other = random_bin<float>(9000, 48, 2);
  const std::vector<std::pair<const char*, std::function<void()>>> changes = {
      {"cut short", [&] { std::filesystem::resize_file(path, 5000); }},
      {"replaced", [&] { std::filesystem::rename(folder.write("b.fbin", other), path); }},
      {"written to", [&] {
         const auto before = std::filesystem::last_write_time(path);
         std::fstream(path) << std::string(other.size(), '\xff');
         std::filesystem::last_write_time(path, before + std::chrono::seconds(1));
       }}};
  for (const auto& [words, change] : changes) {
    for (const GraphKind graph : {GraphKind::knn, GraphKind::hnsw}) {
      const Settings settings{.data = folder.write("a.fbin", random_bin<float>(9000, 48)),
                              .query_count = 5,
                              .graph = graph,
                              .hnsw_m = 2,
                              .ef_construction = 2};
      Pipeline pipeline;
      const auto engine = pipeline.build(settings);
      std::ignore = evaluate(*engine);
      change();
      const auto refused = testing::ThrowsMessage<InputError>(HasSubstr(words));
      EXPECT_THAT([&] { return evaluate(*engine); }, refused);
      EXPECT_THAT([&] { return search_once(engine); }, refused);
      folder.write("a.fbin", random_bin<float>(300, 48));
      EXPECT_EQ(pipeline.build(settings)->points->size(), 295U);
    }
  }
}

TEST(Attributes, FollowTheirRowsWhenSomeAreSkippedOrHeldOutAndIntoAnIndex) {
  const ScratchFolder folder;
  std::string points = "name,vector\n";
  std::string table = "twice\n";
  for (int row = 0; row < 40; ++row) {
    points += fmt::format("p{0},\"[{1},{0}]\"\n", row, row == 3 ? "nan" : "1");
    table += fmt::format("{}\n", 2 * row);
  }
  const Settings settings{
      .data = folder.write("p.csv", points), .attributes = folder.write("t.csv", table), .skip_bad_rows = true};
  const auto engine = Pipeline().build(settings);
  AtomicFile file(folder.path("a.nw"));
  save_index(*engine, file, {});
  const auto saved = Pipeline().build({.attributes = settings.attributes, .index = folder.path("a.nw")});
  for (const auto& rows : {engine->points, engine->queries, saved->points}) {
    const Attribute* twice = rows->attributes.find("twice");
    ASSERT_NE(twice, nullptr);
    for (NodeId node = 0; node < rows->size(); ++node) EXPECT_EQ(twice->number(node), 2 * rows->id(node));
  }
}

TEST(TruthOfASubset, CountsOnlyWhatItListsHoweverShortItsRows) {
  const ScratchFolder folder;
  Settings settings{.data = folder.write("p.fbin", random_bin<float>(200, 9)),
                    .queries = folder.write("q.fbin", random_bin<float>(30, 9, 2)),
                    .k = 30,
                    .beam = 200,
                    .top = 5};
  const auto whole = Pipeline().build(settings);
  for (const std::size_t listed : {5, 3}) {
    std::vector<std::int32_t> ids;
    double found = 0;
    for (std::size_t query = 0; query < 30; ++query) {
      const auto all = nearest_by_sorting(*whole->points, (*whole->queries)[query], 200);
      for (std::size_t rank = 0; ids.size() < 5 * query + listed && query > 0; ++rank) {
        if (all[rank].node % 3 != 0) continue;
        ids.push_back(static_cast<std::int32_t>(all[rank].node));
        found += rank < 5 ? 1 : 0;
      }
      ids.resize(5 * query + 5, -1);
    }
    settings.truth = folder.write("t.ibin", table_as_bin(5, ids));
    const auto engine = Pipeline().build(settings);
    EXPECT_THAT(engine->warnings,
                testing::ElementsAre(HasSubstr("disagree with exact"), HasSubstr("for 1 of the queries")));
    EXPECT_DOUBLE_EQ(evaluate(*engine).recall, found / static_cast<double>(29 * listed));
    if (listed == 5) {
      EXPECT_EQ(explain(search_once(engine)).cause, Cause::unlisted);
    }
  }
}

}  // namespace
}  // namespace nearwalk::test
