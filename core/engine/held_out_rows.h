#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/settings/settings.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// Removes nodes, given in increasing order. The others keep their ids and labels.
void remove_nodes(Dataset& data, std::span<const NodeId> nodes);

/// Moves seeded random rows out of `points`, to be the queries. Asking for more keeps the earlier ones.
[[nodiscard]] Dataset hold_out_queries(Dataset& points, const Settings& settings, std::vector<std::string>& warnings);

}  // namespace nearwalk
