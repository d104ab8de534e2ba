#pragma once

#include <memory>

#include "core/graph/graph.h"
#include "core/graph/list_cache.h"
#include "core/settings/settings.h"
#include "core/space/exact_search.h"

namespace nearwalk {

/// The points that a graph is built on, with what all graphs on them share.
struct GraphSite {
  std::shared_ptr<const Dataset> points;
  std::shared_ptr<const ExactSearch> exact;
  std::shared_ptr<ListCache> nearest_lists;
};

/// The parts of --cache-mb that local edges and long links may take.
[[nodiscard]] std::size_t local_cache_bytes(const Settings& settings);
[[nodiscard]] std::size_t link_cache_bytes(const Settings& settings);

/// Whether the settings ask for a graph that is computed as it is walked, and not built beforehand.
[[nodiscard]] bool graph_is_lazy(const Settings& settings);

[[nodiscard]] Graph make_graph(const Settings& settings, const GraphSite& site, const Job& job);

}  // namespace nearwalk
