#include <gtest/gtest.h>

#include <set>

#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"
#include "core/index/searcher.h"

namespace nearwalk {
namespace {

/// The paper's description, word for word, with no regard for speed.
struct TextbookSearch {
  std::vector<NodeId> expanded;
  std::vector<std::vector<Neighbour>> beams;
  std::set<NodeId> measured;

  TextbookSearch(const Engine& engine, Point query, NodeId start) {
    const Settings& settings = engine.settings;
    std::vector<Neighbour> beam;
    const auto consider = [&](std::span<const NodeId> nodes) {
      const std::vector<Neighbour> before = beam;
      for (const NodeId node : nodes) {
        if (measured.insert(node).second) beam.push_back({engine.points->key(query, node), node});
      }
      std::sort(beam.begin(), beam.end());
      beam.resize(std::min<std::size_t>(beam.size(), std::max(settings.beam, settings.top)));
      return beam != before;
    };
    consider({&start, 1});
    for (;;) {
      const auto next = std::find_if(beam.begin(), beam.end(), [&](Neighbour entry) {
        return std::find(expanded.begin(), expanded.end(), entry.node) == expanded.end();
      });
      if (next == beam.end()) return;
      const NodeId node = expanded.emplace_back(next->node);
      const bool early = settings.long_steps == 0 || std::ssize(expanded) <= settings.long_steps;
      const bool jumped = engine.links && early && consider(engine.links->of(node, {}));
      if (!(jumped && settings.llf)) consider(engine.graph->local->of(node, {}));
      beams.push_back(beam);
    }
  }
};

std::vector<Settings> kinds_of_search() {
  return {{.n = 2000, .k = 8},
          {.n = 2000, .k = 4, .beam = 9},
          {.n = 2000, .k = 5, .links = 3},
          {.n = 2000, .k = 5, .links = 3, .llf = true},
          {.n = 2000, .d = 12, .k = 6, .links = 5, .llf = true, .long_steps = 3, .beam = 20},
          {.n = 2000, .graph = GraphKind::threshold, .degree = 3, .beam = 2, .top = 6},
          {.n = 12, .k = 3, .beam = 500}};
}

TEST(PlainWalk, DoesWhatThePaperDescribes) {
  Pipeline pipeline;
  for (Settings settings : kinds_of_search()) {
    for (settings.query = 0; settings.query < 10; ++settings.query) {
      const OneSearch search = search_once(pipeline.build(settings));
      const Trace& trace = search.trace;
      const TextbookSearch expected(*search.engine, trace.query, trace.start());
      ASSERT_EQ(trace.steps.size(), expected.expanded.size());
      EXPECT_EQ(trace.probes.size(), expected.measured.size());
      for (std::size_t step = 0; step < trace.steps.size(); ++step) {
        ASSERT_EQ(trace.steps[step].node, expected.expanded[step]);
        ASSERT_EQ(trace.beam_after(step + 1), expected.beams[step]);
      }
      std::vector<Neighbour> best = expected.beams.back();
      best.resize(std::min<std::size_t>(best.size(), settings.top));
      EXPECT_EQ(trace.answers, best);
    }
  }
}

TEST(PlainWalk, CountsTheSameWhetherOrNotItIsRecorded) {
  Pipeline pipeline;
  for (const Settings& settings : kinds_of_search()) {
    const auto engine = pipeline.build(settings);
    Searcher searcher = engine->searcher();
    for (std::size_t query = 0; query < 10; ++query) {
      const Trace trace = searcher.trace((*engine->queries)[query], query, {});
      const Outcome& outcome = searcher.search((*engine->queries)[query], query, {});
      EXPECT_EQ(outcome.answers, trace.answers);
      EXPECT_EQ(outcome.steps, trace.steps.size());
      EXPECT_EQ(outcome.distances, trace.probes.size());
    }
  }
}

TEST(Trace, NamesTheEdgeBehindEveryDistance) {
  const OneSearch search = search_once(Pipeline().build({.n = 2000, .k = 5, .links = 3, .llf = true, .beam = 3}));
  std::set<Via> kinds;
  for (std::size_t number = 1; number <= search.trace.steps.size(); ++number) {
    const Step& step = search.trace.steps[number - 1];
    EXPECT_EQ(search.trace.probes[step.found_by].node, step.node);
    for (const Probe& probe : search.trace.probes_of(number)) {
      const Edges& edges = probe.via == Via::long_link ? *search.engine->links : *search.engine->graph->local;
      const NodeList ends = edges.of(step.node, {});
      EXPECT_NE(std::find(ends.begin(), ends.end(), probe.node), ends.end());
      EXPECT_FALSE(step.skipped_local && probe.via == Via::local_edge);
      kinds.insert(probe.via);
    }
  }
  EXPECT_EQ(kinds.size(), 2U);
}

}  // namespace
}  // namespace nearwalk
