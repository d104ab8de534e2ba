#include <gtest/gtest.h>

#include <cctype>

#include "app/lesson/attempt.h"
#include "app/lesson/lesson_player.h"
#include "app/lesson/pseudocode.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

/// What a slide's searches did. "first" is the pinned one of a comparison.
struct SlideFacts {
  const Showing& showing;
  const Measurements& measured;

  [[nodiscard]] const Layout& last() const { return showing.main(); }
  [[nodiscard]] const Trace& trace() const { return last().trace(); }
  [[nodiscard]] bool found() const { return last().search.found(); }
  [[nodiscard]] const Evaluation& many() const { return *measured.evaluations.back(); }
  [[nodiscard]] const Evaluation& first() const { return *measured.evaluations.front(); }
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
          f.showing.playhead == 0 && f.showing.view.layers[Layer::nearest] && f.last().projection->true_sphere()),
    CLAIM("Join each point to its neighbours",
          f.showing.view.layers[Layer::local_edges] && f.last().search.engine->settings.graph == GraphKind::knn),
    CLAIM("One step", f.showing.playhead == 1 && f.last().best[1] != f.last().best[0]),
    CLAIM("Repeat until nothing is nearer", f.found() && f.trace().probes.size() * 5 < f.last().points().size()),
    CLAIM("More points, a longer walk",
          f.trace().steps.size() > 20 && f.trace().probes.size() * 20 < f.last().points().size()),
    CLAIM("A search can get stuck", stopped_short(f.last().search)),
    CLAIM("How often?", f.many().recall > 0.1 && f.many().recall < 0.8),
    CLAIM("More edges open a way out",
          f.found() && !f.showing.layouts[0]->search.found() && f.many().recall > f.first().recall + 0.2),
    CLAIM("But every edge must be measured",
          f.many().distances > 1.5 * f.first().distances && f.many().recall - f.first().recall < 0.1),
    CLAIM("Keep more than one candidate", f.trace().beam_after(f.showing.length()).size() == 7),
    CLAIM("It can back out of a dead end",
          f.found() && !f.showing.layouts[0]->search.found() && f.many().recall > f.first().recall + 0.1),
    CLAIM("Why it works", f.found() && f.last().extras.at(0).marks.size() == 7),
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
    CLAIM("Edges within a cap", f.last().reach.at(1) == f.last().search.engine->graph->threshold),
    CLAIM("Where a step can land", f.last().reach.size() >= 3),
    CLAIM("Dense: near and far differ",
          f.last().distances[0] > 10 * f.last().nearest_distance() && f.trace().steps.size() > 4),
    CLAIM("Sparse: everything is far", f.last().nearest_distance() > 1.2 && f.many().steps < 4),
    CLAIM("A stack of graphs",
          f.last().projection->kind() == ViewKind::stacked && f.last().projection->top_layer() >= 2),
    CLAIM("Down through the layers", f.last().layer(1) >= 2 && f.trace().steps.back().layer == 0),
    CLAIM("Two ways to the same end", f.many().recall > 0.95 && f.first().recall > 0.95 &&
                                          !f.showing.layouts[0]->search.engine->graph->upper.empty()),
    CLAIM("Pictures are points", f.last().points().image.has_value() && !f.last().points().labels.empty()),
    CLAIM("Few dimensions in disguise", f.measured.intrinsic_dimension<30 && f.many().recall> 0.85),
    CLAIM("Reduce, walk, re-rank", !f.trace().reranked.empty() && f.many().recall > 0.8),
    CLAIM("Too few coordinates", f.first().recall < f.many().recall - 0.2),
};

TEST(Lessons, EverySlideShowsWhatItClaims) {
  const std::vector<Lesson> lessons = built_in_lessons();
  EXPECT_EQ(lessons.size(), 8U);
  Pipeline pipeline;
  for (const Lesson& lesson : lessons) {
    for (const Slide& slide : lesson.slides) {
      const Showing showing = showing_of(slide.scene, pipeline);
      const Measurements measured = measure_for_caption(
          slide.caption, showing, needs_evaluation(slide.caption, showing, showing.layouts.size() - 1), {});
      const std::string caption = filled_caption(slide.caption, showing, measured);
      SCOPED_TRACE(slide.title + ": " + caption);
      EXPECT_TRUE(slide_claims.at(slide.title)({showing, measured}));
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
  session.set("k", "20");
  settle(session);
  EXPECT_TRUE(player.altered());
  const std::size_t steps = search_once(Pipeline().build({.n = 1200, .k = 20})).trace.steps.size();
  EXPECT_EQ(player.caption(), fmt::format("20 1,200 {} 4 {{unknown}} {{9.k}} <b>{{", steps));
}

TEST(LessonFile, Version1OpensWholeAndSavesAgain) {
  std::vector<std::string> warnings;
  const Lesson lesson = read_lesson(source_file("tests/fixtures/lesson_v1.nearwalk-lesson"), warnings);
  const Lesson expected{
      "Two slides",
      {{"First", "<b>{steps}</b> & \"more\"\nφ", {{{.n = 300, .k = 7}}}, true, {"k", "n"}, Aside::code},
       {"Second", "", {.setup = {{.n = 50, .d = 4}}, .view = {ViewKind::plane}, .step = 1}, false, {}, Aside::none}}};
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

TEST(Attempt, AStudentWhoFollowsTheAlgorithmIsToldSo) {
  Session session;
  show_settled(session, {.n = 400, .query_count = 10, .k = 8, .start = "hemisphere", .query = 7});
  const Trace trace = session.showing().main().trace();
  Attempt attempt(session);
  attempt.begin();
  for (std::size_t step = 1; step < trace.steps.size(); ++step) {
    poll_until(session, [&] { return !attempt.choices().empty(); });
    attempt.hop(trace.steps[step - 1].node);
    EXPECT_TRUE(attempt.verdict().starts_with("No edge leads"));
    attempt.hop(trace.steps[step].node);
  }
  poll_until(session, [&] { return attempt.verdict().starts_with("You reached"); });
  EXPECT_NE(attempt.verdict().find(fmt::format("in {0} hops, {0} of them the greedy choice", trace.steps.size() - 1)),
            std::string::npos);
  session.next_query();
  settle(session);
  EXPECT_FALSE(attempt.active());
}

TEST(Pseudocode, RunsOneLineAtATimeAndSkipsWhatTheSearchSkipped) {
  Pipeline pipeline;
  const Showing showing = showing_of({{{.n = 5000, .links = 6, .llf = true, .beam = 2}}}, pipeline);
  for (std::size_t tenth = 0; tenth <= 10 * showing.length(); ++tenth) {
    const Pseudocode code = pseudocode_at(showing.main(), static_cast<double>(tenth) / 10);
    ASSERT_EQ(std::ranges::count(code.lines, true, &Pseudocode::Line::running), 1);
    const std::string& line = std::ranges::find(code.lines, true, &Pseudocode::Line::running)->text;
    if (tenth % 10 != 6) continue;
    EXPECT_EQ(line.ends_with("long links"), showing.main().trace().steps[tenth / 10].skipped_local) << line;
  }
}

}  // namespace
}  // namespace nearwalk::test
