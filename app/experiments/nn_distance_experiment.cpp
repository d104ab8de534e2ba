// The supplement's argument that real data is more like a dense sphere than a sparse one: its nearest neighbours are
// much nearer than random points are.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "app/experiments/paper_experiments.h"
#include "core/engine/source.h"
#include "core/measure/evaluation.h"

namespace nearwalk {
namespace {

constexpr double ratio_bin = 0.02;
constexpr std::size_t ratio_bins = 75;  // The last also takes any outliers beyond it.
constexpr std::string_view uniform_source = "uniform";

/// A histogram of the distance to the nearest neighbour, as a share of the typical distance so that scales compare.
std::vector<Cells> ratio_histogram(const Engine& engine, std::size_t count, const Job& job) {
  const NeighbourDistances found = neighbour_distances(*engine.exact, count, engine.settings.seed, job);
  if (found.nearest.empty() || found.typical == 0) {
    throw InputError("The points have no neighbours but their own copies, so there is no distance to measure.");
  }
  const auto measured = static_cast<double>(found.nearest.size());
  const double mean = std::accumulate(found.nearest.begin(), found.nearest.end(), 0.0) / measured;
  std::vector<double> counts(ratio_bins);
  for (const double distance : found.nearest) {
    ++counts[static_cast<std::size_t>(std::min(distance / found.typical / ratio_bin, ratio_bins - 1.0))];
  }
  while (counts.back() == 0) counts.pop_back();

  std::vector<Cells> rows;
  for (const double in_bin : counts) {
    const double low = static_cast<double>(rows.size()) * ratio_bin;
    rows.push_back({std::to_string(engine.points->size()), std::to_string(engine.points->dim()),
                    measured_cell(found.intrinsic_dimension), measured_cell(mean), measured_cell(found.typical),
                    measured_cell(low), measured_cell(low + ratio_bin), measured_cell(in_bin / measured)});
  }
  return rows;
}

/// The spheres have as many points as the data, which is known only once it is read.
Study plan_nn_distance(const Settings& settings, const ExperimentOptions& options) {
  const Settings plain = plain_settings(settings, options, {1'000'000, 2000}, {20'000, 300});
  const auto count = static_cast<std::size_t>(plain.query_count);
  Study study{.columns = {"source", "d", "n", "dim", "intrinsic_dimension", "mean_distance", "typical_distance",
                          "ratio_low", "ratio_high", "share"}};
  Settings data = settings.generated() ? plain : settings;
  if (!data.generated()) {
    data.queries = data.truth = data.query_labels = "";
    data.planted = 1;  // Planted queries take no rows away from the file.
  }
  data.query_count = plain.query_count;
  if (!data.generated()) {
    study.parts.push_back({data, {"data", ""}, [count](const Settings& part, Evaluator& evaluator, const Job& job) {
                             return ratio_histogram(*evaluator.build(part, job), count, job);
                           }});
  }
  const auto data_size = std::make_shared<std::int64_t>(data.generated() ? plain.n : 0);
  for (const int d : {2, 4, 8, 16, 32, 64}) {
    const auto on_sphere = [=](const Settings& part, Evaluator& evaluator, const Job& job) {
      if (*data_size == 0) *data_size = static_cast<std::int64_t>(evaluator.build(part, job)->points->size());
      Settings sphere = plain;
      sphere.n = *data_size;
      sphere.d = d;
      return ratio_histogram(*evaluator.build(sphere, job), count, job);
    };
    study.parts.push_back({data, {std::string(uniform_source), std::to_string(d)}, on_sphere});
  }
  return study;
}

Summary summarise_nn_distance(Table& table) {
  Chart chart{"Distance to the nearest neighbour",
              {.title = "As a share of the typical distance between points", .least = 0},
              {.title = "Share of points", .least = 0}};
  Summary summary{.footnote =
                      fmt::format("n = {}. In brackets, the intrinsic dimension by Levina and Bickel's estimate.",
                                  table.text(table.rows.front(), "n"))};
  for (const std::string& d : table.distinct("d")) {
    const Table rows = table.where("d", d);
    const Cells& first = rows.rows.front();
    const bool uniform = rows.text(first, "source") == uniform_source;
    const std::string name =
        uniform ? "Uniform, d = " + d : fmt::format("The data, {} coordinates", rows.text(first, "dim"));
    const double dimension = rows.number(first, "intrinsic_dimension");
    Series curve{.name = fmt::format("{} ({:.1f})", name, dimension),
                 .mark = uniform ? Mark::stairs : Mark::bars,
                 .category = chart.series.size()};
    for (const Cells& row : rows.rows) {
      if (rows.number(row, "share") == 0 && curve.points.empty()) continue;
      const double low = rows.number(row, "ratio_low");
      if (uniform && curve.points.empty()) curve.points.push_back({low, 0});
      curve.points.push_back({uniform ? low : low + ratio_bin / 2, rows.number(row, "share")});
    }
    if (uniform) curve.points.push_back({rows.number(rows.rows.back(), "ratio_high"), 0});
    chart.series.push_back(std::move(curve));
    summary.findings.push_back(
        fmt::format("{}: the nearest neighbour lies at {:.3f} of the typical distance; intrinsic dimension {:.1f}.",
                    name, rows.number(first, "mean_distance") / rows.number(first, "typical_distance"), dimension));
  }
  summary.charts = {chart};
  return summary;
}

}  // namespace

Experiment nn_distance_experiment() {
  return {.name = "nn-distance",
          .summary = "Nearest-neighbour distances of --data against uniform spheres, and the intrinsic dimension.",
          .takes = {"data", "n", "query-count"},
          .plan = plan_nn_distance,
          .summarise = summarise_nn_distance};
}

}  // namespace nearwalk
