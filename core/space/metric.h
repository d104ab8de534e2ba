#pragma once

#include <compare>
#include <string_view>

#include "core/space/vectors.h"

namespace nearwalk {

/// Under `angular`, which is also the metric of generated points, every vector has length 1.
enum class Metric { l2, angular, inner_product };

// Searches compare keys, which order points as their distances do: the squared Euclidean distance, or 1 − ⟨a, b⟩.
// On a sphere the squared chord keeps its precision where 1 − cos θ rounds to zero.

/// The key of two points. Its terms are added in one order on every processor, so ties are ties everywhere.
[[nodiscard]] float key_between(Metric metric, Point a, Point b);

/// As --metric spells it.
[[nodiscard]] constexpr std::string_view metric_flag(Metric metric) {
  return metric == Metric::l2 ? "l2" : metric == Metric::angular ? "angular" : "ip";
}

/// The distance that users see: Euclidean, an angle in radians, or 1 − ⟨a, b⟩.
[[nodiscard]] double distance_of_key(Metric metric, double key);
[[nodiscard]] double key_of_distance(Metric metric, double distance);

/// A node and its key. Exact lists are in this order: by key, then by node.
struct Neighbour {
  float key = 0;
  NodeId node = 0;
  auto operator<=>(const Neighbour&) const = default;
};

}  // namespace nearwalk
