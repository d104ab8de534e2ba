#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/experiments/experiment.h"
#include "app/experiments/theory_charts.h"
#include "core/engine/pipeline.h"
#include "core/geometry/caps.h"
#include "core/runtime/atomic_file.h"
#include "core/theory/asymptotics.h"
#include "core/theory/bounds.h"
#include "core/theory/theorems.h"
#include "render/chart/csv.h"

namespace nearwalk {
namespace {

using TheoryReport = nlohmann::ordered_json;

TheoryReport number_or_null(std::optional<double> value) { return value ? TheoryReport(*value) : TheoryReport(); }

TheoryReport theorem_report(const Theorem& theorem) {
  TheoryReport conditions = TheoryReport::array();
  for (const Condition& condition : theorem.conditions) {
    conditions.push_back({{"text", condition.text}, {"holds", condition.holds}, {"asymptotic", condition.asymptotic}});
  }
  TheoryReport calls_for;
  if (const auto& wanted = theorem.calls_for) {
    calls_for = {{"M", wanted->given.threshold.M}, {"L", number_or_null(wanted->L)},
                 {"beam", wanted->given.beam},     {"links", wanted->given.links.count},
                 {"c", wanted->given.success.c},   {"expected_degree", wanted->degree}};
  }
  return {{"id", theorem.id},         {"holds", theorem.holds()},
          {"title", theorem.title},   {"claim", theorem.claim},
          {"conditions", conditions}, {"steps", theorem.steps.empty() ? TheoryReport() : TheoryReport(theorem.steps)},
          {"time", theorem.time},     {"space", theorem.space},
          {"calls_for", calls_for},   {"advice", theorem.advice}};
}

void add_graph_report(TheoryReport& report, const Situation& at, const Threshold& threshold) {
  const double share = cap_volume_by_angle(at.d, threshold.angle);
  report["M"] = number_or_null(threshold.M);
  report["M_formula"] = threshold.regime == Regime::dense ? "dense" : "sparse";
  report["threshold"] = threshold.angle;
  report["expected_degree"] = threshold.degree;
  report["degree_law"] = {
      {"trials", at.n - 1}, {"chance", share}, {"deviation", std::sqrt(threshold.degree * (1 - share))}};
  const double half = static_cast<double>(at.n) / 2;
  for (const double nearer : {1.0, 4.0, 16.0, 256.0, half}) {
    if (nearer > half) continue;
    const double distance = at.distance_holding(nearer);
    report["progress"].push_back(
        {{"nearer_points", nearer}, {"distance", distance}, {"chance", at.progress_chance(distance)}});
    if (nearer == half) break;
  }
}

TheoryReport situation_report(const Situation& at) {
  const SuccessRule& rule = at.given.success;
  TheoryReport report = {{"n", at.n},
                         {"d", at.d},
                         {"c", rule.c},
                         {"uniform", at.uniform},
                         {"regime", at.regime == Regime::dense ? "dense" : "sparse"}};
  if (at.threshold) add_graph_report(report, at, *at.threshold);
  report["L"] = at.L();
  report["bounds"] = {{"dense_M_above", dense_least_M(rule.c)},
                      {"sparse_M_below", sparse_greatest_M(rule.c, rule.distance)},
                      {"sparse_time_exponent", 1 - sparse_greatest_M(rule.c, rule.distance)},
                      {"sparse_space_exponent", 2 - sparse_greatest_M(rule.c, rule.distance)},
                      {"beam_best_M", beam_best_M},
                      {"beam_best_L", beam_least_L(beam_best_M)}};
  report["long_links"] = {{"save_steps_below_d", links_save_steps_below(at.n)},
                          {"steps_dominate_below_d", steps_dominate_below(at.n)},
                          {"verdict", long_links_verdict(at)}};
  for (const Theorem& theorem : theorems_for(at)) report["theorems"].push_back(theorem_report(theorem));
  return report;
}

void add_cap_report(TheoryReport& report, int d, double height) {
  report["cap"] = cap_volume(d, height);
  report["log_cap"] = log_cap_volume(d, height);
  report["cap_asymptotic"] = nullptr;
  if (const auto forms = cap_forms(d, height)) {
    report["cap_asymptotic"] = {
        {"log_main", forms->log_main}, {"log_lower", forms->log_lower}, {"log_upper", forms->log_upper}};
  }
}

void add_intersection_report(TheoryReport& report, int d, const std::string& text) {
  if (std::ranges::count(text, ',') != 2) {
    throw InputError(
        "--intersect {} is not accepted: give two heights from -1 to 1 and an angle from 0 to π, as in 0.5,0.3,1.2.",
        text);
  }
  const std::size_t first = text.find(',');
  const std::size_t second = text.rfind(',');
  const double alpha = number_of_flag("intersect", text.substr(0, first), -1, 1);
  const double beta = number_of_flag("intersect", text.substr(first + 1, second - first - 1), -1, 1);
  constexpr double pi_rounded_up = 3.1416;
  const double theta =
      std::min(number_of_flag("intersect", text.substr(second + 1), 0, pi_rounded_up), std::numbers::pi);
  report["intersection"] = cap_intersection(d, alpha, beta, theta);
  report["log_intersection"] = log_cap_intersection(d, alpha, beta, theta);
  report["intersection_asymptotic"] = nullptr;
  if (const auto form = intersection_form(d, alpha, beta, theta)) {
    report["intersection_asymptotic"] = {{"case", overlap_name(form->overlap)},
                                         {"gamma", number_or_null(form->gamma)},
                                         {"log_main", number_or_null(form->log_main)}};
  }
}

std::string theory_chart_names() {
  std::string names;
  for (const TheoryChart& chart : theory_charts()) names += fmt::format("{}, ", chart.name);
  return names + "or all";
}

std::vector<TheoryChart> theory_charts_asked(const Invocation& invocation) {
  if (invocation.has("chart") != invocation.has("output")) {
    throw InputError("--chart NAME and -o FILE go together. NAME is {}.", theory_chart_names());
  }
  if (!invocation.has("chart")) return {};
  std::vector<TheoryChart> asked;
  for (const std::string& name : invocation.options.at("chart")) {
    const std::size_t before = asked.size();
    std::ranges::copy_if(theory_charts(), std::back_inserter(asked),
                         [&](const TheoryChart& chart) { return name == "all" || name == chart.name; });
    if (asked.size() == before) throw InputError("--chart {} is not accepted: give {}.", name, theory_chart_names());
  }
  return asked;
}

/// Here an M or a degree is about the threshold graph, unless another graph is named.
Settings theory_settings(const Invocation& invocation) {
  const auto typed = [&](std::string_view name) {
    return std::ranges::any_of(invocation.typed_settings, [&](const auto& setting) { return setting.first == name; });
  };
  Settings settings = invocation.settings;
  if ((typed("M") || typed("degree")) && !typed("graph")) settings.graph = GraphKind::threshold;
  return settings;
}

void run_theory(const Invocation& invocation) {
  const Settings settings = theory_settings(invocation);
  const std::vector<TheoryChart> asked = theory_charts_asked(invocation);
  std::shared_ptr<const Engine> engine;
  const bool measured = std::ranges::any_of(asked, [](const TheoryChart& chart) { return chart.measure != nullptr; });
  if (measured || !settings.generated()) {
    engine = Pipeline().build(settings, invocation.job);
    print_warnings(engine->warnings);
  }
  const Situation situation = situation_of(engine ? engine->parameters() : paper_parameters(settings));
  TheoryReport report = situation_report(situation);
  if (const auto height = invocation.number("cap", -1, 1)) add_cap_report(report, situation.d, *height);
  if (const auto text = invocation.value("intersect")) add_intersection_report(report, situation.d, *text);

  if (const auto path = invocation.value("output")) {
    std::vector<Chart> charts;
    charts.reserve(asked.size());
    for (const TheoryChart& chart : asked)
      charts.push_back(engine ? chart.of(*engine, invocation.job) : chart.calculate(situation));
    if (path->ends_with(".csv")) {
      write_atomically(*path, chart_csv(charts));
    } else {
      save_charts(
          charts, *path,
          fmt::format("n = {}, d = {}.{}", situation.n, situation.d, measured ? " Error bars are 95% intervals." : ""));
    }
  }
  print_json(report);
}

}  // namespace

Command theory_command() {
  return {
      .name = "theory",
      .summary = "What the paper's theorems say about these settings, and exact cap volumes, as JSON.",
      .options = {{"cap", "HEIGHT", "Add the share of the sphere in a cap of this height, from -1 to 1."},
                  {"intersect", "ALPHA,BETA,THETA", "Add the share in two caps of these heights, THETA radians apart."},
                  {"chart", "NAME", "Draw a chart: " + theory_chart_names() + ". Repeat it for panels.", true},
                  {"output", "FILE", "Where the charts go: .png, .svg or .pdf, or .csv for their numbers."}},
      .run = run_theory};
}

}  // namespace nearwalk
