#include "core/space/scan.h"

#include <atomic>
#include <cmath>

#include "core/runtime/parallel.h"
#include "core/space/scan_kernels.h"

namespace nearwalk {
namespace {

constexpr std::size_t tile_points = 96;
constexpr std::size_t group_queries = 128;  // They share one reading of the points from memory.
constexpr std::size_t preview_stride = 32;
constexpr double longest_square = 1e36;
constexpr float no_floor = -std::numeric_limits<float>::infinity();

std::size_t parts_of(std::size_t count, std::size_t size) { return (count + size - 1) / size; }

std::vector<Neighbour> merge_slices(std::span<ExactSearch::Lists> slices, std::size_t query, std::size_t count) {
  std::vector<Neighbour> list = std::move(slices[0][query]);
  for (ExactSearch::Lists& slice : slices.subspan(1)) {
    const auto middle = list.insert(list.end(), slice[query].begin(), slice[query].end());
    std::inplace_merge(list.begin(), middle, list.end(), comes_before);
    list.resize(std::min(list.size(), count));
  }
  return list;
}

}  // namespace

/// Queries that pass over the points together.
class Scan::Group {
 public:
  Group(const Scan& scan, std::span<const Point> queries, std::span<const Wanted> wanted)
      : scan_(scan),
        points_(*scan.points_),
        queries_(queries),
        width_(scan_panel_width()),
        floors_(parts_of(queries.size(), width_) * width_, -no_floor),
        panels_(floors_.size() * points_.dim()),
        hits_(tile_points * width_),
        filtered_(!scan.overflows_) {
    const std::vector<float> origin(points_.dim());
    for (std::size_t q = 0; q < queries.size(); ++q) {
      float* lane = panels_.data() + (q - q % width_) * points_.dim() + q % width_;
      for (std::size_t j = 0; j < points_.dim(); ++j) lane[j * width_] = queries[q][j];
      squares_.push_back(key_between(Metric::l2, queries[q], origin));
      filtered_ = filtered_ && squares_.back() < longest_square;
      lists_.emplace_back(wanted[q]);
      floors_[q] = floor_of(q);
    }
  }

  void look_at(std::size_t first_point) {
    const std::size_t count = std::min(tile_points, points_.size() - first_point);
    if (!filtered_) {
      for (std::size_t q = 0; q < queries_.size(); ++q) {
        for (std::size_t i = 0; i < count; ++i) offer(q, first_point + i);
      }
      return;
    }
    for (std::size_t first = 0; first < queries_.size(); first += width_) {
      const ScanTile tile{points_[first_point].data(),
                          &scan_.biases_[first_point],
                          count,
                          points_.dim(),
                          &panels_[first * points_.dim()],
                          &floors_[first]};
      for (const ScanHit hit : std::span(hits_).first(scan_tile(tile, hits_.data()))) {
        offer(first + hit.lane, first_point + hit.point);
      }
    }
  }

  [[nodiscard]] std::vector<Neighbour> take(std::size_t query) { return lists_[query].take(); }

 private:
  void offer(std::size_t query, std::size_t point) {
    const auto node = static_cast<NodeId>(point);
    if (points_.is_deleted(node)) return;
    const float before = lists_[query].bound();
    lists_[query].offer({points_.key(queries_[query], node), node});
    if (lists_[query].bound() != before) floors_[query] = floor_of(query);
  }

  /// The least score, ⟨p, q⟩ + bias, that a point p within the query's bound can have.
  [[nodiscard]] float floor_of(std::size_t query) const {
    const double bound = lists_[query].bound();
    const double square = squares_[query];
    if (!(bound < longest_square)) return no_floor;
    const double floor = points_.metric == Metric::inner_product ? 1 - bound - scan_.margin_ * (square / 2 + 1)
                                                                 : (square * (1 - scan_.margin_) - bound) / 2 - 1e-35;
    return std::nextafter(static_cast<float>(floor), no_floor);
  }

  const Scan& scan_;
  const Dataset& points_;
  std::span<const Point> queries_;
  std::size_t width_;
  std::vector<float> floors_;
  std::vector<float> panels_;
  std::vector<ScanHit> hits_;
  std::vector<float> squares_;
  std::vector<Shortlist> lists_;
  bool filtered_;
};

Scan::Scan(const Dataset& points, const Job& job)
    : points_(&points), margin_((3.0 * static_cast<double>(points.dim()) + 16) * 0x1p-23), biases_(points.size()) {
  const std::vector<float> origin(points.dim());
  const double weight = (points.metric == Metric::inner_product ? margin_ : margin_ - 1) / 2;
  std::atomic<bool> overflows = false;
  parallel_for(points.size(), 8192, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t i = begin; i < end; ++i) {
      const double square = key_between(Metric::l2, points[i], origin);
      if (!(square < longest_square)) overflows = true;
      biases_[i] = static_cast<float>(weight * square);
    }
  });
  overflows_ = overflows;
}

ExactSearch::Lists Scan::pass(std::span<const Point> queries, std::span<const Wanted> wanted, std::size_t stride,
                              const Job& job) const {
  // With too few queries to keep every thread busy, the points are shared out as well.
  const std::size_t tiles = parts_of(points_->size(), tile_points * stride);
  const std::size_t groups = parts_of(queries.size(), group_queries);
  const std::size_t threads = thread_count(job);
  const std::size_t worthwhile = 1 + tiles * tile_points * points_->dim() / 200'000;
  const std::size_t slices = groups >= 2 * threads ? 1 : std::min(threads, worthwhile);

  std::vector<ExactSearch::Lists> found(slices, ExactSearch::Lists(queries.size()));
  std::atomic<std::size_t> finished = 0;
  parallel_for(groups * slices, 1, job, [&](std::size_t task, std::size_t, std::size_t) {
    const std::size_t slice = task % slices;
    const std::size_t first = task / slices * group_queries;
    const std::size_t count = std::min(group_queries, queries.size() - first);
    Group group(*this, queries.subspan(first, count), wanted.subspan(first, count));
    for (std::size_t tile = tiles * slice / slices; tile < tiles * (slice + 1) / slices; ++tile) {
      job.check();
      group.look_at(tile * stride * tile_points);
    }
    for (std::size_t q = 0; q < count; ++q) found[slice][first + q] = group.take(q);
    if (groups > threads && stride == 1) job.progress("Finding exact neighbours", ++finished, groups * slices);
  });

  ExactSearch::Lists lists(queries.size());
  for (std::size_t q = 0; q < queries.size(); ++q) lists[q] = merge_slices(found, q, wanted[q].count);
  return lists;
}

ExactSearch::Lists Scan::find(std::span<const Point> queries, Wanted wanted, const Job& job) const {
  std::vector<Wanted> limits(queries.size(), wanted);
  const bool previewed = wanted.count >= 64 && wanted.count <= points_->size() / preview_stride;
  if (!previewed) return pass(queries, limits, 1, job);

  // A long list would take in and throw out many times its length while its bound settles. A look at a sample of the
  // points gives a bound that is nearly always enough, and the rare query that it leaves short is done again.
  const double expected = static_cast<double>(wanted.count) / preview_stride;
  const Wanted sampled{static_cast<std::size_t>(expected + 3.5 * std::sqrt(expected) + 3), wanted.key};
  const auto preview = pass(queries, std::vector(queries.size(), sampled), preview_stride, job);
  for (std::size_t q = 0; q < queries.size(); ++q) {
    if (preview[q].size() == sampled.count) limits[q].key = preview[q].back().key;
  }
  ExactSearch::Lists lists = pass(queries, limits, 1, job);

  std::vector<Point> again;
  for (std::size_t q = 0; q < queries.size(); ++q) {
    if (lists[q].size() < wanted.count) again.push_back(queries[q]);
  }
  ExactSearch::Lists whole = pass(again, std::vector(again.size(), wanted), 1, job);
  auto next = whole.begin();
  for (auto& list : lists) {
    if (list.size() < wanted.count) list = std::move(*next++);
  }
  return lists;
}

}  // namespace nearwalk
