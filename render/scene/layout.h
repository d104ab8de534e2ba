#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "core/engine/one_search.h"
#include "render/scene/overlay.h"
#include "render/scene/projection.h"

namespace nearwalk {

/// A search placed in a view's world, with all that a frame needs worked out, so that drawing never waits for the
/// graph.
struct Layout {
  OneSearch search;
  std::shared_ptr<const Projection> projection;
  glm::vec3 query{0};
  std::vector<glm::vec3> places;  ///< By probe.
  std::vector<double> distances;  ///< By probe: true ones, whatever keys the walk saw.
  std::vector<std::size_t> best;  ///< By step from 0: the probe that leads the beam, or that the re-ranking chose.
  std::vector<double> reach;      ///< By step from 1, if the caps of a step are shown: how far local edges go.
  std::vector<Overlay> extras;    ///< From the layers that need the graph.

  [[nodiscard]] const Trace& trace() const { return search.trace; }
  [[nodiscard]] const Dataset& points() const { return *search.engine->points; }
  /// The expansions, and the re-ranking if there is one.
  [[nodiscard]] std::size_t last_step() const { return best.size() - 1; }
  /// The probe of the node that a step expands: the start at step 0, and the answer at the re-ranking.
  [[nodiscard]] std::size_t current(std::size_t step) const {
    return step == 0 || step > trace().steps.size() ? best[step] : trace().steps[step - 1].found_by;
  }
  /// The layer of HNSW in which a step happens.
  [[nodiscard]] int layer(std::size_t step) const {
    return trace().steps[std::clamp<std::size_t>(step, 1, trace().steps.size()) - 1].layer;
  }
  [[nodiscard]] double nearest_distance() const;
};

/// Whether the first answer is farther than the true nearest, so that the walk ended at a local optimum.
[[nodiscard]] inline bool stopped_short(const OneSearch& search) {
  return !search.trace.answers.empty() && !search.nearest.empty() &&
         search.trace.answers.front().key > search.nearest.front().key;
}

using Layouts = std::vector<std::shared_ptr<const Layout>>;

/// Places searches for one query in one projection.
[[nodiscard]] Layouts lay_out(std::span<const OneSearch> searches, const View& view, const Job& job = {});

/// Whether a layout made for one view must be made again for another.
[[nodiscard]] bool needs_new_layout(const View& made_for, const View& wanted);

}  // namespace nearwalk
