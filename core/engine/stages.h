#pragma once

// What the pipeline puts together after the source.

#include "core/engine/source.h"

namespace nearwalk {

/// The queries and their true neighbours.
struct QueryStage {
  std::shared_ptr<const Dataset> queries;
  std::shared_ptr<const Truth> truth;
  std::vector<std::string> warnings;
};

/// The points that may be answers, and an exact search among them.
struct FilterStage {
  std::shared_ptr<const Allowed> allowed;
  std::shared_ptr<const ExactSearch> exact;
  std::vector<std::string> warnings;
};

[[nodiscard]] FilterStage make_filter(const Settings& settings, const Dataset& points, const Job& job);

/// `exact` searches the points that may be answers.
[[nodiscard]] QueryStage make_queries(const Settings& settings, const Source& source,
                                      const std::shared_ptr<const ExactSearch>& exact, const Job& job);

/// The points that a graph is built on, with what all graphs on them share.
struct GraphSite {
  std::shared_ptr<const Dataset> points;
  std::shared_ptr<const ExactSearch> exact;
  std::shared_ptr<ListCache> nearest_lists;
  std::shared_ptr<const GrowthPlan> plan;  ///< For a graph that grows by insertions.
  std::shared_ptr<GrowthMemory> grown;     ///< Null unless the plan stops short or deletes.
};

/// The plan of a graph that grows, and the points with those that it lacks marked as deleted.
struct GrowthStage {
  std::shared_ptr<const GrowthPlan> plan;
  std::shared_ptr<const ExactSearch> exact;  ///< Among those points; null if it lacks none.
};

[[nodiscard]] GrowthStage plan_growth(const Settings& settings, const Dataset& points, const Job& job);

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

/// What became of settings that ask for more than the points allow, or that leave almost no graph.
[[nodiscard]] std::vector<std::string> advice_on(const Engine& engine);

/// Null if --disk-cache-mb turns it off.
[[nodiscard]] std::shared_ptr<const DiskCache> disk_cache_of(const Settings& settings);

/// The stage between the points and the graph.
struct ReducedStage {
  std::shared_ptr<const Reduction> reduction;
  std::shared_ptr<const Dataset> mapped;
  std::shared_ptr<const ExactSearch> exact;  ///< Among `mapped`.
  std::string content_key;                   ///< Of `mapped`.
};

/// Stages by way of the disk cache. Each is read if its key is there, and else made and stored; without a cache it is
/// only made.
struct CachedStages {
  std::shared_ptr<const DiskCache> cache;
  const Job& job;

  [[nodiscard]] std::string digest(const Dataset& rows) const;
  [[nodiscard]] FastChoice choice(const std::string& key, const std::function<FastChoice()>& make) const;
  [[nodiscard]] ReducedStage reduced(const std::string& key, const Dataset& points,
                                     const ReductionOptions& options) const;
  [[nodiscard]] Graph built_graph(const std::string& key, const GraphSite& site,
                                  const std::function<Graph()>& make) const;

  /// Fills `lists`, of ends below `nodes`, unless that has been done. Gives what stores them again when they have
  /// grown.
  [[nodiscard]] std::function<void()> lists(const std::string& key, std::shared_ptr<ListCache> lists,
                                            std::size_t nodes) const;
};

}  // namespace nearwalk
