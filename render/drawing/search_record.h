#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/graph.h"
#include "core/search/walk.h"
#include "core/space/allowed.h"
#include "core/space/dataset.h"
#include "core/space/vectors.h"
#include "render/drawing/point_colours.h"
#include "render/drawing/view.h"
#include "render/look/theme.h"

namespace nearwalk {

/// Paths and marks drawn over a search, such as a diagnosis. Their roles join the legend.
struct Overlay {
  struct Path {
    Role role = Role::needed_path;
    std::vector<NodeId> nodes;
    bool arrows = true;
    int category = -1;                ///< If not negative, gives the colour in place of the role.
    std::optional<std::size_t> step;  ///< Shown at this step only.
    std::size_t until = 0;            ///< Or up to this later one.
    int layer = 0;                    ///< Of HNSW.

    [[nodiscard]] bool shown_at(std::size_t now) const {
      return !step || now == *step || (now > *step && now <= until);
    }
  };

  struct Mark {
    Role role = Role::failure;
    NodeId node = 0;
    std::vector<float> point;  ///< If not empty, the mark is here; on a map, `node` stands in for it.
    std::string label;
    int category = -1;
    std::optional<std::size_t> step;
    std::size_t until = 0;
    int layer = 0;

    [[nodiscard]] bool shown_at(std::size_t now) const {
      return !step || now == *step || (now > *step && now <= until);
    }
  };

  std::vector<Path> paths;
  std::vector<Mark> marks;
  std::string note;            ///< What the marks are, and whether they are a sample.
  std::optional<Layer> layer;  ///< The layer that draws the same, by which a scene can keep it.
};

struct Layout;

/// All that is needed to draw one search, whoever ran it.
struct SearchRecord {
  std::shared_ptr<const Dataset> points;
  std::shared_ptr<const Graph> graph;
  std::shared_ptr<const Edges> long_links;  ///< Null without them.
  std::size_t links_a_node = 1;
  std::size_t beam = 1;  ///< As it was asked for.
  std::size_t top = 1;

  Trace trace;
  std::vector<Neighbour> nearest;  ///< The true K nearest.
  bool found = false;              ///< Whether the answers are right.
  std::string query_label;
  std::shared_ptr<const Allowed> allowed;  ///< Null without a filter.
  Filtering filtering = Filtering::beam;
  /// Of an insertion: what is told before its search, and in the steps after it, which `extras` draws.
  std::string prologue;
  std::vector<std::string> epilogue;

  std::string title;            ///< What sets it apart in a comparison: "beam 8 · no long links".
  std::vector<Overlay> extras;  ///< Those of the view's layers that are worked out from the graph.

  std::shared_ptr<const PointColours> colours;  ///< Null for plain points.
  std::shared_ptr<const Layout> layout;         ///< Null unless the view is a map.
  std::vector<Neighbour> around_query;          ///< With a layout: the nearest points, which give the query its place.

  [[nodiscard]] bool passes(NodeId node) const { return !allowed || allowed->passes[node]; }
  /// Whether the first answer is farther than the true nearest, so that the walk ended at a local optimum.
  [[nodiscard]] bool stopped_short() const {
    return epilogue.empty() && !trace.answers.empty() && !nearest.empty() &&
           trace.answers.front().key > nearest.front().key;
  }
};

}  // namespace nearwalk
