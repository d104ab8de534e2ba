#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/settings/settings.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// A copy of some rows, with their ids and labels, to serve as queries.
[[nodiscard]] Dataset chosen_rows(const Dataset& from, std::span<const NodeId> nodes);

/// Removes nodes, given in increasing order. The others keep their ids and labels.
void remove_nodes(Dataset& data, std::span<const NodeId> nodes);

/// Moves seeded random rows out of `points`, to be the queries. Asking for more keeps the earlier ones.
[[nodiscard]] Dataset hold_out_queries(Dataset& points, const Settings& settings, std::vector<std::string>& warnings);

/// The settings with queries that take no rows away from a file, as is right for an index of it.
[[nodiscard]] Settings keeping_every_row(Settings settings);

}  // namespace nearwalk
