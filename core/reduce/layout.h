#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "core/graph/graph.h"
#include "core/space/dataset.h"

namespace nearwalk {

enum class LayoutSurface { plane, sphere };

/// A map of the points: a place for each, near those of its neighbours.
struct Layout {
  /// How many neighbours of a point `kept` counts, and how many give a query its place.
  static constexpr std::size_t neighbourhood = 10;

  LayoutSurface surface = LayoutSurface::plane;
  /// Three floats a node: on the unit sphere, or with x and y from −1 to 1 and z = 0.
  Matrix places;
  /// The share of a point's nearest neighbours that are also its nearest on the map. Absent until it has settled.
  std::optional<double> kept;
  std::string file;         ///< The name of the file that it came from, if it was made elsewhere.
  bool depth_lost = false;  ///< That file's points filled a space, and were pushed onto the sphere.
};

struct LayoutOptions {
  LayoutSurface surface = LayoutSurface::plane;
  std::int64_t seed = 1;
};

/// Where the points stand before they settle: on their first principal components.
[[nodiscard]] Matrix first_places(const Dataset& points, const LayoutOptions& options, const Job& job);

/// Moves the places until each is among its neighbours, which are listed nearest first. The method is t-SNE with
/// weights by rank. It gives the same bits at any number of threads. `watcher` sees the places on their way.
[[nodiscard]] Matrix settle_places(const Matrix& start, const StoredEdges& neighbours, const LayoutOptions& options,
                                   const Job& job, const std::function<void(Matrix)>& watcher = {});

/// Two or three coordinates a row as the places of a Layout: moved and scaled alike in all directions to fit the
/// plane, or each pushed onto the sphere.
[[nodiscard]] Matrix fit_to_surface(const Matrix& coordinates);

/// The place of a vector that is not among the points, from its nearest, nearest first. It goes where most of them
/// are, since the mean of neighbours on two islands would lie in the sea.
[[nodiscard]] std::array<float, 3> place_among(const Layout& layout, std::span<const Neighbour> nearest);

}  // namespace nearwalk
