#include "app/lesson/caption.h"

#include <fmt/core.h>

#include <cmath>

#include "core/measure/evaluation.h"
#include "core/settings/setting.h"
#include "render/chart/axis.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr std::string_view pending = "…";

/// Rewrites a caption, with whatever `replace` gives for each {name} or {pane.name}.
template <class Replace>
std::string replace_names(std::string_view caption, std::size_t panes, Replace replace) {
  std::string result;
  while (!caption.empty()) {
    const std::size_t close = caption.starts_with('{') ? caption.find('}') : std::string_view::npos;
    std::optional<std::string> text;
    if (close != std::string_view::npos) {
      const std::string_view name = caption.substr(1, close - 1);
      const bool numbered = name.size() > 2 && name[1] == '.';
      const std::size_t pane = numbered ? static_cast<std::size_t>(name[0] - '1') : panes - 1;
      if (pane < panes) text = replace(pane, name.substr(numbered ? 2 : 0));
    }
    result += text.value_or(std::string(1, caption.front()));
    caption.remove_prefix(text ? close + 1 : 1);
  }
  return result;
}

std::optional<std::string> of_one_search(std::string_view name, const PlacedSearch& placed, const Engine& engine) {
  const Trace& trace = placed.trace();

  const auto distance = [&](double value) { return distance_in_words(placed.points().metric, value); };
  const auto steps_where = [&](auto holds) {
    return with_commas(static_cast<std::size_t>(std::ranges::count_if(trace.steps, holds)));
  };
  if (name == "steps") return with_commas(trace.steps.size());
  if (name == "distances") return with_commas(trace.probes.size());
  if (name == "outcome") return placed.search.found ? "finds the true nearest" : "misses the true nearest";
  if (name == "start-distance") return distance(placed.distances[placed.best.front()]);
  if (name == "answer-distance") return distance(placed.distances[placed.best.back()]);
  if (name == "nearest-distance") return distance(placed.nearest_distance());
  if (name == "long-hops")
    return steps_where([&](const Step& step) { return trace.probes[step.found_by].via == Via::long_link; });
  if (name == "skips") return steps_where([](const Step& step) { return step.skipped_local; });
  if (name == "upper-steps") return steps_where([](const Step& step) { return step.layer > 0; });
  if (name == "layers") return with_commas(engine.graph->upper.size() + 1);
  if (name == "reranked") return with_commas(trace.reranked.size());
  if (name == "allowed") return with_commas(engine.truth->among()->size());
  if (const Insertion* insertion = engine.graph->insertion.get(); insertion != nullptr && !insertion->layers.empty()) {
    const Insertion::Layer& lowest = insertion->layers.back();
    if (name == "level") return with_commas(static_cast<std::size_t>(insertion->level));
    if (name == "kept") return with_commas(lowest.kept.size());
    if (name == "dropped") return with_commas(lowest.judgements.size() - lowest.kept.size());
  }
  if (name == "points") return with_commas(placed.points().size());
  if (name == "coordinates") return with_commas(placed.points().dim());
  if (name == "threshold" && engine.graph->threshold)
    return fmt::format("{:.0f}°", *engine.graph->threshold * 180 / M_PI);
  const auto setting = std::ranges::find(setting_table(), name, &Setting::name);
  if (setting == setting_table().end()) return std::nullopt;
  const std::string text = setting->text(engine.settings);
  return setting->field.kind == SettingKind::integer ? with_commas(std::stoull(text)) : text;
}

std::optional<std::string> of_many_searches(std::string_view name, const Evaluation& many) {
  if (name == "recall")
    return fmt::format("{:.{}f}%", 100 * many.recall, many.recall > 0.99 && many.recall < 1 ? 1 : 0);
  if (name == "mean-steps") return readable_number(many.steps, 2);
  if (name == "mean-distances") return readable_number(many.distances, 2);
  if (name == "mean-degree") return readable_number(many.degree, 2);
  if (name == "short-answers") return with_commas(many.short_answers);
  if (name == "query-total") return with_commas(many.results.size());
  return std::nullopt;
}

Pseudocode pseudocode_of_insertion(const Insertion& insertion, const PlacedSearch& placed, std::size_t step) {
  const std::size_t searched = placed.trace().steps.size();
  std::size_t judged = searched;
  for (const Insertion::Layer& layer : insertion.layers) judged += layer.judgements.size();
  const bool searching = step > 0 && step <= searched;
  const bool above = placed.layer(step) > insertion.level;
  const bool judging = step > searched && step <= judged;
  Pseudocode code{{{0, "draw a level at random", step == 0},
                   {0, "walk greedily down to that level", searching && above},
                   {0, "search each layer for candidates", searching && !above},
                   {0, "for each candidate, nearest first:", judging},
                   {1, "keep it, unless a kept one is nearer to it", judging},
                   {0, "give each kept one an edge back", step > judged && step < placed.last_step()}}};
  if (insertion.alpha > 0) code.lines.erase(code.lines.begin(), code.lines.begin() + 2);
  return code;
}

}  // namespace

std::span<const Choice> caption_names() {
  static constexpr Choice names[] = {{"steps", "Steps of this search"},
                                     {"distances", "Distances that it computed"},
                                     {"outcome", "“finds” or “misses the true nearest”"},
                                     {"start-distance", "Distance of the start"},
                                     {"answer-distance", "Distance of the answer"},
                                     {"nearest-distance", "Distance of the true nearest"},
                                     {"long-hops", "Nodes reached by a long link"},
                                     {"skips", "Steps that skipped their local edges"},
                                     {"upper-steps", "Steps in HNSW's upper layers"},
                                     {"layers", "Layers of the graph"},
                                     {"reranked", "Nodes re-ranked"},
                                     {"points", "Points"},
                                     {"allowed", "Points that may be answers"},
                                     {"level", "Level of an insertion"},
                                     {"kept", "Edges that it keeps in layer 0"},
                                     {"dropped", "Candidates that it drops there"},
                                     {"short-answers", "Queries with too few answers"},
                                     {"coordinates", "Coordinates of a point"},
                                     {"threshold", "Angle of a threshold graph"},
                                     {"recall", "Recall over many searches"},
                                     {"mean-steps", "Their mean steps"},
                                     {"mean-distances", "Their mean distance computations"},
                                     {"mean-degree", "Mean degree"},
                                     {"query-total", "Queries measured"},
                                     {"intrinsic-dimension", "Intrinsic dimension of the points"}};
  return names;
}

std::string filled_caption(std::string_view caption, const ShownScene& shown, const Measurements& measured) {
  return replace_names(caption, shown.searches.size(),
                       [&](std::size_t pane, std::string_view name) -> std::optional<std::string> {
                         if (name == "intrinsic-dimension")
                           return measured.intrinsic_dimension ? readable_number(*measured.intrinsic_dimension, 2)
                                                               : std::string(pending);
                         if (!of_many_searches(name, {}))
                           return of_one_search(name, *shown.searches[pane], shown.engine(pane));
                         if (pane >= measured.evaluations.size() || !measured.evaluations[pane])
                           return std::string(pending);
                         return of_many_searches(name, *measured.evaluations[pane]);
                       });
}

bool needs_evaluation(std::string_view caption, const ShownScene& shown, std::size_t pane) {
  bool needed = false;
  replace_names(caption, shown.searches.size(), [&](std::size_t named_pane, std::string_view name) {
    needed = needed || (named_pane == pane && of_many_searches(name, {}));
    return std::optional<std::string>();
  });
  return needed;
}

Measurements measure_for_caption(std::string_view caption, const ShownScene& shown, bool with_last, const Job& job) {
  Measurements measured;
  for (std::size_t pane = 0; pane < shown.searches.size(); ++pane) {
    const bool wanted = pane + 1 == shown.searches.size() ? with_last : needs_evaluation(caption, shown, pane);
    measured.evaluations.push_back(wanted ? std::make_shared<const Evaluation>(evaluate(shown.engine(pane), job))
                                          : nullptr);
  }
  if (caption.find("intrinsic-dimension}") != std::string_view::npos) {
    const Engine& engine = *shown.main_run().engine;
    measured.intrinsic_dimension =
        neighbour_distances(*engine.exact, 300, engine.settings.seed, job).intrinsic_dimension;
  }
  return measured;
}

Pseudocode pseudocode_of(const ShownScene& shown) {
  const PlacedSearch& placed = shown.main();
  const double playhead = shown.playhead_of(placed);
  const Engine& engine = *shown.main_run().engine;
  const Trace& trace = placed.trace();
  const int beam = std::max(engine.settings.beam, engine.settings.top);
  const bool greedy = beam == 1;
  const auto step = static_cast<std::size_t>(std::ceil(playhead));
  const double phase = playhead - static_cast<double>(step) + 1;
  const bool over = playhead >= static_cast<double>(placed.last_step());
  const bool expanding = step >= 1 && step <= trace.steps.size() && !over;
  const bool measuring = expanding && phase > 0.25 && phase <= 0.65;
  const bool skipped = expanding && trace.steps[step - 1].skipped_local;
  const bool tried_links = expanding && std::ranges::count(trace.probes_of(step), Via::long_link, &Probe::via) > 0;
  const bool on_links = measuring && tried_links && (skipped || phase <= 0.45);
  const bool judging = expanding && phase > 0.65;
  const bool dropping = judging && phase > 0.85 && placed.layer(step + 1) < placed.layer(step);

  if (const Insertion* insertion = shown.main_run().insertion.get())
    return pseudocode_of_insertion(*insertion, placed, step);
  Pseudocode code;
  const auto line = [&](bool used, int indent, std::string text, bool running) {
    if (used) code.lines.push_back({indent, std::move(text), running});
  };
  line(true, 0, greedy ? "best ← the start" : "beam ← { the start }", step == 0);
  line(true, 0,
       greedy ? "while best is not expanded:" : "while the beam has a node not expanded:", expanding && phase <= 0.1);
  line(true, 1, greedy ? "u ← best" : "u ← the nearest such node", expanding && phase > 0.1 && phase <= 0.25);
  line(engine.links != nullptr, 1, "measure u's long links", on_links);
  line(true, 1,
       engine.links && engine.settings.llf ? "if none helped, measure u's local edges" : "measure u's local edges",
       measuring && !on_links);
  line(true, 1, greedy ? "best ← the nearest node seen" : fmt::format("beam ← the {} nearest nodes seen", beam),
       judging && !dropping);
  line(placed.layer(0) > 0, 1, "if stuck above layer 0, go down one", dropping);
  line(!trace.reranked.empty(), 0, "re-rank the beam by true distances", step > trace.steps.size() && !over);
  line(true, 0, greedy ? "answer with best" : "answer with the beam's nearest", over);
  return code;
}

}  // namespace nearwalk
