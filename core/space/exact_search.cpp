#include "core/space/exact_search.h"

#include <atomic>
#include <limits>
#include <optional>

#include "core/runtime/once.h"
#include "core/space/exact_methods.h"
#include "core/space/filter_kernels.h"

namespace nearwalk {

struct ExactSearch::Method {
  std::shared_ptr<const Dataset> points;
  std::size_t size = 0;
  Once<KdTree> tree;
  Once<Scan> scan;
  Once<std::optional<Scan>> byte_scan;
  bool room_for_copy = false;  ///< Of a mapped file, there may not be.
  bool room_for_grid = false;
  /// Rounding to bytes costs as much as a few hundred lists, so it is put off until so many have been asked for.
  mutable std::atomic<std::ptrdiff_t> lists_before_bytes = 256;

  /// In more coordinates a tree visits so many of its leaves that a scan is quicker.
  [[nodiscard]] bool uses_tree() const {
    return points->metric != Metric::inner_product && points->dim() <= 7 && room_for_copy;
  }

  /// In more coordinates, or among fewer points, too many cells of the grid come within a neighbour's distance.
  [[nodiscard]] bool uses_grid() const {
    return points->metric != Metric::inner_product && points->dim() <= 40 && points->size() >= 16'000 && room_for_grid;
  }

  [[nodiscard]] Scan make_scan(const Job& job) const {
    return {*points, uses_grid() ? grid_filter(*points, job) : product_filter(*points, job)};
  }

  [[nodiscard]] const Scan& scan_for(std::size_t lists, const Job& job) const {
    const auto cost = static_cast<std::ptrdiff_t>(std::max(lists, product_panel_width()));
    if (!uses_grid() && points->metric != Metric::inner_product && (lists_before_bytes -= cost) < 0) {
      const std::optional<Scan>& quicker = byte_scan.get(job, [&] {
        auto filter = byte_filter(*points, job);
        return filter ? std::optional(Scan(*points, std::move(filter))) : std::nullopt;
      });
      if (quicker) return *quicker;
    }
    return scan.get(job, [&] { return make_scan(job); });
  }

  [[nodiscard]] Lists find(std::span<const Point> queries, Wanted wanted, const Job& job) const {
    if (queries.empty() || wanted.count == 0 || size == 0) return Lists(queries.size());
    Lists lists = uses_tree() ? tree.get(job, [&] { return KdTree(*points, job); }).find(queries, wanted, job)
                              : scan_for(queries.size(), job).find(queries, wanted, job);
    points->vectors.require_intact();
    return lists;
  }
};

ExactSearch::ExactSearch(std::shared_ptr<const Dataset> points) : method_(std::make_unique<Method>()) {
  method_->size = points->size() - std::count(points->deleted.begin(), points->deleted.end(), true);
  const auto values = static_cast<double>(points->size() * points->dim());
  const double room = points->vectors.mapped() ? available_memory() / 2 : std::numeric_limits<double>::infinity();
  method_->room_for_copy = 4 * values + 12.0 * static_cast<double>(points->size()) < room;
  method_->room_for_grid = values < room;
  method_->points = std::move(points);
}

ExactSearch::~ExactSearch() = default;

const Dataset& ExactSearch::points() const { return *method_->points; }
std::size_t ExactSearch::size() const { return method_->size; }
void ExactSearch::expect_many_queries() const { method_->lists_before_bytes = 0; }

std::size_t ExactSearch::queries_a_pass() const {
  return method_->uses_tree() || method_->uses_grid() ? 1 : product_panel_width();
}

ExactSearch::Lists ExactSearch::nearest(std::span<const Point> queries, std::size_t count, const Job& job) const {
  return method_->find(queries, {.count = std::min(count, size())}, job);
}

ExactSearch::Lists ExactSearch::nearest_others(std::span<const NodeId> nodes, std::size_t count, const Job& job) const {
  constexpr std::size_t at_once = 4096;
  Lists lists;
  for (std::size_t first = 0; first < nodes.size(); first += at_once) {
    job.progress("Finding the points' neighbours", first, nodes.size());
    const auto some = nodes.subspan(first, std::min(at_once, nodes.size() - first));
    for (auto& list : nearest(points().vectors.rows(some), count + 1, job.quietly())) lists.push_back(std::move(list));
  }
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (std::erase_if(lists[i], [&](Neighbour near) { return near.node == nodes[i]; }) == 0) lists[i].pop_back();
  }
  return lists;
}

ExactSearch::Lists ExactSearch::within(std::span<const Point> queries, float key, const Job& job) const {
  return method_->find(queries, {.key = key}, job);
}

}  // namespace nearwalk
