#include "app/session/live_charts.h"

#include <fmt/format.h>

#include <cmath>

#include "core/settings/setting.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

bool by_distances(const ShownSearches& shown) {
  return shown.timeline == Timeline::distances && shown.searches.size() > 1;
}

/// Units of the distance chart's x axis to one of the playhead.
double x_per_step(const ShownSearches& shown) {
  std::size_t most = 0;
  for (const auto& placed : shown.searches) most = std::max(most, placed->trace().probes.size());
  return by_distances(shown) ? static_cast<double>(most) / static_cast<double>(shown.length()) : 1;
}

Series best_so_far(const PlacedSearch& placed, bool against_distances) {
  Series series{"best so far", Mark::stairs, Role::beam};
  for (std::size_t step = 0; step <= placed.last_step(); ++step) {
    const std::size_t probe = placed.best[step];
    series.points.push_back({.x = static_cast<double>(against_distances ? placed.trace().probes_after(step) : step),
                             .y = placed.distances[probe],
                             .note = node_in_words(placed.points(), placed.trace().probes[probe].node)});
  }
  return series;
}

/// The flags of a trial that say how it searched.
std::string method_of(const Settings& settings) {
  std::vector<std::string> words;
  for (const Setting& setting : setting_table()) {
    const bool of_method = setting.stage >= Stage::reduction && setting.stage <= Stage::search;
    const bool telling =
        setting.name == "k" || setting.name == "beam" || setting.value(settings) != setting.value(Settings{});
    if (!of_method || !telling || !setting.in_effect(settings)) continue;
    words.push_back(setting.field.kind == SettingKind::flag
                        ? std::string(setting.name)
                        : fmt::format("{} {}", setting.name, setting.text(settings)));
  }
  return fmt::format("{}", fmt::join(words, ", "));
}

}  // namespace

Chart distance_chart(const ShownSearches& shown) {
  Chart chart{.x = {by_distances(shown) ? "distance computations" : "step", false, true, 0},
              .y = {"distance to query"},
              .empty_text = "Searching…"};
  if (shown.searches.empty()) return chart;
  const PlacedSearch& main = shown.main();
  if (shown.searches.size() == 1) {
    Series expanded{"expanded", Mark::points, Role::expanded};
    for (std::size_t step = 1; step <= main.trace().steps.size(); ++step) {
      expanded.points.push_back({.x = static_cast<double>(step),
                                 .y = main.distances[main.current(step)],
                                 .note = node_in_words(main.points(), main.trace().steps[step - 1].node)});
    }
    chart.series = {best_so_far(main, false), std::move(expanded)};
  } else {
    for (std::size_t i = 0; i < shown.searches.size(); ++i) {
      chart.series.push_back({shown.searches[i]->search.title,
                              Mark::stairs,
                              {},
                              i,
                              false,
                              best_so_far(*shown.searches[i], by_distances(shown)).points});
    }
    // Searches often share their first steps, and there the longer would hide the shorter.
    std::ranges::stable_sort(chart.series, std::greater(), [](const Series& series) { return series.points.back().x; });
  }
  const double nearest = main.nearest_distance();
  chart.y.log = nearest > 0 && main.distances[main.best.front()] > 8 * nearest;
  chart.rules = {{false, nearest, Role::nearest, "true nearest"},
                 {true, shown.playhead * x_per_step(shown), Role::current, ""}};
  if (main.search.nearest.empty()) chart.rules.erase(chart.rules.begin());
  return chart;
}

double playhead_at(const ShownSearches& shown, double x) { return x / x_per_step(shown); }

Chart recall_chart(const Evaluation* evaluation) {
  Chart chart{
      .x = {"queries measured", true, true}, .y = {.title = "recall", .greatest = 1}, .empty_text = "Measuring…"};
  Series series{"", Mark::band, Role::nearest};
  double sum = 0;
  for (std::size_t count = 1, next = 8; evaluation != nullptr && count <= evaluation->results.size(); ++count) {
    sum += evaluation->results[count - 1].recall;
    if (count < next && count < evaluation->results.size()) continue;
    next = count + 1 + count / 12;
    const double recall = sum / static_cast<double>(count);
    const Interval interval = wilson_interval(recall, count);
    series.points.push_back(
        {.x = static_cast<double>(count), .y = recall, .y_interval = Span{interval.low, interval.high}});
  }
  chart.series = {std::move(series)};
  return chart;
}

Chart steps_histogram(const Evaluation* evaluation) {
  Chart chart{.x = {"steps", false, true}, .y = {"queries", false, true, 0}, .empty_text = "Measuring…"};
  if (evaluation == nullptr || evaluation->results.empty()) return chart;
  const auto [fewest, most] = std::ranges::minmax(evaluation->results, {}, &QueryResult::steps);
  const std::uint32_t width = 1 + (most.steps - fewest.steps) / 32;
  Series bars{"", Mark::bars, Role::expanded};
  for (std::uint32_t from = fewest.steps; from <= most.steps; from += width) {
    bars.points.push_back({.x = from + (width - 1) / 2.0,
                           .note = width == 1 ? "" : fmt::format("{} to {} steps", from, from + width - 1)});
  }
  for (const QueryResult& result : evaluation->results) ++bars.points[(result.steps - fewest.steps) / width].y;
  chart.series = {std::move(bars)};
  return chart;
}

Chart cost_chart(std::span<const Trial> trials, bool last_is_present) {
  Chart chart{.x = {"error = 1 − recall", true}, .y = {"distances"}, .empty_text = "Measuring…"};
  Series tried{"", Mark::points, Role::beam};
  for (const Trial& trial : trials) {
    tried.points.push_back({.x = 1 - trial.recall, .y = trial.distances, .note = method_of(trial.settings)});
  }
  chart.series = {std::move(tried)};
  if (last_is_present && !trials.empty()) {
    ChartPoint present = chart.series[0].points.back();
    present.x_interval = Span{1 - trials.back().recall_interval.high, 1 - trials.back().recall_interval.low};
    chart.series.push_back({"", Mark::points, Role::current, 0, false, {present}});
  }
  return chart;
}

std::string summary_of(const Engine& engine, const Evaluation* evaluation) {
  const Dataset& points = *engine.points;
  const Settings& settings = engine.settings;
  std::vector<std::string> parts = {
      points.name.empty() ? fmt::format("{}, d = {}", counted(points.size(), "point"), points.dim() - 1)
                          : fmt::format("{}: {} × {}", points.name, with_commas(points.size()), points.dim()),
      engine.graph->name};
  if (evaluation != nullptr)
    parts.push_back(
        fmt::format("degree {:.4g}{}", evaluation->degree, engine.links ? fmt::format(" + {}", settings.links) : ""));
  if (settings.generated())
    parts.emplace_back(settings.d < std::log2(static_cast<double>(settings.n)) ? "dense regime" : "sparse regime");
  return fmt::format("{}", fmt::join(parts, " · "));
}

}  // namespace nearwalk
