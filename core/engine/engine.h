#pragma once

#include "core/engine/truth.h"
#include "core/index/searcher.h"
#include "core/settings/settings.h"

namespace nearwalk {

class DiskCache;

/// What an answer must be to solve c,R-ANN.
struct SuccessRule {
  double c = 1;
  double radius = 0;  ///< R. At 0 it is the true nearest's distance.
  SphereDistance distance = SphereDistance::spherical;
};

/// What the paper's theorems speak of.
struct PaperParameters {
  std::int64_t n = 0;
  int d = 0;
  bool uniform = false;            ///< Whether the graph's points are uniform on S^d, as all of the theory assumes.
  std::optional<GraphKind> graph;  ///< Absent for an index.
  int k = 0;
  ThresholdOptions threshold;
  LongLinkOptions links;
  int beam = 1;
  SuccessRule success;
};

/// For generated points, which are not made.
[[nodiscard]] PaperParameters paper_parameters(const Settings& settings);

/// An index with a way to search it and queries to search it for. Safe to share between threads. The layers above take
/// what they need from its small parts, and vary a copy of those; `settings` is for the fronts.
struct Engine : Index {
  /// A start that the index does not have is an InputError.
  Engine(Index index, Settings resolved);

  const Settings settings;  ///< As resolved: with what a preset or an index chose filled in.
  SearchOptions search;
  SuccessRule success;
  std::size_t cache_bytes;  ///< What lists of lazy edges may take.

  std::shared_ptr<const ExactSearch> exact;  ///< Among `points`, whatever the filter.
  std::shared_ptr<const Dataset> queries;    ///< At least one, as floats.
  std::shared_ptr<const Truth> truth;        ///< The true neighbours of `queries`.
  std::vector<std::string> warnings;
  IndexFacts facts;

  std::shared_ptr<const DiskCache> disk_cache;  ///< Null if it is off, or the points are generated or few.
  std::string content_key;                      ///< With a disk cache, names the content of `points`.
  /// Writes to it the lists and true neighbours that searches have computed. Work that computes many ends with this.
  std::function<void()> save_lists = [] {};

  /// Takes the way of searching that these settings give, and keeps what belongs to the queries and the filter.
  void search_as(const Settings& resolved);
  [[nodiscard]] Searcher searcher() const { return {*this, search}; }
  /// With the n and d of the points that the graph lies on.
  [[nodiscard]] PaperParameters parameters() const;
};

}  // namespace nearwalk
