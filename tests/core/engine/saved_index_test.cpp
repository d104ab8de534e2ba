#include <gmock/gmock.h>
#include <zlib.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "core/engine/pipeline.h"
#include "core/engine/source.h"
#include "core/index/searcher.h"
#include "core/measure/evaluation.h"
#include "core/reduce/reduction.h"
#include "core/settings/setting.h"
#include "core/space/random.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

void save_index(const Engine& engine, const std::string& path) {
  AtomicFile file(path);
  save_index(engine, file, {});
}

std::string rows_as_fbin(std::uint32_t rows, std::int64_t seed) {
  std::vector<std::uint32_t> words{rows, 6};
  Random random(seed, Purpose::point, 0);
  for (std::size_t i = 0; i < rows * 6; ++i) words.push_back(std::bit_cast<std::uint32_t>(float(random.normal())));
  return {reinterpret_cast<const char*>(words.data()), 4 * words.size()};
}

TEST(SavedIndex, GivesTheAnswersOfWhatWasSaved) {
  const test::ScratchFolder folder;
  const Settings base{.n = 600, .d = 12, .seed = 5, .query_count = 50, .beam = 3, .top = 2};
  std::vector<Settings> kinds(7, base);
  kinds[6].quantize = Quantize::four_bits;
  kinds[5].links = 3;
  kinds[5].law = LinkLaw::rank;
  kinds[5].quick_links = true;
  kinds[0].links = 3;
  kinds[1].preset = Preset::fast;
  kinds[2].graph = GraphKind::hnsw;
  kinds[2].quantize = Quantize::eight_bits;
  kinds[3].graph = GraphKind::threshold;
  kinds[3].reduce = Reduce::pca;
  kinds[4].approximate = true;
  kinds[4].reduce = Reduce::learned;
  kinds[4].quantize = Quantize::eight_bits;
  for (Settings& settings : kinds) {
    settings.reduce_dim = 8;
    settings.epochs = 1;
    const auto built = Pipeline().build(settings);
    save_index(*built, folder.path("index"));
    const auto read = Pipeline().build({.index = folder.path("index"), .beam = 3, .top = 2});
    EXPECT_EQ(read->graph->name, built->graph->name);
    EXPECT_EQ(read->graph->accuracy, built->graph->accuracy);
    const Evaluation before = evaluate(*built);
    const Evaluation after = evaluate(*read);
    EXPECT_EQ(after.answers, before.answers) << built->graph->name;
    EXPECT_EQ(after.distances, before.distances) << built->graph->name;
  }
}

TEST(SavedIndex, IsTakenWithItsOwnDataAndRefusedWithOther) {
  const test::ScratchFolder folder;
  const std::string own = folder.write("own.fbin", rows_as_fbin(100, 1));
  const std::string index = folder.path("saved.nw");
  save_index(*Pipeline().build({.data = own, .metric = MetricChoice::angular, .query_count = 7}), index);
  EXPECT_EQ(Pipeline().build({.data = own, .index = index})->queries->size(), 7U);
  for (const std::string& bytes : {rows_as_fbin(100, 2), rows_as_fbin(101, 1), rows_as_fbin(99, 1)}) {
    const Settings other{.data = folder.write("other.fbin", bytes), .index = index};
    EXPECT_THAT([&] { return Pipeline().build(other); },
                ThrowsMessage<InputError>(AllOf(HasSubstr("saved.nw was made for other"), HasSubstr("other.fbin"))));
  }
}

TEST(SavedIndex, SuppliesOnlyWhatWasNotAskedFor) {
  const test::ScratchFolder folder;
  const Settings left{.index = folder.path("saved.nw")};
  save_index(*Pipeline().build({.n = 300, .seed = 5, .links = 3}), left.index);
  const auto asking = [&](const char* name, const char* text) {
    Settings asked = left;
    setting_named(name).parse(asked, text);
    EXPECT_EQ(settings_from_json(settings_to_json(asked)), asked);
    EXPECT_THAT(settings_as_flags(asked), testing::Contains(text));
    return Pipeline().build(asked);
  };
  const auto links_of_seven = [](const Engine& engine) {
    const NodeList ends = engine.links->of(7, {});
    return std::vector(ends.begin(), ends.end());
  };
  const auto drawn_by = [&](std::int64_t seed) {
    Engine engine = *Pipeline().build(left);
    engine.links = long_links(engine.points, {.count = 3, .seed = seed}, 0);
    return links_of_seven(engine);
  };
  EXPECT_EQ(links_of_seven(*Pipeline().build(left)), drawn_by(5));
  EXPECT_EQ(links_of_seven(*asking("seed", "1")), drawn_by(1));
  EXPECT_EQ(asking("links", "0")->links, nullptr);
  EXPECT_EQ(settings_from_json(settings_to_json(left)), left);

  // The first release wrote every default, and left these to the index.
  const auto released = settings_from_json({{"index", left.index}, {"seed", 1}, {"links", 0}});
  EXPECT_EQ(links_of_seven(*Pipeline().build(released)), drawn_by(5));
}

TEST(SavedIndex, KeepsEveryRowAndTheTestSetOfItsFile) {
  const test::ScratchFolder folder;
  const Settings benchmark{.data = test::source_file("tests/fixtures/readers/benchmark.hdf5")};
  const auto direct = Pipeline().build(benchmark);
  save_index(*Pipeline().build_to_save(benchmark), folder.path("a.nw"));
  const auto saved = Pipeline().build({.index = folder.path("a.nw")});
  EXPECT_EQ(saved->points->size(), direct->points->size());
  EXPECT_TRUE(std::ranges::equal(saved->queries->vectors.contiguous(), direct->queries->vectors.contiguous()));
  EXPECT_THAT(saved->warnings, testing::IsEmpty());

  const auto whole = Pipeline().build_to_save(
      {.data = folder.write("a.fbin", rows_as_fbin(100, 1)), .metric = MetricChoice::inner_product});
  EXPECT_EQ(whole->points->size(), 100U);
  EXPECT_EQ(whole->queries, nullptr);
}

// nearwalk build --n 24 --d 3 --query-count 4 --graph hnsw --hnsw-m 2 --reduce pca --reduce-dim 3 --quantize
const char* const index_fixture = "tests/fixtures/index_v1.nw";

TEST(SavedIndex, OfVersionOneStillOpens) {
  const auto engine = Pipeline().build({.index = test::source_file(index_fixture), .beam = 24});
  EXPECT_EQ(engine->points->size(), 24U);
  EXPECT_EQ(engine->reduction->dim(), 3U);
  EXPECT_FALSE(engine->graph->upper.empty());
  EXPECT_EQ(evaluate(*engine).recall, 1);
}

// nearwalk build --data FILE.u8bin --query-count 8 --graph pruned --k 4 --refine 8 --quantize 4, on 520 rows of 3 bytes
TEST(SavedIndex, OfVersionTwoOpensWithItsBytesStartsAndNibbles) {
  const auto engine = Pipeline().build({.index = test::source_file("tests/fixtures/index_v2.nw"), .beam = 100});
  EXPECT_EQ(engine->points->size(), 512U);
  EXPECT_EQ(engine->points->vectors.layout().type, uint8);
  EXPECT_EQ(engine->graph->starts.size(), 3U);
  EXPECT_EQ(engine->settings.quantize, Quantize::four_bits);
  EXPECT_EQ(evaluate(*engine).recall, 1);
}

TEST(SavedIndex, IsRefusedByNameWhereverItIsChangedOrCut) {
  const std::string whole = test::contents_of(test::source_file(index_fixture));
  for (std::size_t at = 0; at < whole.size(); at += 23) {
    std::string changed = whole;
    changed[at] ^= 0x10;
    for (const std::string& bytes : {changed, whole.substr(0, at)}) {
      ByteInput input = ByteInput::unpacked({"broken.nw", memory_stream(bytes)});
      EXPECT_THAT([&] { return read_index_file(input); }, ThrowsMessage<InputError>(HasSubstr("broken.nw"))) << at;
    }
  }
}

TEST(SavedIndex, WithAMatchingChecksumIsRefusedOrSafeToSearch) {
  const test::ScratchFolder folder;
  const std::string whole = test::contents_of(test::source_file(index_fixture));
  std::size_t refused = 0;
  for (std::size_t at = 12; at + 4 < whole.size(); at += 13) {
    std::string changed = whole;
    changed[at] ^= 0x21;
    const auto checksum = crc32_z(0, reinterpret_cast<const Bytef*>(changed.data()), changed.size() - 4);
    std::memcpy(&changed[changed.size() - 4], &checksum, 4);
    try {
      const auto engine = Pipeline().build({.index = folder.write("changed.nw", changed), .beam = 4});
      EXPECT_LT(engine->searcher().search((*engine->queries)[0], 0, {}).answers.at(0).node, 24U);
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 40U);
}

}  // namespace
}  // namespace nearwalk
