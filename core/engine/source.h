#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/graph/graph.h"
#include "core/runtime/job.h"
#include "core/settings/settings.h"
#include "core/space/dataset.h"

namespace nearwalk {

struct SavedStages;

/// The first stage: the points, and whatever else came with them.
struct Source {
  std::shared_ptr<const Dataset> points;
  std::shared_ptr<const Dataset> own_queries;        ///< Rows held out, or an HDF5 file's test set; else null.
  std::vector<std::vector<std::int64_t>> own_truth;  ///< The ids that the file gives for those queries, if any.
  std::shared_ptr<const Graph> graph;                ///< An index's own graph; else null.
  std::vector<std::string> warnings;
  std::shared_ptr<const SavedStages> saved;  ///< The rest of an index of our own; else null.
};

/// Reads `settings.data` with its labels, normalises it under the angular metric, and holds queries out of it if
/// nothing else supplies them.
[[nodiscard]] Source read_source(const Settings& settings, const Job& job);

/// Reads `settings.queries` with their labels, ready to be compared with `points`.
[[nodiscard]] Dataset read_queries(const Settings& settings, const Dataset& points, std::vector<std::string>& warnings,
                                   const Job& job);

/// Reads `settings.truth`: for each row of the query file, the ids of its true neighbours, nearest first.
[[nodiscard]] std::vector<std::vector<std::int64_t>> read_truth(const Settings& settings, const Job& job);

}  // namespace nearwalk
