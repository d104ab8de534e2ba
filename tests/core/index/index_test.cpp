#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>
#include <sstream>

#include "core/build/builders.h"
#include "core/diagnose/graph_report.h"
#include "core/diagnose/suspects.h"
#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"
#include "core/index/index_file.h"
#include "core/index/searcher.h"
#include "core/io/file_kind.h"
#include "core/measure/evaluation.h"
#include "core/settings/setting.h"
#include "core/space/random.h"
#include "tests/core/index/libraries.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Dataset with_scattered_ids(Dataset points) {
  for (std::int64_t node = 0; node < std::ssize(points); ++node) points.ids.push_back((5000 - node) * 1'000'000'007);
  return points;
}

std::shared_ptr<const Engine> opened(const std::string& bytes, Settings settings = {}) {
  const ScratchFolder folder;
  settings.index = folder.write("saved.bin", bytes);
  EXPECT_EQ(kind_of_file(settings.index), FileKind::index);
  return Pipeline().build(settings);
}

IndexFile read_bytes(std::string bytes, const IndexOptions& options = {}) {
  ByteInput input = ByteInput::unpacked({"saved.bin", memory_stream(std::move(bytes))});
  return read_index_file(input, options);
}

std::string refusal_of(std::string bytes, const IndexOptions& options = {}) {
  try {
    std::ignore = read_bytes(std::move(bytes), options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

template <class T>
std::string patched(std::string bytes, std::size_t at, T value) {
  std::memcpy(&bytes.at(at), &value, sizeof value);
  return bytes;
}

/// Of 1,000 queries, on how many we give other ids than the library, or in another order.
int disagreements(LibraryIndex& library, Engine engine, int ef, int top) {
  engine.search.beam = ef;
  engine.search.top = top;
  const Dataset queries = gaussian_points(1000, engine.points->dim(), engine.points->metric, 77);
  Searcher searcher = engine.searcher();
  int count = 0;
  for (std::size_t query = 0; query < queries.size(); ++query) {
    std::vector<std::int64_t> ours;
    for (const Neighbour& answer : searcher.search(queries[query], query, {}).answers) {
      ours.push_back(engine.points->id(answer.node));
    }
    count += ours == library.search(queries[query], ef, top) ? 0 : 1;
  }
  return count;
}

// The graphs are poor and the beams narrow, so that many answers are wrong and only a true replay agrees with them.
void expect_replay(LibraryIndex& library, const Settings& settings = {}) {
  const auto engine = opened(library.saved(), settings);
  for (const auto& [ef, top] : {std::pair{1, 1}, {6, 1}, {4, 10}, {16, 10}}) {
    EXPECT_LE(disagreements(library, *engine, ef, top), 1) << "ef " << ef << ", top " << top;
  }
}

TEST(HnswlibReplay, GivesTheLibrarysAnswersInEachOfItsSpaces) {
  expect_replay(*hnswlib_index(gaussian_points(800, 10, Metric::l2, 1)));
  expect_replay(*hnswlib_index(gaussian_points(800, 10, Metric::inner_product, 2)));
  expect_replay(*hnswlib_index(gaussian_points(800, 10, Metric::angular, 3)), {.metric = MetricChoice::angular});
}

TEST(HnswlibReplay, WalksThroughDeletedElementsAndAnswersWithLabels) {
  Dataset points = with_scattered_ids(gaussian_points(800, 10, Metric::l2, 4));
  const NodeId entry = read_bytes(hnswlib_index(points)->saved()).graph->entry.value_or(0);
  for (NodeId node = 0; node < points.size(); ++node) points.deleted.push_back(node % 5 < 2 || node == entry);
  const auto library = hnswlib_index(points);
  EXPECT_EQ(read_bytes(library->saved()).points->deleted, points.deleted);
  expect_replay(*library);
}

TEST(FaissReplay, GivesTheLibrarysAnswersAloneAndInsideBothIdMaps) {
  const Settings installed{.faiss_version =
                               faiss_is_later_than_1_7_3() ? FaissVersion::later : FaissVersion::up_to_1_7_3};
  expect_replay(*faiss_index(gaussian_points(800, 10, Metric::l2, 5)), installed);
  expect_replay(*faiss_index(with_scattered_ids(gaussian_points(800, 10, Metric::inner_product, 6)), "IDMap,"),
                installed);
  expect_replay(*faiss_index(with_scattered_ids(gaussian_points(800, 10, Metric::l2, 7)), "IDMap2,"), installed);
}

std::string recorded(const std::string& name) { return source_file("tests/fixtures/indexes/" + name); }

/// On how many of the queries we answer as record_hnsw.py's library did: with its ids, or with copies of them.
int agreements(const std::string& name, const Engine& engine) {
  const std::size_t top = engine.search.top;
  std::istringstream ids(contents_of(recorded(fmt::format("{}.{}.{}.txt", name, engine.search.beam, top))));
  Searcher searcher = engine.searcher();
  int count = 0;
  for (std::size_t query = 0; query < engine.queries->size(); ++query) {
    std::vector<float> theirs;
    for (std::int64_t id = 0, read = 0; std::cmp_less(read++, top) && ids >> id;) {
      if (id >= 0) theirs.push_back(engine.points->key((*engine.queries)[query], static_cast<NodeId>(id)));
    }
    count +=
        std::ranges::equal(searcher.search((*engine.queries)[query], query, {}).answers, theirs, {}, &Neighbour::key);
  }
  return count;
}

TEST(RecordedAnswers, OfTodaysLibrariesAreReplayedWithNoFlagAlsoAmongCopies) {
  for (const std::string name :
       {"faiss-l2", "faiss-ip", "faiss-copies", "hnswlib-l2", "hnswlib-ip", "hnswlib-copies"}) {
    for (const auto& [ef, top] : {std::pair{3, 1}, {2, 10}, {16, 10}, {8, 30}}) {
      const auto engine = Pipeline().build(
          {.index = recorded(name + ".index"), .queries = recorded("queries.npy"), .beam = ef, .top = top});
      EXPECT_GE(agreements(name, *engine), 99) << name << ", ef " << ef << ", top " << top;
    }
  }
}

TEST(FaissReplay, TakesTheFilesEfSearchUnlessAskedAndAReleasedSceneKeepsItsMeaning) {
  Settings settings{.index = recorded("faiss-l2.index")};
  const auto stored = Pipeline().build(settings);
  EXPECT_EQ(stored->search.beam, 16U);
  EXPECT_THAT(stored->warnings, testing::Contains(HasSubstr("--beam overrides")));
  EXPECT_EQ(Pipeline().build(settings_from_json(settings_to_json(settings)))->rules, faiss_rules);

  const auto released =
      Pipeline().build(settings_from_json({{"index", settings.index}, {"faiss-version", "auto"}, {"beam", 1}}));
  EXPECT_EQ(released->search.beam, 1U);
  EXPECT_EQ(released->rules, faiss_1_7_3_rules);

  setting_named("beam").parse(settings, "1");
  EXPECT_EQ(Pipeline().build(settings)->search.beam, 1U);
}

TEST(HnswlibMetric, IsToldAlsoWithoutNegativeCoordinatesAndElseGuessed) {
  for (const std::size_t dim : {4, 8, 48}) {
    for (const Metric metric : {Metric::l2, Metric::inner_product}) {
      Matrix values = gaussian_points(700, dim, Metric::l2, 21).vectors.floats();
      for (float& value : std::span(values.data(), 700 * dim)) value = std::erfc(value) / 2;
      const IndexFile index = read_bytes(hnswlib_index({values, metric}, {.m = 12})->saved());
      EXPECT_EQ(index.points->metric, metric) << dim;
      EXPECT_THAT(index.warnings, ElementsAre(HasSubstr("of its edges shows")));
    }
  }
  EXPECT_THAT(read_bytes(hnswlib_index(gaussian_points(6, 4, Metric::inner_product, 1))->saved()).warnings,
              ElementsAre(HasSubstr("as a guess")));
}

TEST(Suspects, AreNamedOnlyInAnIndexWhoseRowsCameSortedOrWereDeleted) {
  Dataset points = gaussian_points(600, 4, Metric::l2, 30);
  const auto suspects = [](const Dataset& of) {
    std::vector<std::string_view> names;
    for (const Suspect& suspect : suspects_in(*opened(hnswlib_index(of)->saved()))) names.push_back(suspect.name);
    return names;
  };
  EXPECT_THAT(suspects(points), ElementsAre());
  std::vector<NodeId> order = first_nodes(600);
  std::ranges::sort(order, {}, [&](NodeId node) { return points[node][0]; });
  EXPECT_THAT(suspects(points.select(order)), ElementsAre("order"));
  for (NodeId node = 0; node < 600; ++node) points.deleted.push_back(node % 3 == 0);
  EXPECT_THAT(suspects(points), ElementsAre("deletions"));
}

TEST(IndexIds, PickAQueryAndAreCountedWhereLiveElementsRepeatThem) {
  const Dataset points = with_scattered_ids(gaussian_points(50, 4, Metric::l2, 22));
  const std::string id = std::to_string(points.id(17));
  const OneSearch search = search_once(opened(hnswlib_index(points)->saved(), {.beam = 50, .query_id = id}));
  EXPECT_EQ(search.trace.answers.front(), (Neighbour{0, 17}));
  EXPECT_THROW(std::ignore = search_once(opened(hnswlib_index(points)->saved(), {.query_id = "3"})), InputError);

  Dataset repeating = points;
  repeating.ids[20] = repeating.ids[30] = repeating.ids[4];
  repeating.ids[9] = repeating.ids[8];
  const auto engine = opened(faiss_index(repeating, "IDMap,")->saved());
  EXPECT_THAT(report_graph(*engine).repeated_ids, ElementsAre(9, 20, 30));
  repeating.deleted.resize(50);
  repeating.deleted[8] = true;
  EXPECT_THAT(repeating.repeated_ids(), ElementsAre(20, 30));
  EXPECT_EQ(repeating.node_with_id(repeating.ids[8]), 9U);
}

TEST(HnswlibMetric, IsReadOffTheEdgesAndAWrongOneIsWarnedOf) {
  const std::string product = hnswlib_index(gaussian_points(500, 32, Metric::inner_product, 8))->saved();
  const std::string l2 = hnswlib_index(gaussian_points(500, 32, Metric::l2, 8))->saved();
  EXPECT_EQ(read_bytes(product).points->metric, Metric::inner_product);
  EXPECT_THAT(read_bytes(l2).warnings, ElementsAre(HasSubstr("Taking l2, which the order of its edges shows")));
  const std::string cosine = hnswlib_index(gaussian_points(30, 8, Metric::angular, 8))->saved();
  EXPECT_EQ(read_bytes(cosine).points->metric, Metric::angular);
  const IndexFile forced = read_bytes(product, {.metric = Metric::l2});
  EXPECT_EQ(forced.points->metric, Metric::l2);
  EXPECT_THAT(forced.warnings, ElementsAre(HasSubstr("built under ip")));
  EXPECT_THAT(read_bytes(l2, {.metric = Metric::l2}).warnings, ElementsAre());
  EXPECT_THAT(refusal_of(l2, {.metric = Metric::angular}), HasSubstr("no cosine index"));
}

TEST(FaissFile, OfAnotherTypeOrMetricIsRefusedByName) {
  for (const auto& [description, name] : {std::pair{"Flat", "IndexFlat,"},
                                          {"IVF2,Flat", "IndexIVFFlat"},
                                          {"PCA4,Flat", "IndexFlat inside an IndexPreTransform"},
                                          {"IDMap,PQ2", "IndexPQ inside an IndexIDMap"}}) {
    EXPECT_THAT(refusal_of(faiss_file_of_type(description)), HasSubstr(name));
  }
  EXPECT_THAT(refusal_of(faiss_file_of_type("HNSW4")), HasSubstr("is empty"));
  const std::string l2 = faiss_index(gaussian_points(20, 3, Metric::l2, 9))->saved();
  EXPECT_THAT(refusal_of(patched(l2, 33, std::int32_t{2})), HasSubstr("METRIC_L1"));
  EXPECT_THAT(refusal_of(l2, {.metric = Metric::inner_product}), HasSubstr("searches it under l2"));
}

TEST(IndexOfAnotherKind, IsRefusedByName) {
  const std::string zeros(64, '\0');
  EXPECT_THAT(refusal_of(patched(zeros, 24, 0x14ff1a7)), HasSubstr("pgvector's IVFFlat"));
  EXPECT_THAT(refusal_of("usearch\2" + zeros), HasSubstr("USearch index was saved without its vectors"));
}

TEST(DamagedIndex, IsRefusedWithItsFault) {
  const std::string good = hnswlib_index(gaussian_points(20, 3, Metric::l2, 10))->saved();
  constexpr std::size_t record = 96;
  EXPECT_THAT(refusal_of(patched(good, 16, std::uint64_t{90'000'000})), HasSubstr("cut short"));
  EXPECT_THAT(refusal_of(patched(good, 16, std::uint64_t{1} << 62)), HasSubstr("header claims"));
  EXPECT_THAT(refusal_of(patched(good, 48, std::int32_t{1'000'000'000})), HasSubstr("top layer"));
  EXPECT_THAT(refusal_of(patched(good, 52, std::uint32_t{20})), HasSubstr("entry point"));
  EXPECT_THAT(refusal_of(patched(good, record, std::uint16_t{9})), HasSubstr("element 0 claims 9 edges"));
  EXPECT_THAT(refusal_of(patched(good, record + 4, std::uint32_t{20})), HasSubstr("points to 20, outside the index"));
  EXPECT_THAT(refusal_of(patched(good, record + 36, NAN)), HasSubstr("id 0 holds nan"));
  EXPECT_THAT(refusal_of(good + "x"), HasSubstr("the file goes on"));
  EXPECT_THAT(refusal_of("Id,x,y\n1,2,3\n"), HasSubstr("--data"));
}

std::vector<std::string> small_indexes() {
  const Dataset points = with_scattered_ids(gaussian_points(14, 2, Metric::l2, 11));
  return {hnswlib_index(points)->saved(), faiss_index(points, "IDMap,")->saved()};
}

TEST(DamagedIndex, CutAtAnyByteIsRefused) {
  for (const std::string& whole : small_indexes()) {
    ASSERT_EQ(refusal_of(whole), "accepted");
    for (std::size_t length = 0; length < whole.size(); ++length) {
      ASSERT_THAT(refusal_of(whole.substr(0, length)), testing::StartsWith("saved.bin")) << length;
    }
  }
}

TEST(DamagedIndex, WithAnyByteChangedIsRefusedOrSafeToSearch) {
  for (const std::string& whole : small_indexes()) {
    for (std::size_t at = 0; at < whole.size(); ++at) {
      const auto byte = static_cast<char>(whole[at] ^ (1 << Random(1, Purpose::sample, at).below(8)));
      if (refusal_of(patched(whole, at, byte)) != "accepted") continue;
      const IndexFile index = read_bytes(patched(whole, at, byte));
      ASSERT_EQ(Searcher(index, {.beam = 14}).search((*index.points)[0], 0, {}).answers.size(), 1) << at;
    }
  }
}

TEST(IndexLabels, GoByIdAndNotByPosition) {
  const ScratchFolder folder;
  Dataset points = gaussian_points(3, 2, Metric::l2, 12);
  points.ids = {3, 0, 1};
  const std::string four = folder.write("four.txt", "zero\none\ntwo\nthree\n");
  EXPECT_THAT(opened(hnswlib_index(points)->saved(), {.labels = four})->points->labels,
              ElementsAre("three", "zero", "one"));
  points.ids = {9'000'000'000, 70, 800};
  const std::string three = folder.write("three.txt", "low\nmiddle\nhigh\n");
  EXPECT_THAT(opened(hnswlib_index(points)->saved(), {.labels = three})->points->labels,
              ElementsAre("high", "low", "middle"));
  EXPECT_THROW(std::ignore = opened(hnswlib_index(points)->saved(), {.labels = four}), InputError);
}

std::vector<std::vector<NodeId>> lists_in(const Graph& graph, std::size_t size) {
  std::vector<std::vector<NodeId>> lists;
  for (int layer = 0; layer <= std::ssize(graph.upper); ++layer) {
    for (NodeId node = 0; node < size; ++node) {
      const NodeList ends = graph.layer(layer).of(node, {});
      lists.emplace_back(ends.begin(), ends.end());
    }
  }
  return lists;
}

TEST(HnswGraph, BreaksTiesAsTheLibraryDoes) {
  // Small whole numbers make many distances equal, many points identical, and every sum exact.
  for (const Metric metric : {Metric::l2, Metric::inner_product}) {
    for (const int m : {2, 5, 16}) {
      Matrix rows = gaussian_points(400, 3, Metric::l2, m).vectors.floats();
      for (float& value : std::span(rows.data(), 400 * 3)) value = std::round(1.5F * value);
      const Dataset points{.vectors = std::move(rows), .metric = metric};
      const Graph theirs = *read_bytes(hnswlib_index(points, {.m = m, .ef_construction = 12})->saved()).graph;
      const Graph ours = hnsw_graph(points, {.degree = static_cast<std::size_t>(m), .beam = 12, .seed = 100}, {});
      EXPECT_EQ(ours.entry, theirs.entry);
      EXPECT_EQ(lists_in(ours, 400), lists_in(theirs, 400)) << "M = " << m;
    }
  }
}

TEST(HnswGraph, GivesTheLibrarysOwnGraphAtAnyThreadCount) {
  const Dataset points = gaussian_points(500, 5, Metric::l2, 13);
  const Graph theirs = *read_bytes(hnswlib_index(points, {.seed = 42})->saved()).graph;
  for (const int threads : {1, 3}) {
    const Graph ours = hnsw_graph(points, {.degree = 4, .beam = 24, .seed = 42}, {.threads = threads});
    EXPECT_EQ(ours.entry, theirs.entry);
    EXPECT_EQ(lists_in(ours, 500), lists_in(theirs, 500));
  }
}

TEST(HnswGraph, StopsWhenAskedTo) {
  std::stop_source stop;
  double furthest = 0;
  const Job job{.stop = stop.get_token(), .listener = [&](std::string_view, double share) {
                  furthest = share;
                  if (share > 0.1) stop.request_stop();
                }};
  EXPECT_THROW(std::ignore = hnsw_graph(gaussian_points(2000, 4, Metric::l2, 14), {}, job), Cancelled);
  EXPECT_LT(furthest, 0.2);
}

}  // namespace
}  // namespace nearwalk::test
