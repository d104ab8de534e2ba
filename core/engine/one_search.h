#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/engine.h"
#include "core/search/trace.h"

namespace nearwalk {

/// One search with its right answer: what is drawn, explained and printed by `trace`.
struct OneSearch {
  std::shared_ptr<const Engine> engine;
  Trace trace;
  std::vector<Neighbour> nearest;        ///< The true K nearest.
  std::size_t number = 0;                ///< Decided its random start.
  std::optional<NodeId> query_position;  ///< Among the engine's queries, unless it was placed, or is one of the points.
  std::string query_label;
  bool numbered = true;                        ///< Whether --query with its number gives this query.
  std::shared_ptr<const Insertion> insertion;  ///< If this is its search, and the query the new point.

  /// Whether none of the true neighbours is lacking.
  [[nodiscard]] bool is_right(const std::vector<Neighbour>& answers) const {
    return count_found(answers, nearest) == nearest.size();
  }
  [[nodiscard]] bool found() const { return is_right(trace.answers); }
};

/// Runs the search that the engine's settings pick by `insert`, `query-at`, `query-id`, `query-label` or `query`, in
/// that order.
[[nodiscard]] OneSearch search_once(std::shared_ptr<const Engine> engine, const Job& job = {});

/// The search for one of the engine's queries.
[[nodiscard]] OneSearch search_for_query(std::shared_ptr<const Engine> engine, NodeId position, const Job& job = {});

}  // namespace nearwalk
