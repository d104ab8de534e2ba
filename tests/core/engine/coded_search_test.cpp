#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/build/builders.h"
#include "core/engine/pipeline.h"
#include "core/index/searcher.h"
#include "core/measure/evaluation.h"
#include "core/reduce/nibble_codes.h"
#include "core/reduce/reduction.h"
#include "core/settings/setting.h"
#include "core/space/generate.h"

namespace nearwalk {
namespace {

Settings surface_in(int d) {
  return {.n = 1200, .d = d, .distribution = Distribution::manifold, .manifold_d = 4, .query_count = 60, .beam = 24};
}

TEST(Codes, GiveKeysWithinTheRoundingOfBothEnds) {
  for (const Metric metric : {Metric::l2, Metric::inner_product}) {
    Dataset points = generate_points({.n = 50, .d = 40}, {});
    points.metric = metric;
    const Dataset codes = encode_points(points, {});
    const auto coded = codes.computer();
    const Row first = points[0];
    std::vector<float> query(first.begin(), first.end());
    query[3] = 1.5F;  // Far outside the grid.
    coded->set_query(query);
    for (NodeId node = 0; node < points.size(); ++node) {
      float key = 0;
      coded->measure({&node, 1}, &key);
      EXPECT_NEAR(key, points.key(query, node), 0.05);
      EXPECT_NEAR(codes[node][7], points[node][7], 0.005);
    }
  }
}

TEST(Codes, OfFourBitsGiveTheKeysOfWhatTheyDecodeTo) {
  for (const Metric metric : {Metric::l2, Metric::inner_product}) {
    for (const int d : {1, 46, 47, 48, 99}) {
      Dataset points = generate_points({.n = 50, .d = d}, {});
      points.metric = metric;
      const Dataset codes = encode_nibbles(points, {});
      const auto coded = codes.computer();
      coded->set_query(points[0]);
      for (NodeId node = 0; node < points.size(); ++node) {
        float key = 0;
        coded->measure({&node, 1}, &key);
        EXPECT_NEAR(key, codes.key(points[0], node), 0.02);
        // Sixteen even levels leave 1.2% of a normal variable's variance (Max, 1960).
        EXPECT_LT(key_between(Metric::l2, codes[node], points[node]), 0.02);
      }
    }
  }
  const Dataset copies = encode_nibbles({Vectors({3, 4, 3, 4}, 2)}, {});
  EXPECT_EQ(copies[1][1], 4);
}

TEST(Codes, AreNotCoarsenedByAnOutlier) {
  Matrix points = generate_points({.n = 1000, .d = 5}, {}).vectors.floats();
  points[7][2] = 1e9F;
  EXPECT_LT(CodeGrid::fitting({points}).step, 0.02);
}

TEST(CodedMap, FollowsTheFloatMap) {
  const Dataset points = generate_points({.n = 200, .d = 40}, {});
  for (const Reduce kind : {Reduce::pca, Reduce::learned}) {
    const Reduction reduction = make_reduction(points, {.kind = kind, .dim = 9, .epochs = 1}, {});
    const std::vector<CodeRows> layers = encode_layers(reduction);
    CodedMap coded(reduction, layers);
    QueryMap exact(reduction);
    for (NodeId node = 0; node < 20; ++node) {
      EXPECT_LT(key_between(Metric::l2, coded(points[node]), exact(points[node])), 0.05 * 0.05);
    }
  }
}

TEST(CodedSearch, CombinesWithEveryGraphAndReduction) {
  Pipeline pipeline;
  for (const Reduce reduce : {Reduce::none, Reduce::pca, Reduce::learned}) {
    for (const GraphKind graph : {GraphKind::knn, GraphKind::threshold, GraphKind::pruned, GraphKind::hnsw}) {
      for (const Quantize quantize : {Quantize::none, Quantize::eight_bits, Quantize::four_bits}) {
        Settings settings = surface_in(20);
        settings.n = 500;
        settings.graph = graph;
        settings.ef_construction = 30;
        settings.links = graph == GraphKind::knn ? 3 : 0;
        settings.reduce = reduce;
        settings.reduce_dim = 10;
        settings.epochs = 1;
        settings.quantize = quantize;
        settings.top = 3;
        const Evaluation measured = evaluate(*pipeline.build(settings));
        EXPECT_GT(measured.recall, 0.95) << int(reduce) << int(graph) << int(quantize);
        EXPECT_EQ(measured.reranked, reduce == Reduce::none && quantize == Quantize::none ? 0 : 24);
      }
    }
  }
}

TEST(CodedSearch, IsTracedAsItRanAndEndsByRerankingItsBeam) {
  Settings settings = surface_in(127);
  settings.preset = Preset::fast;
  settings.top = 5;
  const auto engine = Pipeline().build(settings);
  ASSERT_TRUE(engine->reduction && engine->codes);
  Searcher searcher = engine->searcher();
  for (std::size_t number = 0; number < 10; ++number) {
    const Point query = (*engine->queries)[number];
    const Outcome outcome = searcher.search(query, number, {});
    const Trace trace = searcher.trace(query, number, {});
    EXPECT_EQ(trace.answers, outcome.answers);
    EXPECT_EQ(trace.steps.size(), outcome.steps);
    EXPECT_EQ(trace.probes.size(), outcome.distances);
    std::vector<Neighbour> beam = trace.beam_after(trace.steps.size());
    for (Neighbour& entry : beam) entry.key = engine->points->key(query, entry.node);
    std::ranges::sort(beam);
    EXPECT_EQ(trace.reranked, beam);
    beam.resize(5);
    EXPECT_EQ(outcome.answers, beam);
  }
}

FastChoice choice_for(const SphereOptions& sphere) {
  return choose_fast(ExactSearch(std::make_shared<Dataset>(generate_points(sphere, {}))), 1, Edition::second, {});
}

TEST(FastPreset, GivesUpOnlyWhatTheNeighbourhoodsCanSpare) {
  const FastChoice uniform = choice_for({.n = 1000, .d = 63});
  EXPECT_EQ(uniform.reduce_dim, 0);
  EXPECT_EQ(uniform.code_bits, 8);
  // Nearly all of the variance lies between the clusters, and all that tells neighbours apart lies within them.
  const FastChoice tight = choice_for({.n = 1000, .d = 127, .distribution = Distribution::clusters, .spread = 0.002});
  EXPECT_EQ(tight.reduce_dim, 0);
  EXPECT_EQ(tight.code_bits, 0);
  EXPECT_EQ(choice_for({.n = 20'000, .d = 1}).code_bits, 0);
}

TEST(FastPreset, GivesMoreEdgesToMoreDimensionsAndFewerBitsToWhatOutgrowsTheCache) {
  EXPECT_EQ(choice_for({.n = 1000, .d = 2}).k, 31);
  const FastChoice large =
      choice_for({.n = 140'000, .d = 99, .distribution = Distribution::manifold, .manifold_d = 30});
  EXPECT_EQ(large.k, 95);
  EXPECT_EQ(large.code_bits, 4);
}

TEST(FastPreset, FindsTheNearestUnderEveryKindOfPoints) {
  for (const Distribution distribution : {Distribution::uniform, Distribution::clusters, Distribution::manifold}) {
    for (const int d : {2, 40}) {
      const Settings settings{.n = 4000,
                              .d = d,
                              .distribution = distribution,
                              .clusters = 40,
                              .spread = 0.02,
                              .query_count = 200,
                              .beam = 40,
                              .top = 5,
                              .preset = Preset::fast};
      EXPECT_GT(evaluate(*Pipeline().build(settings)).recall, 0.98) << static_cast<int>(distribution) << " " << d;
    }
  }
}

// The figures are those that the first release prints for `nearwalk eval` with these settings.
TEST(SceneOfTheFirstRelease, KeepsItsPresetAndItsLearnedMap) {
  const auto distances_in = [](const char* text) {
    const Settings settings = settings_from_json(nlohmann::ordered_json::parse(text), {.query_count = 100, .beam = 6});
    EXPECT_EQ(settings_from_json(settings_to_json(settings)).edition, Edition::first);
    return evaluate(*Pipeline().build(settings)).distances;
  };
  EXPECT_NEAR(distances_in(R"({"n": 1500, "d": 63, "distribution": "manifold", "preset": "fast"})"), 78.17, 1e-9);
  EXPECT_NEAR(distances_in(R"({"n": 600, "d": 19, "reduce": "learned", "reduce-dim": 6, "epochs": 2})"), 62.77, 1e-9);
  EXPECT_EQ(settings_from_json(settings_to_json({.preset = Preset::fast})).edition, Edition::second);
  EXPECT_FALSE(settings_to_json({}).contains("method-edition"));
}

TEST(FastPreset, SaysWhatToRaiseWhileTheBeamIsOne) {
  Pipeline pipeline;
  const auto greedy = pipeline.build({.n = 100, .preset = Preset::fast});
  ASSERT_EQ(greedy->warnings.size(), 1U);
  EXPECT_NE(greedy->warnings[0].find("--beam"), std::string::npos);
  const auto wide = pipeline.build({.n = 100, .beam = 16, .preset = Preset::fast});
  EXPECT_TRUE(wide->warnings.empty());
  EXPECT_EQ(wide->graph, greedy->graph);
}

}  // namespace
}  // namespace nearwalk
