#pragma once

#include "core/engine/one_search.h"
#include "render/scene/overlay.h"

namespace nearwalk {

/// For each step of a search in a pruned graph: the near points that the expanded node has no edge to, and why.
[[nodiscard]] Overlay pruned_edges_overlay(const OneSearch& search, const Job& job);

}  // namespace nearwalk
