#include "app/session/response_curve.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "app/session/slider_stops.h"
#include "core/runtime/memory.h"

namespace nearwalk {
namespace {

bool is_round(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value) + 1e-9));
  return std::ranges::count(std::array{1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0}, value / decade) > 0;
}

ResponseStop stop_at(const Settings& pane, const Setting& against, double value) {
  ResponseStop stop{value, pane};
  against.parse(stop.settings, fmt::format("{}", value));
  // Each of the two sets the threshold, and a slider takes it over from the other.
  if (against.name == "M" && value > 0) stop.settings.degree = 0;
  if (against.name == "degree" && value > 0) stop.settings.M = 0;
  stop.key = statistics_key(stop.settings);
  return stop;
}

void add_present(ResponseCurve& curve, const Settings& pane, double value) {
  curve.present.push_back(value);
  const auto place = std::ranges::lower_bound(curve.stops, value, {}, &ResponseStop::value);
  if (place == curve.stops.end() || place->value != value)
    curve.stops.insert(place, stop_at(pane, *curve.against, value));
}

/// Names each curve by the settings in which it differs from another.
void name_curves(ResponseCurves& curves) {
  for (const Setting& setting : setting_table()) {
    if (&setting == curves.front().against || shared_in_comparison(setting)) continue;
    for (ResponseCurve& curve : curves) {
      const Settings& own = curve.engine->settings;
      const bool differs = std::ranges::any_of(curves, [&](const ResponseCurve& other) {
        return setting.in_effect(other.engine->settings) && setting.value(other.engine->settings) != setting.value(own);
      });
      if (!differs || !setting.in_effect(own)) continue;
      const std::string words =
          setting.field.kind != SettingKind::flag
              ? fmt::format("{} {}", setting.name, setting.text(own))
              : fmt::format("{}{}", std::get<bool>(setting.value(own)) ? "" : "no ", setting.name);
      curve.name += (curve.name.empty() ? "" : " · ") + words;
    }
  }
}

/// A curve for each rule of filtering, with the one in force last.
ResponseCurves for_each_rule(const ResponseCurve& own) {
  const Engine& engine = *own.engine;
  const Filtering in_force =
      engine.search.filtering == Filtering::automatic ? engine.rules.filtering : engine.search.filtering;
  const Setting& setting = setting_named("filtering");
  ResponseCurves curves;
  for (std::size_t rule = 1; rule < setting.choices.size(); ++rule) {
    const bool is_own = static_cast<Filtering>(rule) == in_force;
    ResponseCurve& curve = curves.emplace_back(own);
    curve.pane = rule - 1;
    curve.name = setting.choices[rule];
    for (ResponseStop& stop : curve.stops) {
      if (!is_own) stop.settings.filtering = static_cast<Filtering>(rule);
      stop.key = statistics_key(stop.settings);
    }
  }
  std::stable_partition(curves.begin(), curves.end(),
                        [&](const ResponseCurve& curve) { return static_cast<Filtering>(curve.pane + 1) != in_force; });
  return curves;
}

/// The beginnings of another graph's lists.
class FirstEdges final : public Edges {
 public:
  FirstEdges(std::shared_ptr<const Edges> longer, std::size_t length) : longer_(std::move(longer)), length_(length) {}

  [[nodiscard]] NodeList of(NodeId node, const Job& job) const override {
    NodeList list = longer_->of(node, job);
    return {list.first(std::min(list.size(), length_)), std::move(list.owner)};
  }
  void prepare(std::span<const NodeId> nodes, const Job& job) const override { longer_->prepare(nodes, job); }
  [[nodiscard]] bool lazy() const override { return longer_->lazy(); }
  [[nodiscard]] std::size_t lists_a_pass() const override { return longer_->lists_a_pass(); }
  [[nodiscard]] double mean_degree(const Job& job) const override {
    return std::min(longer_->mean_degree(job), static_cast<double>(length_));
  }

 private:
  std::shared_ptr<const Edges> longer_;
  std::size_t length_;
};

/// A list that takes a scan of all the points is made long enough for every k up to 32, 128, 512 or 2,048, so that
/// those stops scan once for a node between them. Longer lists for all would make the low end wait.
void share_lists(Engine& engine, Settings settings, Pipeline& pipeline, const Job& job) {
  if (!engine.graph->k || engine.graph->local->lists_a_pass() == 1) return;
  for (settings.k = 32; settings.k < engine.settings.k && settings.k < 2048;) settings.k *= 4;
  if (settings.k <= engine.settings.k) return;
  auto graph = std::make_shared<Graph>(*engine.graph);
  graph->local = std::make_shared<FirstEdges>(pipeline.build(settings, job)->graph->local, *graph->k);
  engine.graph = std::move(graph);
}

Engine engine_at(const ResponseCurve& curve, const ResponseStop& stop, Pipeline& pipeline, const Job& job) {
  const Setting& against = *curve.against;
  if (against.stage == Stage::search) {
    Engine engine = *curve.engine;
    Settings resolved = engine.settings;
    against.copy(stop.settings, resolved);
    engine.search_as(resolved);
    return engine;
  }
  // Nobody has asked for these points yet, so they must leave room for the ones that are asked for next.
  if (const Settings& wanted = stop.settings; wanted.generated() && against.stage == Stage::points)
    require_memory(4 * 4.0 * static_cast<double>(wanted.n) * (wanted.d + 1), "A point of the curve");
  Engine engine = *pipeline.build(stop.settings, job);
  if (against.name == "k") share_lists(engine, stop.settings, pipeline, job);
  return engine;
}

Measured measure_stop(const ResponseCurve& curve, const ResponseStop& stop, Pipeline& pipeline, const Job& job) {
  const Stopwatch watch;
  try {
    Engine engine = engine_at(curve, stop, pipeline, job);
    engine.save_lists = [] {};  // The stops share their lists, which are written once, after the last.
    return {trial_of(stop.settings, evaluate(engine, job)), watch.seconds()};
  } catch (const InputError&) {
    return {std::nullopt, watch.seconds()};  // `eval` refuses these settings too, and the curve has no point there.
  }
}

std::size_t position_of_present(const ResponseCurve& curve) {
  return static_cast<std::size_t>(std::ranges::find(curve.stops, curve.present.back(), &ResponseStop::value) -
                                  curve.stops.begin());
}

/// A stop's place in the queue.
struct Turn {
  std::size_t fineness;  ///< The odd part of `away`: 1 for the coarsest pass, which the two ends join.
  std::size_t away;      ///< In stops, from the present value.
  std::size_t curve;
  std::size_t stop;
  auto operator<=>(const Turn&) const = default;
};

std::vector<Turn> turns_of(const ResponseCurves& curves) {
  std::vector<Turn> turns;
  for (std::size_t c = 0; c < curves.size(); ++c) {
    const std::vector<ResponseStop>& stops = curves[c].stops;
    const std::size_t present = position_of_present(curves[c]);
    for (std::size_t s = 0; s < stops.size(); ++s) {
      if (stops[s].measured) continue;
      const std::size_t away = std::max(s, present) - std::min(s, present);
      const bool is_present = std::ranges::count(curves[c].present, stops[s].value) > 0;
      const bool is_end = s == 0 || s + 1 == stops.size();
      turns.push_back({is_present ? 0 : is_end ? 1 : away >> std::countr_zero(away), away, c, s});
    }
  }
  std::ranges::sort(turns);
  return turns;
}

/// As long as the nearest measured stop on the way to the present value took, and longer in proportion to the value.
double expected_seconds(const ResponseCurve& curve, std::size_t stop) {
  const std::size_t present = position_of_present(curve);
  for (std::size_t inner = stop; inner != present;) {
    inner < present ? ++inner : --inner;
    if (const ResponseStop& known = curve.stops[inner]; known.measured)
      return known.measured->seconds * std::max(1.0, curve.stops[stop].value / std::max(known.value, 1.0));
  }
  return 0;
}

}  // namespace

bool has_response(const Setting& setting) {
  return (setting.field.kind == SettingKind::integer || setting.field.kind == SettingKind::real) &&
         setting.stage <= Stage::search;
}

std::vector<double> response_values(const Setting& setting) {
  std::vector<double> stops = slider_stops(setting);
  if (setting.by_decades) return stops;
  const bool even = setting.field.kind == SettingKind::real && stops.back() < 100;
  const double step = stops[1] - stops[0];
  const long stride = stops.size() > 200 ? 10 : 5;
  std::vector<double> values;
  for (const double stop : stops) {
    if (stop == 0 && !setting.when_zero.empty()) continue;
    const bool kept = even ? std::lround(stop / step) % stride == 0 : (stop <= 20 && stops[0] < 10) || is_round(stop);
    if (kept || stop == stops.front() || stop == stops.back()) values.push_back(stop);
  }
  return values;
}

ResponseCurves plan_response(const ShownScene& shown, const Setting& against) {
  ResponseCurves curves;
  std::vector<std::string> families;
  const std::vector<Settings> panes = shown.setup.panes();
  const std::vector<double> values = response_values(against);
  for (std::size_t pane = 0; pane < panes.size(); ++pane) {
    if (!against.in_effect(panes[pane])) continue;
    const std::string family = stop_at(panes[pane], against, values.back()).key;
    const auto position = std::ranges::find(families, family) - families.begin();
    if (position == std::ssize(families)) {
      families.push_back(family);
      curves.push_back({.against = &against});
      for (const double value : values) {
        if (against.name != "inserted" || value <= static_cast<double>(shown.searches[pane]->points().size()))
          curves.back().stops.push_back(stop_at(panes[pane], against, value));
      }
    }
    ResponseCurve& curve = curves[position];
    curve.pane = pane;
    curve.engine = (*shown.runs)[pane].engine;
    add_present(curve, panes[pane], number_of(against, curve.engine->settings));
  }
  std::ranges::sort(curves, {}, &ResponseCurve::pane);
  if (curves.size() > 1) name_curves(curves);
  if (curves.size() == 1 && against.name == "selectivity") return for_each_rule(curves[0]);
  return curves;
}

void measure_response(ResponseCurves& curves, Pipeline& pipeline, const Job& job,
                      const std::function<void(const ResponseStop&)>& heard) {
  std::vector<Turn> turns = turns_of(curves);
  const std::size_t count = turns.size();
  for (double patience = 1; !turns.empty();) {
    job.progress("Measuring the curves", count - turns.size(), count);
    const auto next = std::ranges::find_if(
        turns, [&](const Turn& turn) { return expected_seconds(curves[turn.curve], turn.stop) <= patience; });
    if (next == turns.end()) {
      patience *= 4;
      continue;
    }
    ResponseStop& stop = curves[next->curve].stops[next->stop];
    stop.measured = measure_stop(curves[next->curve], stop, pipeline, job.quietly());
    turns.erase(next);
    if (heard) heard(stop);
  }
  for (const ResponseCurve& curve : curves) curve.engine->save_lists();
}

bool is_complete(std::span<const ResponseCurve> curves) {
  return std::ranges::all_of(curves, [](const ResponseCurve& curve) {
    return std::ranges::all_of(curve.stops, [](const ResponseStop& stop) { return stop.measured.has_value(); });
  });
}

}  // namespace nearwalk
