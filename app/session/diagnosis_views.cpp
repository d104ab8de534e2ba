#include "app/session/diagnosis_views.h"

#include <algorithm>
#include <cmath>

#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

/// More marks than this would hide the picture and slow its drawing.
constexpr std::size_t most_fault_marks = 5000;

/// The first and last positions of the needed path that show its hill.
std::pair<std::size_t, std::size_t> stretch_around_hill(const Explanation& told) {
  const std::size_t last = told.path.size() - 1;
  if (!told.hill || told.path.size() <= short_path) return {0, last};
  const auto is_low = [&](const Neighbour& on_path) { return on_path.key < told.beam_edge; };
  const auto down = std::find_if(told.path.begin() + static_cast<std::ptrdiff_t>(*told.hill), told.path.end(), is_low);
  return {told.walked - std::min<std::size_t>(told.walked, 3),
          std::min(last, static_cast<std::size_t>(down - told.path.begin()) + 1)};
}

Overlay failure_marks(const FailureMap& map, const Engine& engine, Layer layer) {
  Overlay overlay{.note = map.caption, .layer = layer};
  for (const NodeId place : map.failed) {
    Overlay::Mark& mark = overlay.marks.emplace_back();
    if (map.places == engine.points) {
      mark.node = place;
    } else {
      const Row point = (*map.places)[place];
      mark.point.assign(point.begin(), point.end());
      const Point query = point;
      const auto nearest = map.places == engine.queries && !engine.search.allowed
                               ? engine.truth->nearest(place, 1, {})
                               : engine.exact->nearest({&query, 1}, 1, {}).front();
      if (!nearest.empty()) mark.node = nearest.front().node;
    }
  }
  return overlay;
}

}  // namespace

bool all_edges_are_cheap(const Engine& engine) {
  const Settings& settings = engine.settings;
  const auto nodes = static_cast<double>(engine.points->size());
  const auto dim = static_cast<double>(engine.mapped->dim());
  // In terms of a distance, of which a few times 10^9 are done in a second.
  const double scan = nodes * std::max(dim, 8.0);
  const double degree = settings.graph == GraphKind::threshold ? std::max(settings.degree, 16.0) : settings.k;
  const double list = 500 * degree + (engine.exact->queries_a_pass() > 1 ? scan / 4 : 200 * std::pow(2.5, dim));
  const bool ranks_all = settings.law == LinkLaw::rank || settings.law == LinkLaw::distance;
  const double links = ranks_all ? 10 * scan : 10 * scan / std::pow(nodes, 1 - settings.phi);
  return nodes * ((engine.graph->local->lazy() ? list : 0) + (engine.links ? links : 0)) < 5e9;
}

Chart needed_path_chart(const OneSearch& search, const Explanation& explanation, bool whole) {
  Chart chart{
      .x = {"hops along the needed path", false, true}, .y = {"distance to query"}, .empty_text = "There is no path."};
  const std::vector<Neighbour>& path = explanation.path;
  if (path.empty()) return chart;
  const Dataset& points = *search.engine->points;
  const auto point_at = [&](std::size_t at) {
    return ChartPoint{.x = static_cast<double>(at),
                      .y = distance_of_key(points.metric, path[at].key),
                      .note = node_in_words(points, path[at].node)};
  };
  const auto [first, last] = whole ? std::pair(std::size_t{0}, path.size() - 1) : stretch_around_hill(explanation);
  const Mark mark = last - first < 60 ? Mark::line_and_points : Mark::line;
  const std::size_t taken = explanation.found() ? path.size() : explanation.walked;
  Series walked{"walked", mark, Role::path};
  Series needed{"needed", mark, Role::needed_path};
  for (std::size_t at = first; at <= last; ++at) {
    if (at < taken) walked.points.push_back(point_at(at));
    if (at + 1 >= taken && !explanation.found()) needed.points.push_back(point_at(at));
  }
  if (!needed.points.empty()) chart.series.push_back(std::move(needed));
  chart.series.push_back(std::move(walked));
  if (last + 1 == path.size()) chart.series.push_back({"", Mark::points, Role::nearest, 0, false, {point_at(last)}});
  if (explanation.hill) {
    chart.series.push_back({"hill", Mark::points, Role::current, 0, false, {point_at(*explanation.hill)}});
    chart.rules.push_back(
        {false, distance_of_key(points.metric, explanation.beam_edge), Role::beam, "edge of the beam"});
  }
  return chart;
}

Chart in_degree_chart(const GraphReport& report) {
  Chart chart{.x = {"incoming edges", false, true}, .y = {"nodes", false, true, 0}};
  // In-degree 0 is the fault, so it keeps a bar of its own however wide the others are.
  const std::size_t width = 1 + report.in_degrees.size() / 64;
  const auto nodes_between = [&](std::size_t from, std::size_t to) {
    ChartPoint bar{
        .x = static_cast<double>(to) - static_cast<double>(width - 1) / 2,
        .note = from == to ? fmt::format("in-degree {}", from) : fmt::format("in-degrees {} to {}", from, to)};
    for (; from <= to && from < report.in_degrees.size(); ++from) bar.y += static_cast<double>(report.in_degrees[from]);
    return bar;
  };
  Series bars{"", Mark::bars, Role::expanded};
  Series none{"", Mark::bars, Role::failure};
  none.points.push_back(nodes_between(0, 0));
  for (std::size_t from = 1; from < report.in_degrees.size(); from += width) {
    bars.points.push_back(nodes_between(from, from + width - 1));
    // An empty bar beside it gives the single one the width of the others.
    if (from == 1) none.points.push_back({.x = bars.points.back().x});
  }
  chart.series = {std::move(none), std::move(bars)};
  return chart;
}

Overlay unreachable_overlay(const GraphReport& report) {
  const std::size_t count = report.unreachable.size();
  const std::size_t marked = std::min(count, most_fault_marks);
  Overlay overlay{.note = fmt::format("Marked: {}{} that cannot be reached.",
                                      marked < count ? with_commas(marked) + " of the " : "", counted(count, "node")),
                  .layer = Layer::unreachable};
  if (count == 0) overlay.note = "Every node can be reached.";
  for (std::size_t i = 0; i < marked; ++i) overlay.marks.push_back({.node = report.unreachable[i * count / marked]});
  return overlay;
}

Overlay failure_overlay(const OneSearch& search, Layer layer, const Job& job,
                        const std::function<void(const Overlay&)>& so_far) {
  const auto marks = [&](const FailureMap& map) { return failure_marks(map, *search.engine, layer); };
  const auto listener = [&](const FailureMap& map) {
    if (so_far) so_far(marks(map));
  };
  return marks((layer == Layer::failing_starts ? map_failing_starts : map_failing_queries)(search, most_fault_marks,
                                                                                           job, listener));
}

Series beam_series(std::span<const BeamPoint> curve) {
  Series series{.name = "this graph", .mark = Mark::line_and_points, .category = 2};
  for (const BeamPoint& point : curve) {
    series.points.push_back({.x = 1 - point.recall,
                             .y = point.distances,
                             .note = fmt::format("beam {}, recall {:.3f}", point.beam, point.recall)});
  }
  return series;
}

Series baseline_series(std::span<const BeamPoint> curve, const Settings& settings) {
  return {.name = fmt::format("HNSW, M = {}", settings.hnsw_m),
          .mark = Mark::line_and_points,
          .reference = true,
          .points = beam_series(curve).points};
}

}  // namespace nearwalk
