#pragma once

#include <optional>
#include <vector>

#include "core/engine/engine.h"
#include "core/search/walk.h"

namespace nearwalk {

/// What the search settings ask of a walk on an engine, which must outlive it: its options and where it starts.
class WalkPlan {
 public:
  /// A start that the engine does not have is an InputError.
  explicit WalkPlan(const Engine& engine);

  [[nodiscard]] const WalkOptions& options() const { return options_; }

  /// Replaces `starts` with those of the query, as it is before any reduction, that has this number.
  void choose_starts(Point query, std::size_t number, std::vector<NodeId>& starts, const Job& job) const;

 private:
  const Engine& engine_;
  WalkOptions options_;
  std::optional<NodeId> fixed_;
  bool hemisphere_ = false;
};

}  // namespace nearwalk
