#include "render/scene/pruned_overlay.h"

#include <map>

#include "core/graph/pruning.h"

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

Overlay pruned_edges_overlay(const OneSearch& search, const Job& job) {
  const Engine& engine = *search.engine;
  if (engine.settings.graph != GraphKind::pruned) return {.note = "Only a pruned graph has pruned edges."};
  std::vector<NodeId> nodes;
  for (const Step& step : search.trace.steps) {
    if (nodes.size() < most_pruning_steps) nodes.push_back(step.node);
  }
  const ExactSearch among_mapped(engine.mapped);
  const auto pruned =
      pruned_edges(engine.reduction ? among_mapped : *engine.exact, *engine.graph, nodes, pruning_candidates, job);

  Overlay overlay{.note = fmt::format(
                      "Crosses: those of the current node's {} nearest that it has no edge to, each in the colour of "
                      "the kept neighbour that is nearer to it{}.",
                      pruning_candidates,
                      nodes.size() < search.trace.steps.size() ? fmt::format(" (first {} steps)", nodes.size()) : "")};
  for (std::size_t i = 0; i < nodes.size(); ++i) add_pruned_step(overlay, i + 1, nodes[i], pruned[i]);
  return overlay;
}

}  // namespace nearwalk
