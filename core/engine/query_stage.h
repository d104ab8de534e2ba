#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/engine/source.h"
#include "core/engine/truth.h"

namespace nearwalk {

/// The second stage: the queries and their true neighbours.
struct QueryStage {
  std::shared_ptr<const Dataset> queries;
  std::shared_ptr<const Truth> truth;
  std::vector<std::string> warnings;
};

/// Whether queries come from the seed, so that there are as many as anyone asks for.
[[nodiscard]] bool queries_are_drawn(const Settings& settings);

[[nodiscard]] QueryStage make_queries(const Settings& settings, const Source& source,
                                      const std::shared_ptr<const ExactSearch>& exact, const Job& job);

}  // namespace nearwalk
