#pragma once

#include <memory>

#include "core/engine/engine.h"
#include "core/engine/source.h"
#include "core/tuned/tuned_index.h"

namespace nearwalk {

/// For --index beside --data: refuses an index that nearwalk build did not make from these very vectors.
void require_index_of_data(const Source& index, const Settings& settings, const Job& job);

/// The settings with queries that take no rows away from a file, as is right for an index of it.
[[nodiscard]] Settings keeping_every_row(Settings settings);

/// An index has its own graph, map and codes: the settings with what it says of them in place of what was asked.
[[nodiscard]] Settings settings_under_index(Settings settings, const Source& source,
                                            std::vector<std::string>& warnings);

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
