#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "app/session/live_charts.h"
#include "core/measure/evaluation.h"
#include "core/reduce/reduction.h"
#include "core/space/linear_algebra.h"

namespace nearwalk {
namespace {

constexpr std::size_t scattered_points = 500;
constexpr std::size_t measured_points = 300;

/// The categories of the labels of some nodes, or none if there are too many to tell apart.
std::map<std::string_view, std::size_t> few_classes(const Dataset& points, std::span<const NodeId> nodes) {
  std::map<std::string_view, std::size_t> classes;
  for (const NodeId node : nodes) classes.emplace(points.label(node), 0);
  if (classes.size() > 12) return {};
  std::size_t category = 0;
  for (auto& [label, number] : classes) number = category++;
  return classes;
}

Chart scatter_chart(const Dataset& points, std::string_view title, const Job& job) {
  std::vector<NodeId> nodes(std::min(scattered_points, points.size()));

  for (std::size_t i = 0; i < nodes.size(); ++i) {
    nodes[i] = static_cast<NodeId>(i * points.size() / nodes.size());
  }
  const Components plane = principal_components(points.vectors.rows(nodes), 2, job);
  const auto along = [&](std::size_t axis, Point row) {
    double sum = 0;
    for (std::size_t j = 0; axis < plane.axes.size() && j < row.size(); ++j) {
      sum += (row[j] - plane.mean[j]) * plane.axes[axis][j];
    }
    return sum;
  };
  const double shown = std::accumulate(plane.variances.begin(), plane.variances.end(), 0.0);
  Chart chart{.title = fmt::format("{}: {} coordinates, {:.0f}% shown", title, points.dim(),
                                   plane.total_variance > 0 ? 100 * shown / plane.total_variance : 100)};
  const auto classes = few_classes(points, nodes);
  for (std::size_t category = 0; category < std::max<std::size_t>(classes.size(), 1); ++category) {
    chart.series.push_back({.mark = Mark::points, .category = category});
  }
  for (const NodeId node : nodes) {
    chart.series[classes.empty() ? 0 : classes.at(points.label(node))].points.push_back(
        {.x = along(0, points[node]), .y = along(1, points[node]), .note = std::string(points.label(node))});
  }
  return chart;
}

/// As shares of the typical distance, so that two spaces can be compared whatever their scales.
Series nearest_distance_series(const NeighbourDistances& found, std::string name, std::size_t category) {
  constexpr double bins = 16;
  Series series{.name = std::move(name), .mark = Mark::stairs, .category = category};
  if (found.nearest.empty() || found.typical == 0) return series;
  const double width = std::ranges::max(found.nearest) / found.typical / bins;
  std::vector<double> counts(static_cast<std::size_t>(bins) + 1);
  for (const double distance : found.nearest) {
    ++counts[static_cast<std::size_t>(std::min(distance / found.typical / width, bins - 1))];
  }
  for (const double count : counts) {
    series.points.push_back(
        {static_cast<double>(series.points.size()) * width, count / static_cast<double>(found.nearest.size()) / width});
  }
  return series;
}

/// Adds the curve of one space, and gives its intrinsic dimension in words.
std::string add_nearest_distances(Chart& chart, const ExactSearch& exact, std::string name, const Job& job) {
  const NeighbourDistances found = neighbour_distances(exact, measured_points, 1, job);
  chart.series.push_back(nearest_distance_series(found, std::move(name), chart.series.size()));
  return std::isfinite(found.intrinsic_dimension) ? fmt::format("{:.1f}", found.intrinsic_dimension) : "unknown";
}

}  // namespace

ReductionCharts reduction_charts(const Engine& engine, const Job& job) {
  ReductionCharts charts{.before = scatter_chart(*engine.points, "Before", job),
                         .after = {.title = "After", .empty_text = "No reduction is chosen."},
                         .distances = {.title = "Distance to the nearest neighbour",
                                       .x = {.title = "As a share of the typical distance", .least = 0},
                                       .y = {.title = "Density", .least = 0},
                                       .empty_text = "There is no distance to measure."}};
  if (engine.reduction) charts.after = scatter_chart(*engine.mapped, "After", job);
  charts.summary = fmt::format("{} points on their two principal axes, with the share of the variance that these show.",
                               std::min(scattered_points, engine.points->size()));
  if (engine.points->metric == Metric::inner_product) return charts;
  charts.summary += " Intrinsic dimension " + add_nearest_distances(charts.distances, *engine.exact, "Before", job);
  if (engine.reduction) {
    charts.summary += " → " + add_nearest_distances(charts.distances, ExactSearch(engine.mapped), "After", job);
  }
  charts.summary += ".";
  return charts;
}

Chart loss_chart(std::vector<ChartPoint> losses, int epochs) {
  return {.title = "Loss of the learned map",
          .x = {.title = "Epoch", .whole = true, .least = 0, .greatest = std::max(epochs, 1)},
          .series = {{.mark = Mark::line_and_points, .category = 1, .points = std::move(losses)}},
          .empty_text = "Only the learned map is trained."};
}

Chart loss_chart(const Reduction* reduction) {
  std::vector<ChartPoint> losses;
  for (std::size_t epoch = 0; reduction != nullptr && epoch < reduction->losses.size(); ++epoch) {
    losses.push_back({static_cast<double>(epoch + 1), reduction->losses[epoch]});
  }
  const auto epochs = static_cast<int>(losses.size());
  return loss_chart(std::move(losses), epochs);
}

}  // namespace nearwalk
