#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/engine/one_search.h"

namespace nearwalk {

/// Many searches that differ from one only in their query, or only in their start.
struct FailureMap {
  std::shared_ptr<const Dataset> places;  ///< The queries that were tried, or the points.
  std::vector<NodeId> failed;             ///< Positions among `places`.
  std::vector<NodeId> succeeded;
  bool sampled = false;  ///< Not all of the queries or starts were tried; a start may then be drawn twice.
  std::string caption;   ///< What was tried and how it went, in plain text.

  [[nodiscard]] std::size_t tried() const { return failed.size() + succeeded.size(); }
};

/// Hears the map as it fills.
using FailureMapListener = std::function<void(const FailureMap&)>;

/// Which queries fail from the start of this search: `most` spread evenly over the globe where the points are drawn on
/// it, else the first `most` of the engine's own.
[[nodiscard]] FailureMap map_failing_queries(const OneSearch& search, std::size_t most, const Job& job = {},
                                             const FailureMapListener& so_far = {});

/// Which starts fail for the query of this search: every node if there are at most `most`, else so many at random.
/// They start in layer 0.
[[nodiscard]] FailureMap map_failing_starts(const OneSearch& search, std::size_t most, const Job& job = {},
                                            const FailureMapListener& so_far = {});

}  // namespace nearwalk
