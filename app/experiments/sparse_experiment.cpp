// Theorem 2: where d is well above log n, greedy search on G(M) finds a planted neighbour within two steps, at a cost
// of n^(1 − M + o(1)), so long as M is below a bound that c sets.

#include <algorithm>
#include <cmath>

#include "app/experiments/paper_experiments.h"
#include "core/geometry/threshold.h"
#include "core/runtime/job.h"
#include "core/settings/setting.h"
#include "core/theory/bounds.h"

namespace nearwalk {
namespace {

/// Two moves, and the fruitless step that ends every search.
constexpr std::uint32_t steps_of_two_moves = 3;

std::vector<Cells> measure_two_steps(const Settings& settings, Evaluator& evaluator, const Job& job) {
  const Stopwatch building;
  const auto engine = evaluator.build(settings, job);
  const double pipeline_seconds = building.seconds();
  const Evaluation evaluation = evaluate(*engine, job);
  const auto quick = std::ranges::count_if(evaluation.results, [](const QueryResult& result) {
    return result.success && result.steps <= steps_of_two_moves;
  });
  return {joined(measured_cells(evaluation, pipeline_seconds),
                 {measured_cell(static_cast<double>(quick) / static_cast<double>(evaluation.results.size()))})};
}

Study plan_sparse(const Settings& settings, const ExperimentOptions& options) {
  Settings base = plain_settings(settings, options, {1'000'000, 1000}, {20'000, 100});
  // c·R must be well below the distance of the nearest random point, or any search succeeds.
  base.d = options.chosen.contains("d") ? settings.d : 128;
  base.planted = options.chosen.contains("planted") ? settings.planted : 0.5;
  base.c = options.chosen.contains("c") ? settings.c : 2;
  if (options.chosen.contains("distance")) base.distance = settings.distance;
  base.graph = GraphKind::threshold;
  base.regime = Regime::sparse;
  base.start = "hemisphere";

  Study study{.columns = joined(
                  joined({"n", "d", "c", "planted", "distance", "M", "M_bound", "expected_degree"}, measured_columns()),
                  {"success_in_two_steps"})};
  for (const double M : {0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7}) {
    base.M = M;
    if (M > greatest_M(base.n, base.d, Regime::sparse)) break;
    study.parts.push_back({base,
                           {std::to_string(base.n), std::to_string(base.d), measured_cell(base.c),
                            measured_cell(base.planted), setting_named("distance").text(base), measured_cell(M),
                            measured_cell(sparse_greatest_M(base.c, base.distance)),
                            measured_cell(threshold_of(paper_parameters(base).threshold, base.n, base.d).degree)},
                           measure_two_steps});
  }
  if (study.parts.empty()) {
    throw InputError("The sparse G(M) is undefined from M = 0.1 at n = {}, d = {}: give a --d of at least {:.0f}.",
                     base.n, base.d, std::ceil(0.2 * std::log(base.n)));
  }
  return study;
}

Series series_by_M(const Table& table, std::string_view column, std::string name, std::size_t category) {
  Series series{.name = std::move(name), .mark = Mark::line_and_points, .category = category};
  for (const Cells& row : table.rows) series.points.push_back({table.number(row, "M"), table.number(row, column)});
  return series;
}

Summary summarise_sparse(Table& table) {
  const Cells& first = table.rows.front();
  const double bound = table.number(first, "M_bound");
  const Rule rule{.at = bound, .label = "Theorem 2's bound"};
  Chart success{"Success", {"M"}, {.title = "Share of queries", .least = 0, .greatest = 1}, {}, {rule}};
  success.series = {series_by_M(table, "success", "In any number of steps", 0),
                    series_by_M(table, "success_in_two_steps", "Within two steps", 1)};

  Series degree = series_by_M(table, "expected_degree", "Expected degree", 3);
  Series leading{.name = "n^(1 − M), the leading term", .role = Role::guide, .reference = true};
  for (const double M : table.numbers("M")) leading.points.push_back({M, std::pow(table.number(first, "n"), 1 - M)});
  degree.mark = Mark::line;
  degree.reference = true;
  Chart cost{"Cost", {"M"}, {.title = "Distance computations", .log = true}, {}, {rule}};
  cost.series = {series_by_M(table, "distances", "Measured", 2), degree, leading};

  Summary summary{
      {success, cost},
      fmt::format("{} d = {}, planted within R = {}, c = {}. The step that ends a search is not counted.",
                  size_in_words(table), table.text(first, "d"), table.text(first, "planted"), table.text(first, "c"))};
  for (const Cells& row : table.rows) {
    summary.findings.push_back(fmt::format(
        "M = {}, {} the bound of {:.3f}: success {:.3f}, within two steps {:.3f}, for {:.0f} distances.",
        table.text(row, "M"), table.number(row, "M") < bound ? "below" : "above", bound, table.number(row, "success"),
        table.number(row, "success_in_two_steps"), table.number(row, "distances")));
  }
  return summary;
}

}  // namespace

Experiment sparse_experiment() {
  return {.name = "sparse",
          .summary = "Theorem 2: success within two steps, and cost, against M.",
          .takes = {"n", "d", "query-count", "planted", "c", "distance"},
          .plan = plan_sparse,
          .summarise = summarise_sparse};
}

}  // namespace nearwalk
