#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "render/drawing/cloud.h"
#include "render/drawing/projection.h"
#include "render/drawing/search_record.h"

namespace nearwalk {

/// Where a search ends, which a lens enlarges.
struct Ending {
  /// A node of layer 0 and the ends of its local edges, in the world.
  struct Star {
    glm::vec3 place{0};
    std::vector<glm::vec3> ends;
  };

  Star nearest;
  Star answer;        ///< Without ends, unless the search stopped short of the nearest.
  double radius = 0;  ///< About the query: it holds the true neighbours, the answer and most of those ends.
};

/// A search placed in a view's world, with all that a frame needs worked out, so that drawing never waits for the
/// graph.
struct PlacedSearch {
  SearchRecord search;
  std::shared_ptr<const Projection> projection;
  glm::vec3 query{0};
  std::vector<glm::vec3> places;  ///< By probe.
  std::vector<double> distances;  ///< By probe: true ones, whatever keys the walk saw.
  std::vector<std::size_t> best;  ///< By step from 0: the probe that leads the beam, or that the re-ranking chose.
  std::vector<double> reach;      ///< By step from 1, if the caps of a step are shown: how far local edges go.
  Ending ending;
  std::shared_ptr<LazyCloud> cloud;  ///< Shared by all that share the projection.
  int edition = latest_edition;

  [[nodiscard]] const Trace& trace() const { return search.trace; }
  [[nodiscard]] const Dataset& points() const { return *search.points; }
  /// The expansions, and the re-ranking or the epilogue if there is one.
  [[nodiscard]] std::size_t last_step() const { return best.size() - 1; }
  /// The probe of the node that a step expands: the start at step 0, and the answer at the re-ranking.
  [[nodiscard]] std::size_t current(std::size_t step) const {
    return step == 0 || step > trace().steps.size() ? best[step] : trace().steps[step - 1].found_by;
  }
  /// The layer of HNSW in which a step happens.
  [[nodiscard]] int layer(std::size_t step) const {
    return trace().steps[std::clamp<std::size_t>(step, 1, trace().steps.size()) - 1].layer;
  }
  /// Of a search that measures a great many nodes, every so manyth of those that it did not keep is marked.
  [[nodiscard]] std::size_t probe_stride() const { return edition < 2 ? 1 : 1 + trace().probes.size() / 20'000; }
  [[nodiscard]] double nearest_distance() const;
};

using PlacedSearches = std::vector<std::shared_ptr<const PlacedSearch>>;

/// Places searches for one query in one projection.
[[nodiscard]] PlacedSearches place_searches(std::vector<SearchRecord> searches, const View& view, const Job& job = {});

/// Whether searches that were placed for one view must be placed again for another.
[[nodiscard]] bool needs_placing_again(const View& made_for, const View& wanted);

/// The camera of a view at a moment of the search. It depends on nothing else, so a figure gets the window's camera.
[[nodiscard]] Camera camera_of(const View& view, const PlacedSearch& placed, double playhead);

/// Slow at both ends: 0 at or below 0, and 1 at or above 1.
[[nodiscard]] inline double eased(double share) {
  share = std::clamp(share, 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

/// What happened in a step, in plain text; for the last, also why the search stopped and whether it was right.
[[nodiscard]] std::string narrate(const PlacedSearch& placed, std::size_t step);

/// "11 steps · 140 distances · found", counting up to a step.
[[nodiscard]] std::string tally(const PlacedSearch& placed, std::size_t step);

/// What the search did with a node. HNSW may measure it again in each layer, and each time then gets a line.
[[nodiscard]] std::string fate_of(const Trace& trace, NodeId node);

}  // namespace nearwalk
