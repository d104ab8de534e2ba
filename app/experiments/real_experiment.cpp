// The paper's Figure 3 for any data: queries a second against error, on one core.

#include <algorithm>
#include <cmath>
#include <ctime>

#include "app/experiments/paper_experiments.h"
#include "core/index/searcher.h"
#include "core/reduce/reduction.h"

namespace nearwalk {
namespace {

constexpr double error_of_comparison = 0.01;

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// By the processor time of one thread, so that other programs on the machine do not count.
double queries_a_second(const Engine& engine, const Job& job) {
  const std::size_t count = std::min<std::size_t>(engine.queries->size(), 1000);
  const PreparedIndex ready = walk_in_lockstep(engine, engine.search, *engine.queries, 0, count, job);
  Searcher searcher(ready, engine.search);
  const double before = thread_seconds();
  for (std::size_t number = 0; number < count; ++number) searcher.search((*engine.queries)[number], number, job);
  return static_cast<double>(count) / (thread_seconds() - before);
}

/// Widens the beam until the error is too small to measure, or the beam is very wide.
std::vector<Cells> beam_curve(Settings settings, int widest, Evaluator& evaluator, const Job& job) {
  // Beyond this size the exact kNN graph of real data takes minutes.
  constexpr std::size_t most_exact_points = 20'000;
  Settings plain = settings;
  plain.graph = GraphKind::knn;
  plain.reduce = Reduce::none;
  plain.preset = Preset::none;
  settings.approximate = evaluator.build(plain, job)->points->size() > most_exact_points;

  std::vector<Cells> rows;
  for (settings.beam = std::max(4, settings.top); settings.beam <= std::max(widest, settings.top); settings.beam *= 2) {
    const auto engine = evaluator.build(settings, job);
    const Evaluation evaluation = evaluate(*engine, job);
    rows.push_back({engine->graph->name, engine->reduction ? engine->reduction->name() : "",
                    std::to_string(engine->points->size()), std::to_string(evaluation.results.size()),
                    std::to_string(settings.beam), measured_cell(evaluation.recall),
                    measured_cell(evaluation.recall_interval.low), measured_cell(evaluation.recall_interval.high),
                    measured_cell(evaluation.distances), measured_cell(queries_a_second(*engine, job))});
    if (evaluation.recall >= 0.998) break;
  }
  return rows;
}

Study plan_real(const Settings& settings, const ExperimentOptions& options) {
  if (settings.data.empty()) throw InputError("The experiment real needs vectors: give --data, and --queries if any.");
  const auto unless_chosen = [&]<class T>(std::string_view name, T chosen, T own) {
    return options.chosen.contains(name) ? chosen : own;
  };
  const Settings defaults;
  Settings knn = settings;
  knn.index.clear();
  knn.limit = unless_chosen("limit", settings.limit, std::int64_t{options.quick ? 2000 : 0});
  knn.query_count = unless_chosen("query-count", settings.query_count, std::int64_t{options.quick ? 100 : 0});
  knn.graph = GraphKind::knn;
  knn.k = unless_chosen("k", settings.k, 24);
  knn.approximate = false;
  knn.links = 0;
  knn.start = defaults.start;
  knn.reduce = Reduce::none;
  knn.epochs = unless_chosen("epochs", settings.epochs, options.quick ? 1 : defaults.epochs);
  knn.quantize = Quantize::none;
  knn.preset = Preset::none;

  Study study{.columns = {"method", "graph", "reduction", "n", "queries", "beam", "recall", "recall_low", "recall_high",
                          "distances", "qps"}};
  const auto add = [&, widest = options.quick ? 32 : 512](const std::string& name, const Settings& method) {
    study.parts.push_back({method, {name}, [widest](const Settings& part, Evaluator& evaluator, const Job& job) {
                             return beam_curve(part, widest, evaluator, job);
                           }});
  };
  Settings method = knn;
  method.graph = GraphKind::hnsw;
  add("HNSW", method);
  add("kNN + beam", method = knn);
  method.links = 15;
  method.law = LinkLaw::sampled;
  method.llf = true;
  method.long_steps = 7;
  add("kNN + long links + LLF", method);
  method.reduce = Reduce::pca;
  add("kNN + links + LLF + PCA", method);
  method.reduce = Reduce::learned;
  if (settings.metric != MetricChoice::inner_product) add("kNN + links + LLF + learned map", method);
  method = knn;
  method.preset = Preset::fast;
  add("Nearwalk's fast preset", method);
  return study;
}

/// Between the two beams around the compared error, by the logarithms of error and speed.
std::string speed_in_words(const Series& curve) {
  const auto after =
      std::ranges::find_if(curve.points, [](const ChartPoint& at) { return at.x <= error_of_comparison; });
  if (after == curve.points.end()) {
    return fmt::format("does not reach an error of {}; at its widest beam it has {:.3f}", error_of_comparison,
                       curve.points.back().x);
  }
  if (after == curve.points.begin() || after->x == 0) {
    return fmt::format("{:.0f} queries a second at an error of {:.3f}", after->y, after->x);
  }
  const ChartPoint& before = *(after - 1);
  const double share = std::log(before.x / error_of_comparison) / std::log(before.x / after->x);
  return fmt::format("{:.0f} queries a second at an error of {}", before.y * std::pow(after->y / before.y, share),
                     error_of_comparison);
}

Summary summarise_real(Table& table) {
  Chart chart{"Speed against error on one core",
              {.title = "Error (1 − recall)", .log = true},
              {.title = "Queries a second", .log = true}};
  Summary summary{.footnote = size_in_words(table) + " Query mapping and re-ranking are counted."};
  for (const std::string& method : table.distinct("method")) {
    const Table rows = table.where("method", method);
    const std::string& graph = rows.text(rows.rows.front(), "graph");
    const std::string& reduction = rows.text(rows.rows.front(), "reduction");
    Series curve{.name = graph.starts_with("approximate") ? method + " (approximate graph)" : method,
                 .mark = Mark::line_and_points,
                 .category = chart.series.size()};
    for (const Cells& row : rows.rows) {
      curve.points.push_back({.x = 1 - rows.number(row, "recall"),
                              .y = rows.number(row, "qps"),
                              .note = "beam " + rows.text(row, "beam")});
    }
    summary.findings.push_back(fmt::format("{}, on the {}{}: {}.", method, graph,
                                           reduction.empty() ? "" : " after " + reduction, speed_in_words(curve)));
    chart.series.push_back(std::move(curve));
  }
  summary.charts = {chart};
  return summary;
}

}  // namespace

Experiment real_experiment() {
  return {.name = "real",
          .summary = "Figure 3 for --data: queries a second against error, from HNSW to the learned map and our best.",
          .takes = {"data", "query-count", "k", "top", "reduce-dim", "epochs", "map", "method-edition"},
          .needs_data = true,
          .plan = plan_real,
          .summarise = summarise_real};
}

}  // namespace nearwalk
