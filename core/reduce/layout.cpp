#include "core/reduce/layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/reduce/reduction.h"
#include "core/reduce/repulsion.h"
#include "core/space/linear_algebra.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr std::size_t epochs = 240;
/// In the first epochs neighbours pull so hard that the clusters form, and find their places among one another.
constexpr std::size_t gathering_epochs = 60;
constexpr float first_exaggeration = 12;
/// Then the pull eases. Some exaggeration is kept to the end, which leaves clear gaps between clusters.
constexpr float easing_epochs = 40;
constexpr float last_exaggeration = 1.3F;
constexpr float momentum = 0.85F;
constexpr float top_speed = 5;

/// The kNN graph with its edges both ways, and a weight for each that falls with its rank.
class Springs {
 public:
  struct Spring {
    NodeId end = 0;
    float weight = 0;
  };

  explicit Springs(const StoredEdges& neighbours) : firsts_(neighbours.size() + 1) {
    // Ranks need no scale, and so serve every metric and any number of duplicates.
    std::vector<float> weights(neighbours.capacity());
    for (std::size_t rank = 0; rank < weights.size(); ++rank) weights[rank] = 1 / (static_cast<float>(rank) + 3);
    const float sum = std::accumulate(weights.begin(), weights.end(), 0.0F);
    for (float& weight : weights) weight /= 2 * sum;

    const auto for_each_spring = [&](auto visit) {
      for (NodeId node = 0; node < neighbours.size(); ++node) {
        for (std::size_t rank = 0; const NodeId end : neighbours[node]) {
          const auto back = std::ranges::find(neighbours[end], node);
          const bool mutual = back != neighbours[end].end();
          const float weight = weights[rank++] + (mutual ? weights[back - neighbours[end].begin()] : 0);
          visit(node, Spring{end, weight});
          if (!mutual) visit(end, Spring{node, weight});
        }
      }
    };
    for_each_spring([&](NodeId node, Spring /*spring*/) { ++firsts_[node]; });
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    springs_.resize(firsts_.back());
    for_each_spring([&](NodeId node, Spring spring) { springs_[--firsts_[node]] = spring; });
  }

  [[nodiscard]] std::span<const Spring> of(NodeId node) const {
    return std::span(springs_).subspan(firsts_[node], firsts_[node + 1] - firsts_[node]);
  }

 private:
  std::vector<std::size_t> firsts_;
  std::vector<Spring> springs_;
};

/// Gradient descent on t-SNE's loss. All points move at once, each by what it saw before the move, which is why threads
/// make no difference.
class Settling {
 public:
  Settling(const Matrix& start, const StoredEdges& neighbours, const LayoutOptions& options)
      : springs_(neighbours),
        repulsion_(start.size()),
        seed_(options.seed),
        spherical_(options.surface == LayoutSurface::sphere),
        motions_(start.size()) {
    for (NodeId node = 0; node < start.size(); ++node)
      places_.push_back({start[node][0], start[node][1], start[node][2]});
  }

  void run_epoch(std::size_t epoch, const Job& job) {
    if (epoch == 0 || epoch == gathering_epochs) shake(epoch);
    if (epoch % 4 == 0) repulsion_.sort(places_, job);
    const auto count = static_cast<double>(places_.size());
    const float eased =
        std::clamp((static_cast<float>(epoch) - static_cast<float>(gathering_epochs)) / easing_epochs, 0.0F, 1.0F);
    const float freedom = (1 - eased) / first_exaggeration + eased / last_exaggeration;
    const auto push_scale = static_cast<float>(freedom * count / repulsion_.measure(places_, job));
    parallel_for(places_.size(), 2048, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
      for (auto node = static_cast<NodeId>(begin); node < end; ++node) accelerate(node, push_scale);
    });
    // The sphere grows as the points spread, to about the area that they would take in the plane.
    move(std::max(0.5F, static_cast<float>(0.08 * std::sqrt(count)) * last_exaggeration * freedom));
  }

  [[nodiscard]] Matrix places() const {
    Matrix coordinates(places_.size(), spherical_ ? 3 : 2);
    for (NodeId node = 0; node < places_.size(); ++node) {
      const std::array at = {places_[node].x, places_[node].y, places_[node].z};
      std::copy_n(at.begin(), coordinates.dim(), coordinates[node].begin());
    }
    return fit_to_surface(coordinates);
  }

 private:
  struct Motion {
    Place velocity;
    float gain = 1;
  };

  /// Points on one spot feel the same forces, and would never part.
  void shake(std::size_t epoch) {
    for (NodeId node = 0; node < places_.size(); ++node) {
      Random random(seed_, Purpose::training, epoch << 32 | node);
      const auto draw = [&] { return static_cast<float>(0.01 * (random.uniform() - 0.5)); };
      places_[node] = places_[node] + Place{draw(), draw(), spherical_ ? draw() : 0};
    }
  }

  void accelerate(NodeId node, float push_scale) {
    const Place at = places_[node];
    Place force = repulsion_.push(node) * push_scale;
    float stiffness = 0;
    for (const Springs::Spring spring : springs_.of(node)) {
      const Place way = places_[spring.end] - at;
      force = force + way * (spring.weight / (1 + way.squared()));
      stiffness += spring.weight;
    }
    if (spherical_) force = force - at * (force.dot(at) / std::max(at.squared(), 1e-12F));

    // A point that keeps its course gains speed, and one that overshoots loses it.
    Motion& motion = motions_[node];
    motion.gain = force.dot(motion.velocity) > 0 ? motion.gain + 0.3F : std::max(0.8F * motion.gain, 0.05F);
    motion.velocity = motion.velocity * momentum + force * (motion.gain / std::max(stiffness, 0.5F));
    if (const float square = motion.velocity.squared(); square > top_speed * top_speed)
      motion.velocity = motion.velocity * (top_speed / std::sqrt(square));
  }

  /// Keeps the centre of mass at the origin, which on a sphere also spreads the points all round it.
  void move(float radius) {
    std::array<double, 4> sums{};
    for (NodeId node = 0; node < places_.size(); ++node) {
      const Place at = places_[node] = places_[node] + motions_[node].velocity;
      sums = {sums[0] + at.x, sums[1] + at.y, sums[2] + at.z, sums[3] + at.squared()};
    }
    const auto mean = [&](std::size_t of) {
      return static_cast<float>(sums[of] / static_cast<double>(places_.size()));
    };
    const Place centre{mean(0), mean(1), mean(2)};
    // Under exaggeration a small set would shrink until floats could not tell its points apart.
    const float stretch = 1 / std::sqrt(std::clamp(4 * mean(3), 1e-12F, 1.0F));
    for (Place& at : places_) {
      at = at - centre;
      at = at * (spherical_ ? radius / std::sqrt(std::max(at.squared(), 1e-12F)) : stretch);
    }
  }

  Springs springs_;
  Repulsion repulsion_;
  std::int64_t seed_;
  bool spherical_;
  std::vector<Place> places_;
  std::vector<Motion> motions_;
};

/// The middle of the box around the rows, and half of its longest side.
std::pair<std::array<double, 3>, double> box_around(const Matrix& rows) {
  std::array<double, 3> middle{};
  double half = 0;
  for (std::size_t d = 0; d < rows.dim() && !rows.empty(); ++d) {
    double low = rows[0][d];
    double high = low;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      low = std::min<double>(low, rows[row][d]);
      high = std::max<double>(high, rows[row][d]);
    }
    middle[d] = (low + high) / 2;
    half = std::max(half, (high - low) / 2);
  }
  return {middle, half};
}

double length_of(const std::array<double, 3>& way) {
  return std::sqrt(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
}

}  // namespace

Matrix first_places(const Dataset& points, const LayoutOptions& options, const Job& job) {
  const std::size_t dim = options.surface == LayoutSurface::sphere ? 3 : 2;
  const Components components = principal_components(sample_rows(points, 2000, options.seed), dim, job.quietly());
  Matrix coordinates = zero_matrix(points.size(), dim);
  parallel_for(points.size(), 1024, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::vector<float> centred(points.dim());
    for (std::size_t node = begin; node < end; ++node) {
      subtract(points.vectors.peek(node), components.mean, centred.data());
      add_row_products(components.axes, centred, coordinates[node].data());
      // Flat data lies on the sphere as a cap, where its directions alone would make a circle of it.
      if (dim == 3 && points.dim() < 3) coordinates[node][2] = static_cast<float>(std::sqrt(components.total_variance));
    }
  });
  return fit_to_surface(coordinates);
}

Matrix settle_places(const Matrix& start, const StoredEdges& neighbours, const LayoutOptions& options, const Job& job,
                     const std::function<void(Matrix)>& watcher) {
  if (start.size() < 2) return start;
  Settling settling(start, neighbours, options);
  for (std::size_t epoch = 0; epoch < epochs; ++epoch) {
    job.progress("Laying out the map", epoch, epochs);
    settling.run_epoch(epoch, job);
    if (watcher && epoch % 5 == 4) watcher(settling.places());
  }
  return settling.places();
}

Matrix fit_to_surface(const Matrix& coordinates) {
  const bool flat = coordinates.dim() == 2;
  const auto [middle, half] = flat ? box_around(coordinates) : std::pair(std::array<double, 3>{}, 0.0);
  Matrix places(coordinates.size(), 3);
  for (std::size_t row = 0; row < places.size(); ++row) {
    std::array<double, 3> way{};
    for (std::size_t d = 0; d < coordinates.dim(); ++d) way[d] = coordinates[row][d] - middle[d];
    const double unit = flat ? half : length_of(way);
    for (std::size_t d = 0; d < 3; ++d) places[row][d] = unit > 0 ? static_cast<float>(way[d] / unit) : 0;
    if (!flat && unit == 0) places[row][2] = 1;
  }
  return places;
}

std::array<float, 3> place_among(const Layout& layout, std::span<const Neighbour> nearest) {
  const auto place = [&](std::size_t rank) {
    const Point at = layout.places[nearest[rank].node];
    return std::array<double, 3>{at[0], at[1], at[2]};
  };
  const auto weight = [](std::size_t rank) { return 1 / (static_cast<double>(rank) + 1); };
  const auto apart = [](std::array<double, 3> a, std::array<double, 3> b) {
    return length_of({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
  };
  if (nearest.empty()) return {0, 0, layout.surface == LayoutSurface::sphere ? 1.0F : 0.0F};
  if (nearest.front().key == 0) nearest = nearest.first(1);

  // Weiszfeld's steps from the weighted mean towards the geometric median. They stop short of it, since it is often
  // one of the points, whose mark the query would then hide.
  std::array<double, 3> median{};
  for (int step = 0; step < 6; ++step) {
    std::array<double, 3> sum{};
    double total = 0;
    for (std::size_t rank = 0; rank < nearest.size(); ++rank) {
      const double share = weight(rank) / (step == 0 ? 1 : apart(median, place(rank)) + 2e-3);
      for (std::size_t d = 0; d < 3; ++d) sum[d] += share * place(rank)[d];
      total += share;
    }
    if (layout.surface == LayoutSurface::sphere) total = length_of(sum);
    for (std::size_t d = 0; d < 3; ++d) median[d] = total > 0 ? sum[d] / total : place(0)[d];
  }
  return {static_cast<float>(median[0]), static_cast<float>(median[1]), static_cast<float>(median[2])};
}

}  // namespace nearwalk
