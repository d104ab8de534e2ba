#pragma once

#include "core/graph/graph.h"
#include "core/settings/settings.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// The graph that hnswlib builds for `hnsw_m`, `ef_construction` and `seed` when the points are added in order.
/// It takes one thread, since on more hnswlib's graph depends on their timing. Deleted points get no edges.
[[nodiscard]] Graph build_hnsw(const Dataset& points, const Settings& settings, const Job& job);

}  // namespace nearwalk
