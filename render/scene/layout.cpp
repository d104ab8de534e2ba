#include "render/scene/layout.h"

#include "render/scene/layer_overlays.h"

namespace nearwalk {
namespace {

std::vector<std::size_t> best_by_step(const Trace& trace, const Dataset& points) {
  const auto order = [&](std::size_t probe) {
    return std::pair(points.is_deleted(trace.probes[probe].node), trace.probes[probe].key);
  };
  std::vector<std::size_t> best;
  std::size_t leader = 0;
  for (std::size_t step = 0, probe = 0; step <= trace.steps.size(); ++step) {
    for (; probe < trace.probes_after(step); ++probe) {
      if (trace.probes[probe].entered && order(probe) < order(leader)) leader = probe;
    }
    best.push_back(leader);
  }
  if (!trace.reranked.empty()) {
    const auto chosen = std::ranges::find(trace.probes, trace.reranked.front().node, &Probe::node);
    best.push_back(chosen == trace.probes.end() ? leader : static_cast<std::size_t>(chosen - trace.probes.begin()));
  }
  return best;
}

std::vector<double> reach_by_step(const OneSearch& search, const Job& job) {
  const Dataset& points = *search.engine->points;
  const Graph& graph = *search.engine->graph;
  std::vector<double> reach;
  for (const Step& step : search.trace.steps) {
    double farthest = graph.threshold.value_or(0);
    for (const NodeId end : graph.layer(step.layer).of(step.node, job)) {
      farthest = std::max(farthest, points.distance(points[step.node], end));
    }
    reach.push_back(farthest);
  }
  return reach;
}

}  // namespace

double Layout::nearest_distance() const {
  return search.nearest.empty() ? 0 : distance_of_key(points().metric, search.nearest.front().key);
}

Layouts lay_out(std::span<const OneSearch> searches, const View& view, const Job& job) {
  const auto projection = std::make_shared<const Projection>(searches, view, job);
  Layouts layouts;
  for (const OneSearch& search : searches) {
    Layout layout{search, projection, projection->place(search.trace.query)};
    for (const Probe& probe : search.trace.probes) {
      layout.places.push_back(projection->place(probe.node));
      layout.distances.push_back(layout.points().distance(search.trace.query, probe.node));
    }
    layout.best = best_by_step(search.trace, layout.points());
    if (view.layers[Layer::step_caps] && projection->true_sphere()) layout.reach = reach_by_step(search, job);
    if (view.layers[Layer::components]) layout.extras.push_back(components_near_query(search, job));
    if (view.layers[Layer::pruned]) layout.extras.push_back(pruned_edges_overlay(search, job));
    if (view.layers[Layer::needed_path] && !search.found()) {
      layout.extras.push_back(needed_path_overlay(search, explain(search, job)));
    }
    layouts.push_back(std::make_shared<const Layout>(std::move(layout)));
  }
  return layouts;
}

bool needs_new_layout(const View& made_for, const View& wanted) {
  const auto inputs = [](const View& view) {
    return std::tuple(view.kind, view.basis, view.log_radius, view.layers[Layer::step_caps],
                      view.layers[Layer::components], view.layers[Layer::pruned], view.layers[Layer::needed_path]);
  };
  return inputs(made_for) != inputs(wanted);
}

}  // namespace nearwalk
