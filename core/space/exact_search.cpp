#include "core/space/exact_search.h"

#include "core/runtime/once.h"
#include "core/space/exact_methods.h"
#include "core/space/filter_kernels.h"

namespace nearwalk {

struct ExactSearch::Method {
  std::shared_ptr<const Dataset> points;
  std::size_t size = 0;
  Once<KdTree> tree;
  Once<Scan> scan;

  /// In more coordinates a tree visits so many of its leaves that a scan is quicker.
  [[nodiscard]] bool uses_tree() const { return points->metric != Metric::inner_product && points->dim() <= 7; }

  /// In more coordinates, or among fewer points, too many cells of the grid come within a neighbour's distance.
  [[nodiscard]] bool uses_grid() const {
    return points->metric != Metric::inner_product && points->dim() <= 40 && points->size() >= 16'000;
  }

  [[nodiscard]] Scan make_scan(const Job& job) const {
    return {*points, uses_grid() ? grid_filter(*points, job) : product_filter(*points, job)};
  }

  [[nodiscard]] Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const {
    if (queries.empty() || wanted.count == 0 || size == 0) return Lists(queries.size());
    Lists lists = uses_tree() ? tree.get(job, [&] { return KdTree(*points, job); }).find(queries, wanted, job)
                              : scan.get(job, [&] { return make_scan(job); }).find(queries, wanted, job);
    points->vectors.require_intact();
    return lists;
  }
};

ExactSearch::ExactSearch(std::shared_ptr<const Dataset> points) : method_(std::make_unique<Method>()) {
  method_->size = points->size() - std::count(points->deleted.begin(), points->deleted.end(), true);
  method_->points = std::move(points);
}

ExactSearch::~ExactSearch() = default;

const Dataset& ExactSearch::points() const { return *method_->points; }
std::size_t ExactSearch::size() const { return method_->size; }
std::size_t ExactSearch::queries_a_pass() const {
  return method_->uses_tree() || method_->uses_grid() ? 1 : product_panel_width();
}

ExactSearch::Lists ExactSearch::nearest(std::span<const Point> queries, std::size_t count, const Job& job) const {
  return method_->find(queries, {.count = std::min(count, size())}, job);
}

ExactSearch::Lists ExactSearch::within(std::span<const Point> queries, float key, const Job& job) const {
  return method_->find(queries, {.key = key}, job);
}

}  // namespace nearwalk
