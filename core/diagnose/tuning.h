#pragma once

#include "core/diagnose/losses.h"

namespace nearwalk {

/// What to set for a recall.
struct Tuning {
  double target = 0;
  bool reached = false;  ///< Whether all of `recall_interval` lies at or above the target.
  /// The cheapest settings that reach it; else the cheapest that come as near as any does.
  std::size_t beam = 0;
  std::optional<double> factor;  ///< For an index that refines.
  double recall = 0;
  Interval recall_interval;  ///< At 95%, from how the recall varies among the queries.
  double distances = 0;      ///< A query, with those of re-ranking.
  std::size_t queries = 0;

  double ceiling = 1;  ///< The recall with no limit on the beam or the re-ranking.
  Losses ceiling_losses;
  /// Why it was not reached: the name of a LossStage, or "queries" if they are too few to be sure.
  std::string_view cause;

  std::string line;    ///< What sets it in the index's own library.
  std::string remedy;  ///< What would lift the ceiling.
  std::string sentence;
};

[[nodiscard]] Tuning tune(const Engine& engine, double recall, const Job& job = {});

/// Wilson's interval for as many independent trials as would vary as much as these queries do.
[[nodiscard]] Interval interval_by_variance(const Evaluation& evaluation, std::size_t top);

}  // namespace nearwalk
