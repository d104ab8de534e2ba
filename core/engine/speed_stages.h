#pragma once

#include <memory>

#include "core/engine/engine.h"
#include "core/engine/source.h"
#include "core/tuned/tuned_index.h"

namespace nearwalk {

/// The stage between the points and the graph.
struct ReducedStage {
  std::shared_ptr<const Reduction> reduction;
  std::shared_ptr<const Dataset> mapped;
  std::shared_ptr<const ExactSearch> exact;  ///< Among `mapped`.
};

[[nodiscard]] ReducedStage make_reduced(const Settings& settings, const Source& source, const Job& job);

/// The last stage, for an engine that has all the others.
[[nodiscard]] TunedIndex make_tuned(const Engine& engine, const Source& source, const Job& job);

}  // namespace nearwalk
