#include <map>

#include "app/session/diagnosis_views.h"
#include "core/build/pruning.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr std::size_t pruning_candidates = 16;
constexpr std::size_t most_pruning_steps = 300;

void add_pruned_step(Overlay& overlay, std::size_t step, NodeId node, std::span<const PrunedEdge> edges) {
  std::map<NodeId, int> colours;
  for (const PrunedEdge& edge : edges) {
    overlay.paths.push_back({.role = Role::pruned_edge, .nodes = {node, edge.to}, .arrows = false, .step = step});
    Overlay::Mark end{.role = Role::pruned_edge, .node = edge.to, .step = step};
    if (edge.by) {
      const auto [entry, is_new] = colours.try_emplace(*edge.by, static_cast<int>(colours.size()));
      end.category = entry->second;
      overlay.paths.push_back({Role::progress, {*edge.by, edge.to}, false, end.category, step});
      if (is_new) overlay.marks.push_back({Role::current, *edge.by, {}, {}, end.category, step});
    } else {
      end.label = edge.reason == PruneReason::no_room ? "no room" : "not met";
    }
    overlay.marks.push_back(std::move(end));
  }
}

}  // namespace

Overlay components_near_query(const OneSearch& search, const Job& job) {
  constexpr std::size_t most = 2000;
  const Engine& engine = *search.engine;
  const Point query = search.trace.query;
  const auto wanted = static_cast<std::size_t>(std::max(engine.settings.beam, engine.settings.top));
  const auto lists = engine.exact->nearest({&query, 1}, std::min(wanted, most), job);
  std::vector<NodeId> nodes;
  NodeMap<NodeId> rank;
  for (const Neighbour& near : lists.front()) {
    rank[near.node] = static_cast<NodeId>(nodes.size());
    nodes.push_back(near.node);
  }
  engine.graph->local->prepare(nodes, job);

  DisjointSets sets(nodes.size());
  Overlay overlay;
  for (const NodeId node : nodes) {
    for (const NodeId end : engine.graph->local->of(node, job)) {
      if (!rank.contains(end)) continue;
      overlay.paths.push_back({Role::progress, {node, end}, false});
      sets.unite(*rank.find(node), *rank.find(end));
    }
  }
  std::map<std::size_t, int> colours;
  const auto colour = [&](NodeId node) {
    return colours.try_emplace(sets.root(rank[node]), static_cast<int>(colours.size())).first->second;
  };
  for (const NodeId node : nodes) overlay.marks.push_back({Role::current, node, {}, {}, colour(node)});
  for (Overlay::Path& path : overlay.paths) path.category = colour(path.nodes.front());
  if (nodes.size() == 1) return {};
  overlay.note = fmt::format("Coloured rings: the {} nearest to the query, in {}.", counted(nodes.size(), "point"),
                             counted(colours.size(), "component"));
  return overlay;
}

Overlay needed_path_overlay(const OneSearch& search, const Explanation& explanation) {
  if (explanation.found()) return {};
  if (explanation.path.empty()) {
    return {.marks = {{Role::nearest, explanation.target.node, {}, explanation.reachable ? "missed" : "unreachable"}},
            .layer = Layer::needed_path};
  }
  Overlay overlay{.paths = {{}}, .layer = Layer::needed_path};
  for (std::size_t at = std::max<std::size_t>(explanation.walked, 1) - 1; at < explanation.path.size(); ++at) {
    overlay.paths.front().nodes.push_back(explanation.path[at].node);
  }
  if (explanation.hill) {
    // A ring in the path's green, which as a category also keeps it from being listed as the current node.
    constexpr int green = 2;
    overlay.marks.push_back({Role::current, explanation.path[*explanation.hill].node, {}, "hill", green});
  }
  if (search.nearest.size() > 1) {
    overlay.marks.push_back({.role = Role::nearest, .node = explanation.target.node, .label = "missed"});
  }
  return overlay;
}

Overlay absence_overlay(const Absence& absence) {
  Overlay overlay{.marks = {{Role::nearest, absence.loss.neighbour.node, {}, "expected"}}, .note = absence.sentence};
  if (absence.walked >= absence.path.size()) return overlay;
  std::vector<NodeId>& nodes = overlay.paths.emplace_back().nodes;
  for (std::size_t at = std::max<std::size_t>(absence.walked, 1) - 1; at < absence.path.size(); ++at)
    nodes.push_back(absence.path[at].node);
  return overlay;
}

Overlay pruned_edges_overlay(const OneSearch& search, const Job& job) {
  const Engine& engine = *search.engine;
  if (engine.settings.graph != GraphKind::pruned) return {.note = "Only a pruned graph has pruned edges."};
  std::vector<NodeId> nodes;
  for (const Step& step : search.trace.steps) {
    if (nodes.size() < most_pruning_steps) nodes.push_back(step.node);
  }
  const ExactSearch among_mapped(engine.mapped);
  const std::size_t k = std::min<std::size_t>(engine.settings.k, engine.points->size() - 1);
  const PruningRule rule = engine.settings.refine > 0 ? rule_of_refined_graph(k) : rule_of_pruned_graph(k);
  const auto pruned = pruned_edges(engine.reduction ? among_mapped : *engine.exact, *engine.graph, rule, nodes,
                                   pruning_candidates, job);

  Overlay overlay{.note = fmt::format(
                      "Crosses: those of the current node's {} nearest that it has no edge to, each in the colour of "
                      "the kept neighbour that is nearer to it{}.",
                      pruning_candidates,
                      nodes.size() < search.trace.steps.size() ? fmt::format(" (first {} steps)", nodes.size()) : "")};
  for (std::size_t i = 0; i < nodes.size(); ++i) add_pruned_step(overlay, i + 1, nodes[i], pruned[i]);
  return overlay;
}

}  // namespace nearwalk
