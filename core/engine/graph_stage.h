#pragma once

#include <memory>
#include <span>
#include <string_view>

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

/// --cache-mb, or a third of the available memory if that is less.
[[nodiscard]] std::size_t cache_budget(const Settings& settings);

/// The parts of it that local edges and long links may take.
[[nodiscard]] std::size_t local_cache_bytes(const Settings& settings);
[[nodiscard]] std::size_t link_cache_bytes(const Settings& settings);

/// How a choice of --graph is made.
struct GraphRecipe {
  std::string_view name;
  Graph (*make)(const Settings&, const GraphSite&, const Job&);
  /// Whether its lists are computed as it is walked, and kept within --cache-mb. Null if they never are.
  bool (*lazy)(const Settings&) = nullptr;
};

/// In the order of graph_choices().
[[nodiscard]] std::span<const GraphRecipe> graph_recipes();

[[nodiscard]] inline const GraphRecipe& graph_recipe(const Settings& settings) {
  return graph_recipes()[static_cast<std::size_t>(settings.graph)];
}

}  // namespace nearwalk
