#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/space/vectors.h"
#include "render/look/theme.h"
#include "render/scene/view.h"

namespace nearwalk {

/// Paths and marks drawn over a search, such as a diagnosis. Their roles join the legend.
struct Overlay {
  struct Path {
    Role role = Role::needed_path;
    std::vector<NodeId> nodes;
    bool arrows = true;
    int category = -1;                ///< If not negative, gives the colour in place of the role.
    std::optional<std::size_t> step;  ///< Shown at this step only.
  };

  struct Mark {
    Role role = Role::failure;
    NodeId node = 0;
    std::vector<float> point;  ///< If not empty, the mark is here and not on `node`.
    std::string label;
    int category = -1;
    std::optional<std::size_t> step;
  };

  std::vector<Path> paths;
  std::vector<Mark> marks;
  std::string note;            ///< What the marks are, and whether they are a sample.
  std::optional<Layer> layer;  ///< The layer that draws the same, by which a scene can keep it.
};

}  // namespace nearwalk
