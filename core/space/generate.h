#pragma once

#include "core/runtime/job.h"
#include "core/space/dataset.h"

namespace nearwalk {

enum class Distribution { uniform, clusters, manifold };

/// Points on the sphere S^d.
struct SphereOptions {
  std::int64_t n = 10000;
  int d = 2;
  Distribution distribution = Distribution::uniform;
  int clusters = 12;
  double spread = 0.15;
  int manifold_d = 2;
  std::int64_t seed = 1;
};

/// Whether a distance on a sphere is an angle or a straight line.
enum class SphereDistance { spherical, euclidean };

/// Queries within a radius of random points.
struct PlantingOptions {
  double radius = 0;
  SphereDistance distance = SphereDistance::spherical;
  std::int64_t seed = 1;
};

/// InputErrors if what the functions below make, and what is then made from it, would not fit in memory.
void require_room_for_points(const SphereOptions& options);
void require_room_for_queries(std::size_t count, std::size_t dim);

/// A greater n keeps the earlier points.
[[nodiscard]] Dataset generate_points(const SphereOptions& options, const Job& job);

/// Queries `first` … `first + count − 1`, drawn as the points are and independently of them, or planted among them.
[[nodiscard]] Matrix draw_queries(const SphereOptions& options, std::size_t first, std::size_t count, const Job& job);
[[nodiscard]] Matrix plant_queries(const Dataset& points, const PlantingOptions& options, std::size_t first,
                                   std::size_t count, const Job& job);

}  // namespace nearwalk
