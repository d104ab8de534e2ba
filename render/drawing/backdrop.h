#pragma once

#include <memory>
#include <string>
#include <vector>

#include "render/drawing/placed_search.h"

namespace nearwalk {

/// What is drawn behind a search: the points, and as much of the graph as can be read from one camera.
struct Backdrop {
  struct Dot {
    glm::vec3 place;
    NodeId node;
  };
  struct Edge {
    glm::vec3 from;
    glm::vec3 to;
  };

  std::shared_ptr<const Cloud> cloud;  ///< Every point of layer 0; null in edition 1.
  std::vector<Dot> dots;               ///< Those of the layers above, and in edition 1 a sample of layer 0.
  std::vector<Edge> edges;
  std::vector<Edge> links;
  std::size_t nodes_with_edges = 0;      ///< In layer 0.
  std::size_t in_view = 0;               ///< Points that the camera sees, drawn or not.
  std::string note;                      ///< What was left out.
  std::shared_ptr<const Backdrop> lens;  ///< The same for the camera of the lens, if there is one.
};

struct BackdropBudget {
  std::size_t dots = 24000;
  std::size_t edges = 40000;
  float margin = 0;  ///< Pixels beyond the picture that are covered too, for a camera that may move.
};

[[nodiscard]] Backdrop make_backdrop(const PlacedSearch& placed, const Viewport& viewport, const Layers& layers,
                                     const BackdropBudget& budget = {}, const Job& job = {});

}  // namespace nearwalk
