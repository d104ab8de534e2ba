#include "app/lesson/caption.h"

#include <cmath>

#include "core/measure/neighbour_distances.h"
#include "core/settings/setting.h"
#include "render/chart/ticks.h"
#include "render/scene/wording.h"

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

std::optional<std::string> of_one_search(std::string_view name, const Layout& layout) {
  const Trace& trace = layout.trace();
  const Engine& engine = *layout.search.engine;
  const auto distance = [&](double value) { return distance_in_words(layout.points().metric, value); };
  const auto steps_where = [&](auto holds) {
    return with_commas(static_cast<std::size_t>(std::ranges::count_if(trace.steps, holds)));
  };
  if (name == "steps") return with_commas(trace.steps.size());
  if (name == "distances") return with_commas(trace.probes.size());
  if (name == "outcome") return layout.search.found() ? "finds the true nearest" : "misses the true nearest";
  if (name == "start-distance") return distance(layout.distances[layout.best.front()]);
  if (name == "answer-distance") return distance(layout.distances[layout.best.back()]);
  if (name == "nearest-distance") return distance(layout.nearest_distance());
  if (name == "long-hops")
    return steps_where([&](const Step& step) { return trace.probes[step.found_by].via == Via::long_link; });
  if (name == "skips") return steps_where([](const Step& step) { return step.skipped_local; });
  if (name == "upper-steps") return steps_where([](const Step& step) { return step.layer > 0; });
  if (name == "layers") return with_commas(engine.graph->upper.size() + 1);
  if (name == "reranked") return with_commas(trace.reranked.size());
  if (name == "points") return with_commas(layout.points().size());
  if (name == "coordinates") return with_commas(layout.points().dim());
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
  if (name == "query-total") return with_commas(many.results.size());
  return std::nullopt;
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

std::string filled_caption(std::string_view caption, const Showing& showing, const Measurements& measured) {
  return replace_names(caption, showing.layouts.size(),
                       [&](std::size_t pane, std::string_view name) -> std::optional<std::string> {
                         if (name == "intrinsic-dimension")
                           return measured.intrinsic_dimension ? readable_number(*measured.intrinsic_dimension, 2)
                                                               : std::string(pending);
                         if (!of_many_searches(name, {})) return of_one_search(name, *showing.layouts[pane]);
                         if (pane >= measured.evaluations.size() || !measured.evaluations[pane])
                           return std::string(pending);
                         return of_many_searches(name, *measured.evaluations[pane]);
                       });
}

bool needs_evaluation(std::string_view caption, const Showing& showing, std::size_t pane) {
  bool needed = false;
  replace_names(caption, showing.layouts.size(), [&](std::size_t named_pane, std::string_view name) {
    needed = needed || (named_pane == pane && of_many_searches(name, {}));
    return std::optional<std::string>();
  });
  return needed;
}

Measurements measure_for_caption(std::string_view caption, const Showing& showing, bool with_last, const Job& job) {
  Measurements measured;
  for (std::size_t pane = 0; pane < showing.layouts.size(); ++pane) {
    const bool wanted = pane + 1 == showing.layouts.size() ? with_last : needs_evaluation(caption, showing, pane);
    measured.evaluations.push_back(
        wanted ? std::make_shared<const Evaluation>(evaluate(*showing.layouts[pane]->search.engine, job)) : nullptr);
  }
  if (caption.find("intrinsic-dimension}") != std::string_view::npos) {
    const Engine& engine = *showing.main().search.engine;
    measured.intrinsic_dimension =
        neighbour_distances(*engine.exact, 300, engine.settings.seed, job).intrinsic_dimension;
  }
  return measured;
}

}  // namespace nearwalk
