#include "core/space/kd_tree.h"

#include <nanoflann.hpp>
#include <numeric>
#include <optional>

#include "core/runtime/parallel.h"

namespace nearwalk {
namespace {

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

/// The rows in the order of the leaves. nanoflann 1.5 renamed it.
template <class Tree>
std::vector<NodeId>& leaf_order(Tree& tree) {
  if constexpr (requires { tree.vAcc; }) {
    return tree.vAcc;
  } else {
    return tree.vAcc_;
  }
}

Vectors rows_of(const Dataset& points, std::span<const NodeId> nodes) {
  Vectors rows(nodes.size(), points.dim());
  for (std::size_t i = 0; i < nodes.size(); ++i) std::ranges::copy(points[nodes[i]], rows[i].begin());
  return rows;
}

}  // namespace

struct KdTree::Index {
  Vectors rows;
  TreePoints points;
  std::optional<nanoflann::KDTreeSingleIndexAdaptor<TreeMetric, TreePoints, -1, NodeId>> tree;
};

KdTree::KdTree(const Dataset& points, const Job& job) : index_(std::make_unique<Index>()) {
  job.progress("Building a k-d tree", 0, 1);
  auto& [rows, view, tree] = *index_;
  for (NodeId node = 0; node < points.size(); ++node) {
    if (!points.is_deleted(node)) view.nodes.push_back(node);
  }
  if (view.nodes.empty()) return;
  if (view.nodes.size() < points.size()) rows = rows_of(points, view.nodes);
  view.values = rows.empty() ? points.vectors.data() : rows.data();
  view.dim = points.dim();
  view.building = &job;
  tree.emplace(static_cast<int>(points.dim()), view, nanoflann::KDTreeSingleIndexAdaptorParams(32));
  view.building = nullptr;

  // With a leaf's points side by side, a search reads a few runs of memory and not a line for every point.
  std::vector<NodeId>& order = leaf_order(*tree);
  for (NodeId& row : order) row = view.nodes[row];
  view.nodes = order;
  rows = rows_of(points, view.nodes);
  view.values = rows.data();
  std::iota(order.begin(), order.end(), 0);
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
