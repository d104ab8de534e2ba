#pragma once

#include <span>

#include "core/space/dataset.h"

namespace nearwalk {

/// Writes what key_between gives for each of the nodes, fetching their rows from memory ahead of need.
void keys_of(const Dataset& points, Point from, std::span<const NodeId> nodes, float* keys);

/// The same for all nodes, in order.
void keys_of_all(const Dataset& points, Point from, float* keys);

}  // namespace nearwalk
