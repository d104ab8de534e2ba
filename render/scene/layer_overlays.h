#pragma once

#include "core/diagnose/explanation.h"
#include "core/engine/one_search.h"
#include "render/scene/overlay.h"

namespace nearwalk {

// The layers that need the graph, and so are worked out with the layout and not for each frame.

/// The paper's Figure 1: the subgraph on the beam-many nearest points, with edges taken as undirected for components.
[[nodiscard]] Overlay components_near_query(const OneSearch& search, const Job& job);

/// The part of the needed path that the search did not take, and its hill; or the neighbour that cannot be reached.
[[nodiscard]] Overlay needed_path_overlay(const OneSearch& search, const Explanation& explanation);

/// For each step of a search in a pruned graph: the near points that the expanded node has no edge to, and why.
[[nodiscard]] Overlay pruned_edges_overlay(const OneSearch& search, const Job& job);

}  // namespace nearwalk
