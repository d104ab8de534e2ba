#pragma once

#include <string>
#include <vector>

#include "render/drawing/placed_search.h"

namespace nearwalk {

/// The part of the points and the graph that is drawn behind a search: all that the camera sees, or a fair sample.
struct Backdrop {
  struct Dot {
    glm::vec3 place;
    NodeId node;
    int category;  ///< Its place in `classes`, or −1.
  };
  struct Edge {
    glm::vec3 from;
    glm::vec3 to;
  };

  std::vector<Dot> dots;
  std::vector<Edge> edges;
  std::vector<Edge> links;
  std::vector<std::string> classes;  ///< The labels that have a colour.
  std::size_t in_view = 0;           ///< Points that the camera sees, drawn or not.
  std::string note;                  ///< What was left out.
};

struct BackdropBudget {
  std::size_t dots = 24000;
  std::size_t edges = 40000;
  float margin = 0;  ///< Pixels beyond the picture that are covered too, for a camera that may move.
};

[[nodiscard]] Backdrop make_backdrop(const PlacedSearch& placed, const Viewport& viewport, const Layers& layers,
                                     const BackdropBudget& budget = {}, const Job& job = {});

}  // namespace nearwalk
