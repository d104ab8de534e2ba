#include <gtest/gtest.h>

#include <cctype>

#include "app/lesson/caption.h"
#include "app/lesson/lesson_player.h"
#include "app/lesson/student_walk.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

/// What a slide's searches did. "first" is the pinned one of a comparison.
struct SlideFacts {
  const ShownScene& shown;
  const Measurements& measured;

  [[nodiscard]] const PlacedSearch& last() const { return shown.main(); }
  [[nodiscard]] const Trace& trace() const { return last().trace(); }
  [[nodiscard]] bool found() const { return last().search.found; }
  [[nodiscard]] const Evaluation& many() const { return *measured.evaluations.back(); }
  [[nodiscard]] const Evaluation& first() const { return *measured.evaluations.front(); }
  [[nodiscard]] const Insertion& insertion() const { return *shown.main_run().insertion; }
  [[nodiscard]] NodeId nearest_of_all(std::size_t rank) const {
    const Point query = trace().query;
    return shown.engine(0).exact->nearest({&query, 1}, rank, {}).front().back().node;
  }
  /// The mean length of the edges from these nodes to earlier ones.
  [[nodiscard]] double mean_edge(NodeId from, NodeId to) const {
    double sum = 0;
    double count = 0;
    for (NodeId node = from; node < to; ++node) {
      for (const NodeId end : last().search.graph->local->of(node, {})) {
        if (end > node) continue;
        sum += last().points().distance(last().points()[node], end);
        ++count;
      }
    }
    return sum / count;
  }
  [[nodiscard]] std::size_t long_hops_after(std::size_t step) const {
    return static_cast<std::size_t>(std::ranges::count_if(std::span(trace().steps).subspan(step), [&](const Step& s) {
      return trace().probes[s.found_by].via == Via::long_link;
    }));
  }
};

#define CLAIM(title, holds)                          \
  {                                                  \
    title, [](const SlideFacts& f) { return holds; } \
  }

/// What each caption says in words, by the slide's title. Its numbers need no claim: they are filled in.
const std::map<std::string, bool (*)(const SlideFacts&)> slide_claims = {
    CLAIM("Which point is nearest?",
          f.shown.playhead == 0 && f.shown.view.layers[Layer::nearest] && f.last().projection->true_sphere()),
    CLAIM("Join each point to its neighbours",
          f.shown.view.layers[Layer::local_edges] && f.shown.main_run().engine->settings.graph == GraphKind::knn),
    CLAIM("One step", f.shown.playhead == 1 && f.last().best[1] != f.last().best[0]),
    CLAIM("Repeat until nothing is nearer", f.found() && f.trace().probes.size() * 5 < f.last().points().size()),
    CLAIM("More points, a longer walk",
          f.trace().steps.size() > 20 && f.trace().probes.size() * 20 < f.last().points().size()),
    CLAIM("A search can get stuck", f.last().search.stopped_short()),
    CLAIM("How often?", f.many().recall > 0.1 && f.many().recall < 0.8),
    CLAIM("More edges open a way out",
          f.found() && !f.shown.searches[0]->search.found && f.many().recall > f.first().recall + 0.2),
    CLAIM("But every edge must be measured",
          f.many().distances > 1.5 * f.first().distances && f.many().recall - f.first().recall < 0.1),
    CLAIM("Keep more than one candidate", f.trace().beam_after(f.shown.length()).size() == 7),
    CLAIM("It can back out of a dead end",
          f.found() && !f.shown.searches[0]->search.found && f.many().recall > f.first().recall + 0.1),
    CLAIM("Why it works", f.found() && f.last().search.extras.at(0).marks.size() == 7),
    CLAIM("A beam is cheaper than edges",
          f.many().distances < f.first().distances && f.many().recall >= f.first().recall),
    CLAIM("A million points, on foot",
          f.last().points().size() == 1000000 && f.many().steps > 100 && f.trace().steps.size() > 50),
    CLAIM("Shortcuts to anywhere",
          f.long_hops_after(0) > 0 && f.long_hops_after(f.trace().steps.size() / 2) == 0 && f.many().steps > 20),
    CLAIM("Shortcuts at every scale", f.long_hops_after(0) >= 3 && f.many().steps < 20),
    CLAIM("Side by side", f.many().steps < 0.65 * f.first().steps),
    CLAIM("Wasted measurements", f.long_hops_after(0) >= 2 && f.trace().probes_of(1).size() > 20),
    CLAIM("Try the long links first", std::ranges::count(f.trace().steps, true, &Step::skipped_local) >= 2),
    CLAIM("The same answers for less",
          f.many().distances<0.85 * f.first().distances && f.many().recall> f.first().recall - 0.02),
    CLAIM("Edges within a cap", f.last().reach.at(1) == f.shown.main_run().engine->graph->threshold),
    CLAIM("Where a step can land", f.last().reach.size() >= 3),
    CLAIM("Dense: near and far differ",
          f.last().distances[0] > 10 * f.last().nearest_distance() && f.trace().steps.size() > 4),
    CLAIM("Sparse: everything is far", f.last().nearest_distance() > 1.2 && f.many().steps < 4),
    CLAIM("A stack of graphs",
          f.last().projection->kind() == ViewKind::stacked && f.last().projection->top_layer() >= 2),
    CLAIM("Down through the layers", f.last().layer(1) >= 2 && f.trace().steps.back().layer == 0),
    CLAIM("Two ways to the same end",
          f.many().recall > 0.95 && f.first().recall > 0.95 && !f.shown.engine(0).graph->upper.empty()),
    CLAIM("Pictures are points", f.last().points().image.has_value() && !f.last().points().labels.empty()),
    CLAIM("Few dimensions in disguise", f.measured.intrinsic_dimension<30 && f.many().recall> 0.85),
    CLAIM("Reduce, walk, re-rank", !f.trace().reranked.empty() && f.many().recall > 0.8),
    CLAIM("Too few coordinates", f.first().recall < f.many().recall - 0.2),
    CLAIM("One point at a time",
          f.shown.engine(0).exact->size() == 60 && f.mean_edge(0, 10) > 1.2 * f.mean_edge(50, 60)),
    CLAIM("An insertion is a search", f.insertion().level >= 1 && f.last().layer(1) > f.insertion().level),
    CLAIM("Edges in all directions",
          f.insertion().layers.back().judgements.size() >= f.insertion().layers.back().kept.size() + 2 &&
              std::ranges::any_of(f.insertion().layers.back().reverses,
                                  [](const auto& back) { return !back.displaced.empty(); })),
    CLAIM("The order matters", f.many().recall < f.first().recall - 0.05),
    CLAIM("Deleting leaves holes", f.first().recall<0.6 && f.many().recall> 0.95),
    CLAIM("Only some may be answers",
          f.last().search.nearest.back().key > 4 * f.last().points().key(f.trace().query, f.nearest_of_all(5))),
    CLAIM("Filtering afterwards", f.many().short_answers > 290 && f.many().recall < 0.2),
    CLAIM("Keep walking", f.many().recall > 0.99 && f.many().distances > 2 * f.first().distances),
    CLAIM("Stepping over", f.many().recall < 0.3 && !f.found()),
    CLAIM("When to scan", f.many().recall == 1 && 2 * f.many().distances < f.first().distances),
    CLAIM("A byte for each coordinate", std::abs(f.many().recall - f.first().recall) < 0.03),
    CLAIM("Crowded points share a code", f.many().recall < f.first().recall - 0.3),
    CLAIM("Re-ranking buys it back", f.many().recall > 0.95),
    CLAIM("Many dimensions forgive", f.many().recall > 0.85 && std::abs(f.many().recall - f.first().recall) < 0.02),
};

TEST(Lessons, EverySlideShowsWhatItClaims) {
  const std::vector<Lesson> lessons = built_in_lessons();
  EXPECT_EQ(lessons.size(), 11U);
  Pipeline pipeline;
  for (const Lesson& lesson : lessons) {
    for (const Slide& slide : lesson.slides) {
      const ShownScene shown = run_scene(slide.scene, pipeline);
      const Measurements measured = measure_for_caption(
          slide.caption, shown, needs_evaluation(slide.caption, shown, shown.searches.size() - 1), {});
      const std::string caption = filled_caption(slide.caption, shown, measured);
      SCOPED_TRACE(slide.title + ": " + caption);
      EXPECT_TRUE(slide_claims.at(slide.title)({shown, measured}));
      EXPECT_TRUE(caption.find('{') == std::string::npos && caption.find("…") == std::string::npos);
      for (std::size_t i = 1; i < slide.caption.size(); ++i) {
        EXPECT_FALSE(std::isdigit(static_cast<unsigned char>(slide.caption[i])) != 0 && slide.caption[i - 1] != '{')
            << "a number is written in";
      }
    }
  }
}

TEST(LessonPlayer, KeepsTheCaptionTrueAsASliderMoves) {
  Session session;
  LessonPlayer player(session);
  player.set_lesson(
      {"Title",
       {{.caption = "{k} {points} {steps} {1.k} {unknown} {9.k} <b>{", .scene = {{{.n = 1200, .k = 9}, {{.k = 4}}}}}}},
      0);
  player.go_to(0);
  settle(session);
  EXPECT_FALSE(player.altered());
  session.request.set("k", "20");
  settle(session);
  EXPECT_TRUE(player.altered());
  const std::size_t steps = search_once(Pipeline().build({.n = 1200, .k = 20})).trace.steps.size();
  EXPECT_EQ(player.caption(), fmt::format("20 1,200 {} 4 {{unknown}} {{9.k}} <b>{{", steps));
}

TEST(LessonFile, Version1OpensWholeAndSavesAgain) {
  std::vector<std::string> warnings;
  const Lesson lesson = read_lesson(source_file("tests/fixtures/lesson_v1.nearwalk-lesson"), warnings);
  Lesson expected{
      "Two slides",
      {{"First", "<b>{steps}</b> & \"more\"\nφ", {{{.n = 300, .k = 7}}}, true, {"k", "n"}, Aside::code},
       {"Second", "", {.setup = {{.n = 50, .d = 4}}, .view = {ViewKind::plane}, .step = 1}, false, {}, Aside::none}}};
  for (Slide& slide : expected.slides) {
    slide.scene.view.edition = 1;
    slide.scene.view.layers.set(Layer::answers, false);
    slide.scene.view.layers.set(Layer::lens, false);
  }
  EXPECT_EQ(lesson, expected);
  const ScratchFolder folder;
  save_lesson(lesson, folder.path("again"));
  EXPECT_TRUE(is_lesson_file(folder.path("again")));
  EXPECT_EQ(read_lesson(folder.path("again"), warnings), expected);
}

TEST(LessonFile, DamageIsNamedBySlideAndField) {
  const ScratchFolder folder;
  std::vector<std::string> warnings;
  const std::string path = folder.write(
      "bad",
      R"({"format": "nearwalk-lesson", "version": 1, "slides": [{"scene": {"settings": {}}}, {"caption": 3, "scene": {}}]})");
  try {
    std::ignore = read_lesson(path, warnings);
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_EQ(error.what(), path + ", slide 2: the field \"caption\" must be text.");
  }
}

TEST(StudentWalk, AStudentWhoFollowsTheAlgorithmIsToldSo) {
  Session session;
  show_settled(session, {.n = 400, .query_count = 10, .k = 8, .start = "hemisphere", .query = 7});
  const Trace trace = session.viewer.shown().main().trace();
  StudentWalk walk(session);
  walk.begin();
  for (std::size_t step = 1; step < trace.steps.size(); ++step) {
    poll_until(session, [&] { return !walk.choices().empty(); });
    walk.hop(trace.steps[step - 1].node);
    EXPECT_TRUE(walk.verdict().starts_with("No edge leads"));
    walk.hop(trace.steps[step].node);
  }
  poll_until(session, [&] { return walk.verdict().starts_with("You reached"); });
  EXPECT_NE(walk.verdict().find(fmt::format("in {0} hops, {0} of them the greedy choice", trace.steps.size() - 1)),
            std::string::npos);
  session.next_query();
  settle(session);
  EXPECT_FALSE(walk.active());
}

TEST(Pseudocode, RunsOneLineAtATimeAndSkipsWhatTheSearchSkipped) {
  Pipeline pipeline;
  ShownScene shown = run_scene({{{.n = 5000, .links = 6, .llf = true, .beam = 2}}}, pipeline);
  for (std::size_t tenth = 0; tenth <= 10 * shown.length(); ++tenth) {
    shown.playhead = static_cast<double>(tenth) / 10;
    const Pseudocode code = pseudocode_of(shown);
    ASSERT_EQ(std::ranges::count(code.lines, true, &Pseudocode::Line::running), 1);
    const std::string& line = std::ranges::find(code.lines, true, &Pseudocode::Line::running)->text;
    if (tenth % 10 != 6) continue;
    EXPECT_EQ(line.ends_with("long links"), shown.main().trace().steps[tenth / 10].skipped_local) << line;
  }
}

}  // namespace
}  // namespace nearwalk::test
