#include "core/space/exact_methods.h"

#include <bit>
#include <nanoflann.hpp>
#include <numeric>
#include <optional>

#include "core/runtime/job.h"

namespace nearwalk {
namespace {

constexpr std::size_t between_checks = 1 << 16;

/// The points as nanoflann reads them.
struct TreePoints {
  const float* values = nullptr;
  std::size_t dim = 0;
  std::vector<NodeId> nodes;
  const Job* building = nullptr;

  [[nodiscard]] std::size_t kdtree_get_point_count() const { return nodes.size(); }
  [[nodiscard]] float kdtree_get_pt(std::size_t row, std::size_t j) const {
    // nanoflann has no way to stop a build but an exception from here.
    if (row % 4096 == 0 && building != nullptr) building->check();
    return values[row * dim + j];
  }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

struct TreeMetric {
  using ElementType = float;
  using DistanceType = float;
  const TreePoints& points;

  explicit TreeMetric(const TreePoints& source) : points(source) {}
  [[nodiscard]] float evalMetric(const float* query, NodeId row, std::size_t dim) const {
    const float* point = points.values + row * dim;
    float sum = 0;
    for (std::size_t j = 0; j < dim; ++j) sum += (query[j] - point[j]) * (query[j] - point[j]);
    return sum;
  }
  [[nodiscard]] static float accum_dist(float a, float b, std::size_t /*j*/) { return (a - b) * (a - b); }
};

/// The tree's own sums only choose the candidates, with room for ties and rounding.
struct TreeResults {
  using DistanceType = float;
  using IndexType = NodeId;
  const TreePoints& points;
  Point query;
  Shortlist list;

  [[nodiscard]] float worstDist() const { return list.bound() * 1.0001F + std::numeric_limits<float>::min(); }
  [[nodiscard]] static bool full() { return true; }
  static void sort() {}
  bool addPoint(float /*sum*/, NodeId row) {
    list.offer({key_between(Metric::l2, query, {points.values + row * points.dim, points.dim}), points.nodes[row]});
    return true;
  }
};

/// The nodes that are not deleted, along a Z-order curve through a coarse grid. With near points near in memory, the
/// tree is built several times sooner, and a search reads a few runs of memory and not a line for every point.
std::vector<NodeId> nodes_in_z_order(const Dataset& points, const Job& job) {
  const std::size_t dim = points.dim();
  std::vector<double> least(dim, std::numeric_limits<double>::max());
  std::vector<double> greatest(dim, std::numeric_limits<double>::lowest());
  for (NodeId node = 0; node < points.size(); ++node) {
    const Point point = points.vectors.peek(node);
    for (std::size_t j = 0; j < dim; ++j) {
      least[j] = std::min<double>(least[j], point[j]);
      greatest[j] = std::max<double>(greatest[j], point[j]);
    }
  }
  const std::size_t bits = std::min<std::size_t>(21, std::bit_width(points.size()) + 1) / dim;
  std::vector<std::uint32_t> spread(std::size_t{1} << bits);  // Each number with its bits `dim` places apart.
  for (std::size_t i = 1; i < spread.size(); ++i) spread[i] = (spread[i / 2] << dim) | (i & 1U);

  std::vector<std::uint32_t> cells(points.size());
  std::vector<NodeId> places((std::size_t{1} << (bits * dim)) + 1);
  for (NodeId node = 0; node < points.size(); ++node) {
    if (node % between_checks == 0) job.check();
    const Point point = points.vectors.peek(node);
    for (std::size_t j = 0; j < dim; ++j) {
      const double share = (point[j] - least[j]) / ((greatest[j] - least[j]) * 1.000001 + 1e-300);
      if (!(share >= 0 && share < 1)) continue;  // A mapped file has changed since the bounds were found.
      cells[node] |= spread[static_cast<std::size_t>(share * static_cast<double>(spread.size()))] << j;
    }
    places[cells[node] + 1] += points.is_deleted(node) ? 0 : 1;
  }
  std::partial_sum(places.begin(), places.end(), places.begin());
  std::vector<NodeId> nodes(places.back());
  for (NodeId node = 0; node < points.size(); ++node) {
    if (node % between_checks == 0) job.check();
    if (!points.is_deleted(node)) nodes[places[cells[node]]++] = node;
  }
  return nodes;
}

Matrix rows_of(const Dataset& points, std::span<const NodeId> nodes, const Job& job) {
  Matrix rows(nodes.size(), points.dim());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i % between_checks == 0) job.check();
    std::ranges::copy(points.vectors.peek(nodes[i]), rows[i].begin());
  }
  return rows;
}

}  // namespace

struct KdTree::Index {
  Matrix rows;
  TreePoints points;
  std::optional<nanoflann::KDTreeSingleIndexAdaptor<TreeMetric, TreePoints, -1, NodeId>> tree;
};

KdTree::KdTree(const Dataset& points, const Job& job) : index_(std::make_unique<Index>()) {
  job.progress("Building a k-d tree", 0, 1);
  require_memory(static_cast<double>(points.size() * (4 * points.dim() + 12)),
                 fmt::format("A k-d tree of {} points", points.size()));
  auto& [rows, view, tree] = *index_;
  view.nodes = nodes_in_z_order(points, job);
  if (view.nodes.empty()) return;
  rows = rows_of(points, view.nodes, job);
  points.vectors.require_intact();
  view.values = rows.data();
  view.dim = points.dim();
  view.building = &job;
  tree.emplace(static_cast<int>(points.dim()), view, nanoflann::KDTreeSingleIndexAdaptorParams(32));
  view.building = nullptr;
}

KdTree::KdTree(KdTree&&) noexcept = default;
KdTree::~KdTree() = default;

ExactSearch::Lists KdTree::find(std::span<const Point> queries, Wanted wanted, const Job& job) const {
  ExactSearch::Lists lists(queries.size());
  if (!index_->tree) return lists;
  const std::size_t grain = wanted.count <= 64 && index_->points.dim <= 5 ? 64 : 8;
  parallel_for(queries.size(), grain, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t q = begin; q < end; ++q) {
      TreeResults results{index_->points, queries[q], Shortlist(wanted)};
      index_->tree->findNeighbors(results, queries[q].data(), {});
      lists[q] = results.list.take();
    }
  });
  return lists;
}

}  // namespace nearwalk
