#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/measure/evaluation.h"

// What, beyond the beam, is likely to cost recall: a filter, deletions, and the order of insertion.

namespace nearwalk {

struct FilterReport {
  std::size_t allowed = 0;
  std::size_t points = 0;
  /// The sizes of the groups of allowed points that edges join, largest first; and of those that two hops join.
  /// Both are empty if finding them would mean computing most of a large lazy graph.
  std::vector<std::size_t> islands;
  std::vector<std::size_t> two_hop_islands;

  /// With an evaluation, it tells of short answers too.
  [[nodiscard]] std::string in_words(const Evaluation* evaluation) const;
};

/// The engine must have a filter.
[[nodiscard]] FilterReport report_filter(const Engine& engine, const Job& job = {});

struct Suspect {
  std::string_view name;  ///< "order" or "deletions".
  std::string sentence;
};

/// For an index that was built by inserting its nodes in their order.
[[nodiscard]] std::vector<Suspect> suspects_in(const Engine& engine);

}  // namespace nearwalk
