#pragma once

#include <optional>
#include <vector>

#include "core/engine/engine.h"

namespace nearwalk {

/// The nodes with a local edge or a long link to `node`, in ascending order, found without building a lazy graph.
/// Nothing for the kinds of lazy edges where that cannot be done.
[[nodiscard]] std::optional<std::vector<NodeId>> nodes_pointing_to(const Engine& engine, NodeId node, const Job& job);

}  // namespace nearwalk
