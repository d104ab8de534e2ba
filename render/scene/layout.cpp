#include "render/scene/layout.h"

#include <map>
#include <numeric>

#include "render/scene/pruned_overlay.h"
#include "render/scene/wording.h"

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

/// The paper's Figure 1: the subgraph on the beam-many nearest points, with edges taken as undirected for components.
Overlay components_near_query(const OneSearch& search, const Job& job) {
  constexpr std::size_t most = 2000;
  const Engine& engine = *search.engine;
  const Point query = search.trace.query;
  const auto wanted = static_cast<std::size_t>(std::max(engine.settings.beam, engine.settings.top));
  const auto lists = engine.exact->nearest({&query, 1}, std::min(wanted, most), job);
  std::vector<NodeId> nodes;
  std::map<NodeId, std::size_t> rank;
  for (const Neighbour& near : lists.front()) {
    rank[near.node] = nodes.size();
    nodes.push_back(near.node);
  }
  engine.graph->local->prepare(nodes, job);

  std::vector<std::size_t> parent(nodes.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t at) {
    while (parent[at] != at) at = parent[at] = parent[parent[at]];
    return at;
  };
  Overlay overlay;
  for (const NodeId node : nodes) {
    for (const NodeId end : engine.graph->local->of(node, job)) {
      if (!rank.contains(end)) continue;
      overlay.paths.push_back({Role::progress, {node, end}, false});
      const std::size_t a = root(rank[node]);
      const std::size_t b = root(rank[end]);
      parent[std::max(a, b)] = std::min(a, b);
    }
  }
  std::map<std::size_t, int> colours;
  const auto colour = [&](NodeId node) {
    return colours.try_emplace(root(rank[node]), static_cast<int>(colours.size())).first->second;
  };
  for (const NodeId node : nodes) overlay.marks.push_back({Role::current, node, {}, {}, colour(node)});
  for (Overlay::Path& path : overlay.paths) path.category = colour(path.nodes.front());
  if (nodes.size() == 1) return {};
  overlay.note = fmt::format("Coloured rings: the {} nearest to the query, in {}.", counted(nodes.size(), "point"),
                             counted(colours.size(), "component"));
  return overlay;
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
    layouts.push_back(std::make_shared<const Layout>(std::move(layout)));
  }
  return layouts;
}

bool needs_new_layout(const View& made_for, const View& wanted) {
  const auto inputs = [](const View& view) {
    return std::tuple(view.kind, view.basis, view.log_radius, view.layers[Layer::step_caps],
                      view.layers[Layer::components], view.layers[Layer::pruned]);
  };
  return inputs(made_for) != inputs(wanted);
}

}  // namespace nearwalk
