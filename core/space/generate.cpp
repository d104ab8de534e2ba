#include "core/space/generate.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/runtime/job.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

using Coordinates = std::span<double>;

/// Scales to length 1, and tells whether there was a length to scale.
bool make_unit(Coordinates x) {
  const double length = std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
  if (!(length > 1e-12)) return false;
  for (double& value : x) value /= length;
  return true;
}

void draw_direction(Random& random, Coordinates x) {
  do {
    for (double& value : x) value = random.normal();
  } while (!make_unit(x));
}

/// The law of generated points.
class SphereLaw {
 public:
  explicit SphereLaw(const SphereOptions& options) : options_(options) {
    if (options.distribution != Distribution::manifold) return;
    if (options.manifold_d > options.d) {
      throw InputError("--manifold-d {} does not fit in a sphere of --d {}: give one from 1 to {}.", options.manifold_d,
                       options.d, options.d);
    }
    for (int fold = 0; fold < options.d - options.manifold_d; ++fold) {
      Random random(options.seed, Purpose::shape, fold);
      Fold& made = folds_.emplace_back(Fold{2 * std::numbers::pi * random.uniform(), {}});
      made.wave.resize(options.manifold_d + 1);
      draw_direction(random, made.wave);
    }
  }

  void draw(Random& random, Coordinates x) const {
    switch (options_.distribution) {
      case Distribution::uniform:
        return draw_direction(random, x);
      case Distribution::clusters:
        return draw_in_cluster(random, x);
      case Distribution::manifold:
        return draw_on_manifold(random, x);
    }
  }

 private:
  struct Fold {
    double phase;
    std::vector<double> wave;
  };

  void draw_in_cluster(Random& random, Coordinates x) const {
    const std::uint64_t cluster = random.below(options_.clusters);
    const double deviation = options_.spread / std::sqrt(options_.d);
    do {
      Random centre(options_.seed, Purpose::shape, cluster);
      draw_direction(centre, x);
      for (double& value : x) value += deviation * random.normal();
    } while (!make_unit(x));
  }

  /// A sphere of lower dimension in the first coordinates, with each further one a wave over it. The first keep their
  /// direction when the whole is scaled, so the surface never meets itself.
  void draw_on_manifold(Random& random, Coordinates x) const {
    constexpr double frequency = 4;
    const Coordinates base = x.first(options_.manifold_d + 1);
    draw_direction(random, base);
    for (std::size_t i = 0; i < folds_.size(); ++i) {
      const double along = std::inner_product(base.begin(), base.end(), folds_[i].wave.begin(), 0.0);
      x[base.size() + i] = std::sin(frequency * along + folds_[i].phase) / std::sqrt(folds_.size());
    }
    make_unit(x);
  }

  const SphereOptions& options_;
  std::vector<Fold> folds_;
};

/// The angle from its centre of a uniform point in a cap of S^d, whose density is ∝ sin^(d−1). The logarithm of that
/// is concave, so its tangent at the rim gives an exponential envelope for rejection.
double draw_cap_angle(Random& random, double d, double radius) {
  const double peak = std::min(radius, std::numbers::pi / 2);
  const double slope = radius < std::numbers::pi / 2 ? (d - 1) / std::tan(radius) : 0;
  for (;;) {
    const double u = random.uniform();
    const double inward = slope > 0 ? -std::log1p(u * std::expm1(-slope * radius)) / slope : u * radius;
    const double angle = radius - inward;
    if (d <= 1) return angle;
    const double log_share = (d - 1) * std::log(std::sin(angle) / std::sin(peak)) + slope * inward;
    if (std::log(random.uniform()) <= log_share) return angle;
  }
}

void draw_in_cap(Random& random, Point centre, double radius, Coordinates x) {
  if (x.size() == 1) {
    x[0] = centre[0];
    return;
  }
  do {
    draw_direction(random, x);
    const double along = std::inner_product(x.begin(), x.end(), centre.begin(), 0.0);
    for (std::size_t j = 0; j < x.size(); ++j) x[j] -= along * centre[j];
  } while (!make_unit(x));
  const double angle = draw_cap_angle(random, static_cast<double>(x.size() - 1), radius);
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = std::cos(angle) * centre[j] + std::sin(angle) * x[j];
}

void draw_in_ball(Random& random, Point centre, double radius, Coordinates x) {
  draw_direction(random, x);
  const double length = radius * std::pow(random.uniform(), 1 / static_cast<double>(x.size()));
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = centre[j] + length * x[j];
}

template <class Draw>
Matrix draw_rows(std::size_t count, std::size_t dim, std::string_view activity, const Job& job, Draw&& draw) {
  Matrix rows(count, dim);
  std::atomic<std::size_t> done = 0;
  parallel_for(count, 1 + 100'000 / dim, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    std::vector<double> x(dim);
    for (std::size_t row = begin; row < end; ++row) {
      draw(row, x);
      std::ranges::transform(x, rows[row].begin(), [](double value) { return static_cast<float>(value); });
    }
    job.progress(activity, done += end - begin, count);
  });
  return rows;
}

Matrix drawn_rows(const SphereOptions& options, Purpose purpose, std::size_t first, std::size_t count, const Job& job) {
  const SphereLaw law(options);
  const std::string_view activity = purpose == Purpose::point ? "Drawing points" : "Drawing queries";
  return draw_rows(count, options.d + 1, activity, job, [&](std::size_t row, Coordinates x) {
    Random random(options.seed, purpose, first + row);
    law.draw(random, x);
  });
}

}  // namespace

void require_room_for_points(const SphereOptions& options) {
  // Exact search adds a tree with a copy of the points in low dimension, and a filter otherwise.
  const double coordinates = options.d + 1;
  const double bytes_a_point = 4 * coordinates + (coordinates < 8 ? 4 * coordinates + 16 : 40);
  require_memory(static_cast<double>(options.n) * bytes_a_point, fmt::format("--n {} at --d {}", options.n, options.d));
}

void require_room_for_queries(std::size_t count, std::size_t dim) {
  constexpr double bytes_of_results = 160;
  require_memory(static_cast<double>(count) * (4 * static_cast<double>(dim) + bytes_of_results),
                 fmt::format("--query-count {}", count));
}

Dataset generate_points(const SphereOptions& options, const Job& job) {
  require_room_for_points(options);
  return {.vectors = drawn_rows(options, Purpose::point, 0, options.n, job), .metric = Metric::angular};
}

Matrix draw_queries(const SphereOptions& options, std::size_t first, std::size_t count, const Job& job) {
  return drawn_rows(options, Purpose::query, first, count, job);
}

Matrix plant_queries(const Dataset& points, const PlantingOptions& options, std::size_t first, std::size_t count,
                     const Job& job) {
  if (points.metric == Metric::inner_product) {
    throw InputError("--planted needs a distance, and the inner product is not one. Use --metric l2 or angular.");
  }
  const double angle = options.distance == SphereDistance::euclidean
                           ? distance_of_key(Metric::angular, options.radius * options.radius)
                           : std::min(options.radius, std::numbers::pi);
  return draw_rows(count, points.dim(), "Planting queries", job, [&](std::size_t row, Coordinates x) {
    Random random(options.seed, Purpose::query, first + row);
    auto host = static_cast<NodeId>(random.below(points.size()));
    while (points.is_deleted(host)) host = static_cast<NodeId>(random.below(points.size()));
    if (points.metric == Metric::angular) {
      draw_in_cap(random, points[host], std::max(angle, 1e-30), x);
    } else {
      draw_in_ball(random, points[host], options.radius, x);
    }
  });
}

}  // namespace nearwalk
