#pragma once

#include <span>

#include <functional>

#include "core/diagnose/explanation.h"
#include "core/diagnose/failure_map.h"
#include "core/diagnose/graph_report.h"
#include "core/diagnose/losses.h"
#include "core/engine/one_search.h"
#include "core/measure/beam_curve.h"
#include "render/chart/chart.h"
#include "render/drawing/search_record.h"

namespace nearwalk {

/// Whether the graph is built, or all of it can be computed in a few seconds.
[[nodiscard]] bool all_edges_are_cheap(const Engine& engine);

/// A path of at most so many nodes is always charted whole.
inline constexpr std::size_t short_path = 14;

/// The distance to the query along the needed path. With `whole` false it begins shortly before the path leaves the
/// walk and ends soon after the hill, which a long descent would dwarf.
[[nodiscard]] Chart needed_path_chart(const OneSearch& search, const Explanation& explanation, bool whole);

[[nodiscard]] Chart in_degree_chart(const GraphReport& report);

[[nodiscard]] Overlay unreachable_overlay(const GraphReport& report);

/// A mark at each query or start that fails, as `layer` is Layer::failing_queries or Layer::failing_starts.
/// `so_far` hears the marks as they come.
[[nodiscard]] Overlay failure_overlay(const OneSearch& search, Layer layer, const Job& job,
                                      const std::function<void(const Overlay&)>& so_far = {});

/// For cost_chart(): error along x, and distance computations along y.
[[nodiscard]] Series beam_series(std::span<const BeamPoint> curve);
[[nodiscard]] Series baseline_series(std::span<const BeamPoint> curve, const Settings& settings);

// The layers that need the graph, and so are worked out once and not for each frame.

/// The paper's Figure 1: the subgraph on the beam-many nearest points, with edges taken as undirected for components.
[[nodiscard]] Overlay components_near_query(const OneSearch& search, const Job& job);

/// The part of the needed path that the search did not take, and its hill; or the neighbour that cannot be reached.
[[nodiscard]] Overlay needed_path_overlay(const OneSearch& search, const Explanation& explanation);

/// The point of --expect, the way to it if it is lost, and the sentence that says why.
[[nodiscard]] Overlay absence_overlay(const Absence& absence);

/// Adds the steps that follow an insertion's search: one for each candidate that it judged, then one for each edge
/// back.
void tell_insertion(const Insertion& insertion, SearchRecord& record);

/// For each step of a search in a pruned graph: the near points that the expanded node has no edge to, and why.
[[nodiscard]] Overlay pruned_edges_overlay(const OneSearch& search, const Job& job);

}  // namespace nearwalk
