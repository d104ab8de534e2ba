#pragma once

#include "core/graph/stored_edges.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// Adds and redirects a few edges, within the lists' capacity, until a path leads from `entry` to every node and back.
/// Pruning alone strands some nodes, above all among copies of one point and in tight clusters.
void connect_strongly(const Dataset& points, StoredEdges& edges, NodeId entry, const Job& job);

}  // namespace nearwalk
