#include "core/space/exact_search.h"

#include "core/runtime/once.h"
#include "core/space/kd_tree.h"
#include "core/space/scan.h"
#include "core/space/scan_kernels.h"

namespace nearwalk {

struct ExactSearch::Method {
  std::shared_ptr<const Dataset> points;
  std::size_t size = 0;
  Once<KdTree> tree;
  Once<Scan> scan;

  /// Above this a tree visits so many of its leaves that the scan is quicker.
  static constexpr std::size_t most_tree_coordinates = 9;

  [[nodiscard]] bool uses_tree() const {
    return points->metric != Metric::inner_product && points->dim() <= most_tree_coordinates;
  }

  [[nodiscard]] Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const {
    if (queries.empty() || wanted.count == 0 || size == 0) return Lists(queries.size());
    if (uses_tree()) return tree.get(job, [&] { return KdTree(*points, job); }).find(queries, wanted, job);
    return scan.get(job, [&] { return Scan(*points, job); }).find(queries, wanted, job);
  }
};

ExactSearch::ExactSearch(std::shared_ptr<const Dataset> points) : method_(std::make_unique<Method>()) {
  method_->size = points->size() - std::count(points->deleted.begin(), points->deleted.end(), true);
  method_->points = std::move(points);
}

ExactSearch::~ExactSearch() = default;

const Dataset& ExactSearch::points() const { return *method_->points; }
std::size_t ExactSearch::size() const { return method_->size; }
std::size_t ExactSearch::queries_a_pass() const { return method_->uses_tree() ? 1 : scan_panel_width(); }

ExactSearch::Lists ExactSearch::nearest(std::span<const Point> queries, std::size_t count, const Job& job) const {
  return method_->find(queries, {.count = std::min(count, size())}, job);
}

ExactSearch::Lists ExactSearch::within(std::span<const Point> queries, float key, const Job& job) const {
  return method_->find(queries, {.key = key}, job);
}

}  // namespace nearwalk
