// The indexes of tests/fixtures/libraries, against what their own libraries answered.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fmt/format.h>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "core/diagnose/explanation.h"
#include "core/diagnose/graph_report.h"
#include "core/diagnose/losses.h"
#include "core/engine/pipeline.h"
#include "core/index/index_file.h"
#include "core/io/file_kind.h"
#include "core/io/vector_file.h"
#include "core/settings/setting.h"
#include "core/space/random.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::HasSubstr;

std::string made_by_library(const std::string& name) { return source_file("tests/fixtures/libraries/" + name); }

Settings settings_of_case(const nlohmann::json& flags) {
  Settings settings{.queries = made_by_library("queries.npy")};
  for (std::size_t at = 0; at < flags.size(); at += 2) {
    const std::string value = flags[at + 1];
    setting_named(flags[at].get<std::string>().substr(2))
        .parse(settings, value[0] == '@' ? made_by_library(value.substr(1)) : value);
  }
  return settings;
}

std::string error_of(const Settings& settings) {
  try {
    std::ignore = Pipeline().build(settings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string with_byte(std::string bytes, std::size_t at, char byte) {
  bytes.at(at) = byte;
  return bytes;
}

class Library : public testing::TestWithParam<std::string> {
 protected:
  const nlohmann::json cases_ = nlohmann::json::parse(contents_of(made_by_library(GetParam() + ".json")));
};

TEST_P(Library, GetsItsOwnAnswersAndEveryMissIsPutDownToAStage) {
  for (const auto& one : cases_) {
    SCOPED_TRACE(one["name"].get<std::string>());
    const auto engine = Pipeline().build(settings_of_case(one["flags"]));
    EXPECT_EQ(kind_of_file(engine->settings.index), FileKind::index);
    const Evaluation evaluation = evaluate(*engine);
    int same = 0;
    for (std::size_t query = 0; query < 100; ++query) {
      std::string line;
      for (const NodeId node : std::span(evaluation.answers).subspan(5 * query, 5))
        line += (node == ~NodeId{0} ? "-1" : engine->points->id_text(node)) + ' ';
      same += one["answers"][query].get<std::string>() + ' ' == line ? 1 : 0;
    }
    EXPECT_GE(same, 99);
    EXPECT_EQ(losses_of(*engine, evaluation).lost.size(), std::lround(500 * (1 - evaluation.recall)));
    for (NodeId query = 0; query < 10; ++query) {
      const OneSearch search = search_for_query(engine, query);
      EXPECT_EQ(explain(search).found(), evaluation.results[query].recall == 1);
    }
  }
}

class LibraryOfOneFile : public Library {};

TEST_P(LibraryOfOneFile, CutShortOrWithAByteChangedIsRefusedByNameOrSafeToSearch) {
  for (const auto& one : cases_) {
    const std::string whole = contents_of(settings_of_case(one["flags"]).index);
    Random random(1, Purpose::sample, whole.size());
    for (std::size_t trial = 0; trial < 24; ++trial) {
      const std::size_t at = random.below(trial % 3 == 0 ? 150 : whole.size());
      const bool cut = trial % 2 == 0;
      ByteInput input("damaged",
                      memory_stream(cut ? whole.substr(0, at) : with_byte(whole, at, static_cast<char>(~whole[at]))));
      try {
        const IndexFile index = read_index_file(input);
        EXPECT_FALSE(cut) << one["name"] << at;
        EXPECT_LE(Searcher(index, {.beam = 9}).search((*index.points)[0], 0, {}).answers.size(), 1U);
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), testing::StartsWith("damaged"));
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Library, testing::Values("faiss", "voyager", "usearch", "chroma", "pgvector"));
INSTANTIATE_TEST_SUITE_P(Each, LibraryOfOneFile, testing::Values("faiss", "voyager", "usearch", "pgvector"));

TEST(LibraryFile, OfAnUnknownVersionOrKindIsRefusedByName) {
  const ScratchFolder folder;
  const auto refusal = [&](const std::string& name, std::size_t at, char byte) {
    return error_of({.index = folder.write("index", with_byte(contents_of(made_by_library(name)), at, byte))});
  };
  const std::size_t header = contents_of(made_by_library("usearch-l2sq-f32")).find("usearch");
  EXPECT_THAT(refusal("usearch-l2sq-f32", header + 7, 3), HasSubstr("USearch 3."));
  EXPECT_THAT(refusal("usearch-l2sq-f32", header + 14, 1), HasSubstr("type b1"));
  EXPECT_THAT(refusal("voyager-cosine-e4m3", 4, 2), HasSubstr("version 2 of Voyager"));
  EXPECT_THAT(refusal("pgvector-vector-l2", 28, 9), HasSubstr("version 9 of pgvector"));
}

TEST(OriginalVectors, AreMatchedByOrderOrIdAndOthersAreRefused) {
  const ScratchFolder folder;
  const Dataset rows = read_vector_file(made_by_library("points.npy"), {}, {}).data;
  const auto table = [&](bool with_ids) {
    std::string text = with_ids ? "id,embedding\n" : "embedding\n";
    for (std::size_t row = rows.size(); row-- > 0;) {
      if (with_ids) text += fmt::format("{},", 7'000'000'000 - 13 * row);
      text += fmt::format("\"[{}]\"\n", fmt::join(Point(rows[row]), ","));
    }
    return folder.write("reversed.csv", text);
  };
  Settings settings{.index = made_by_library("faiss-sq4-ip")};
  EXPECT_THAT(Pipeline().build(settings)->warnings, Contains(HasSubstr("recall is measured against")));
  for (const bool with_ids : {true, false}) {  // Reversed, they are in the order of their ids.
    settings.data = table(with_ids);
    const auto engine = Pipeline().build(settings);
    EXPECT_TRUE(std::ranges::equal((*engine->points)[17], rows[17]));
    EXPECT_FALSE(engine->facts.points_decoded);
  }
  settings.index = made_by_library("faiss-sq8");
  EXPECT_THAT(error_of(settings), HasSubstr("unlike what the index stores"));
  settings.data = made_by_library("queries.npy");
  EXPECT_THAT(error_of(settings), HasSubstr("100 rows for 260 elements"));
}

std::map<std::string, std::string> files_in(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder))
    files[entry.path()] = entry.is_regular_file() ? contents_of(entry.path()) : "";
  return files;
}

TEST(ChromaStore, GivesItsRowsAsTheyStandAndIsLeftAsItWas) {
  const ScratchFolder folder;
  const std::string store = folder.path("a store?#%");
  fs::copy(made_by_library("chroma"), store, fs::copy_options::recursive);
  // In write-ahead mode SQLite makes files beside a database that it only reads.
  folder.write("a store?#%/chroma.sqlite3", with_byte(with_byte(contents_of(store + "/chroma.sqlite3"), 18, 2), 19, 2));
  const auto before = files_in(store);
  const Dataset rows = read_vector_file(made_by_library("points.npy"), {}, {}).data;

  const auto engine = Pipeline().build({.index = store, .collection = "logged"});
  const Dataset& points = *engine->points;
  const auto node = [&](const char* id) { return points.node_with_id(std::string_view(id)).value_or(0); };
  EXPECT_EQ(engine->exact->size(), 260U - 37 + 13);
  EXPECT_EQ(engine->facts.unflushed, 26U);
  EXPECT_TRUE(points.is_deleted(node("doc-3")));
  EXPECT_EQ(points[node("doc-4")][0], rows[4][0]);
  EXPECT_EQ(points[node("doc-5")][0], -rows[5][0]);
  EXPECT_EQ(points.label(node("late-21")), "Text n° 21");
  EXPECT_EQ(points.attributes.find("year")->number(node("late-21")), 2003);
  EXPECT_EQ(points.attributes.find("draft")->text(node("late-21")), "false");

  EXPECT_THAT(Pipeline().build({.index = store + "/chroma.sqlite3"})->warnings,
              Contains(HasSubstr("--collection overrides")));
  EXPECT_THAT(error_of({.index = store, .collection = "other"}), HasSubstr(R"("flushed", "logged", "new")"));
  EXPECT_EQ(files_in(store), before);

  for (const auto& [path, bytes] : before) {
    if (path.ends_with("header.bin")) folder.write(fs::relative(path, folder.path()).string(), with_byte(bytes, 0, 7));
  }
  EXPECT_THAT(error_of({.index = store}), HasSubstr("version 7 of Chroma"));
  folder.write("a store?#%/chroma.sqlite3", before.at(store + "/chroma.sqlite3").substr(0, 9000));
  EXPECT_THAT(error_of({.index = store}), HasSubstr("chroma.sqlite3: SQLite cannot read it"));
}

TEST(PgvectorIds, AreReadAsPsqlWritesThemAndAMovedRowIsNeverGuessed) {
  const ScratchFolder folder;
  Settings settings{.index = made_by_library("pgvector-vector-l2"), .ids = made_by_library("pgvector-vector-l2.csv")};
  const auto engine = Pipeline().build(settings);
  const std::string table = contents_of(settings.ids);
  EXPECT_EQ(engine->exact->size(), std::ranges::count(table, '\n') - 1);
  EXPECT_FALSE(engine->graph->holders.empty());
  EXPECT_LT(report_graph(*engine).unreachable.size(), engine->graph->holders.size());

  for (const char* text : {"(0,1),70\n(0,3),71", "id|ctid\n70|(0,1)\n71|(0,3)\n(2 rows)",
                           "\xef\xbb\xbf\"(0,1)\";70\r\n\"(0,3)\";71\r\n"}) {
    settings.ids = folder.write("ids.csv", text);
    const auto named = Pipeline().build(settings);
    EXPECT_EQ(named->exact->size(), 2U) << text;
    EXPECT_TRUE(named->points->node_with_id(71)) << text;
  }
  settings.ids = folder.write("ids.csv", "(0,1),70\n(0,999),71\n");
  EXPECT_THAT(error_of(settings), HasSubstr("several places fit"));
}

}  // namespace
}  // namespace nearwalk::test
