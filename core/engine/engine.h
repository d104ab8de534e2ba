#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/graph/graph.h"
#include "core/settings/settings.h"
#include "core/space/dataset.h"
#include "core/space/exact_search.h"

namespace nearwalk {

class Reduction;
class TunedIndex;
class Truth;

/// Every stage that a search needs, for one value of the settings. Immutable, and safe to share between threads.
struct Engine {
  Settings settings;  ///< With what a preset or a saved index chose filled in.

  std::shared_ptr<const Dataset> points;
  std::shared_ptr<const ExactSearch> exact;  ///< Among `points`.
  std::shared_ptr<const Dataset> queries;    ///< At least one.
  std::shared_ptr<const Truth> truth;        ///< The true neighbours of `queries`.

  std::shared_ptr<const Reduction> reduction;  ///< Null without one.
  std::shared_ptr<const Dataset> mapped;       ///< Where the graph is built: `points` itself without a reduction.
  std::shared_ptr<const Graph> graph;
  std::shared_ptr<const Edges> links;       ///< Null without long links.
  std::shared_ptr<const TunedIndex> tuned;  ///< The codes of the points and of the map; null on the plain path.

  std::vector<std::string> warnings;
};

}  // namespace nearwalk
