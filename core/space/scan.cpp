#include "core/space/exact_methods.h"

#include <atomic>
#include <cmath>

#include "core/runtime/job.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr std::size_t group_queries = 128;  // They share one reading of the points from memory.
constexpr std::size_t preview_stride = 32;

/// Whether hits wait to be measured in the order of their scores. The best of them tighten the bound, and then most of
/// the others need no measuring.
bool hits_wait(const CandidateFilter& filter, Wanted wanted) { return filter.scores() && wanted.count <= 1024; }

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

/// Queries that pass over the points together.
class ScanGroup {
 public:
  ScanGroup(const Dataset& points, const CandidateFilter& filter, std::span<const Point> queries,
            std::span<const Wanted> wanted)
      : points_(points),
        queries_(queries),
        tile_points_(filter.tile_points()),
        loaded_(filter.load(queries)),
        hits_(tile_points_ * queries.size()),
        lists_(wanted.begin(), wanted.end()),
        count_(wanted.front().count),
        scores_up_to_(filter.scores_up_to()),
        waiting_(hits_wait(filter, wanted.front()) ? queries.size() : 0) {
    for (std::size_t q = 0; q < queries.size(); ++q) loaded_->set_bound(q, wanted[q].key);
  }

  void look_at(std::size_t tile) {
    const std::span<const FilterHit> hits(hits_.data(), loaded_->candidates(tile, hits_.data()));
    const auto node_of = [&](FilterHit hit) { return static_cast<NodeId>(tile * tile_points_ + hit.point); };
    if (!waiting_.empty()) {
      for (const FilterHit hit : hits)
        waiting_[hit.query].hits.push_back({static_cast<float>(hit.score), node_of(hit)});
      for (std::size_t q = 0; q < waiting_.size(); ++q) {
        Waiting& waiting = waiting_[q];
        if (waiting.hits.size() < std::max(8 * count_, 2 * waiting.left_over)) continue;
        // Far points whose scores mean nothing tighten no bound, so they do not count.
        for (std::size_t some = count_, near = 0; near < count_ && !waiting.hits.empty(); some *= 2)
          near += measure_best(q, some);
        waiting.left_over = waiting.hits.size();
      }
      return;
    }
    for (const FilterHit hit : hits) {
      const auto row = points_.vectors.stored(node_of(hit));
      __builtin_prefetch(&row.front());
      __builtin_prefetch(&row.back());
    }
    for (const FilterHit hit : hits) offer(hit.query, node_of(hit));
  }

  [[nodiscard]] std::vector<Neighbour> take(std::size_t query) {
    if (!waiting_.empty()) {
      measure_best(query, 2 * count_);
      measure_best(query, waiting_[query].hits.size());
    }
    return lists_[query].take();
  }

 private:
  struct Waiting {
    std::vector<Neighbour> hits;  ///< With their scores as keys.
    std::size_t left_over = 0;    ///< When the best were last measured.
  };

  /// Measures the `count` waiting hits of least score, and drops those that the new bound rules out.
  /// Gives how many were near enough for their scores to count.
  std::size_t measure_best(std::size_t query, std::size_t count) {
    std::vector<Neighbour>& hits = waiting_[query].hits;
    const auto best = hits.end() - static_cast<std::ptrdiff_t>(std::min(count, hits.size()));
    if (best != hits.begin()) {
      std::partial_sort(hits.rbegin(), std::reverse_iterator(best), hits.rend(),
                        [](Neighbour a, Neighbour b) { return a.key < b.key; });
    }
    nodes_.clear();
    for (auto hit = best; hit != hits.end(); ++hit) {
      if (!points_.is_deleted(hit->node)) nodes_.push_back(hit->node);
    }
    hits.erase(best, hits.end());
    keys_.resize(nodes_.size());
    points_.keys(queries_[query], nodes_, keys_.data());
    Shortlist& list = lists_[query];
    for (std::size_t i = 0; i < nodes_.size(); ++i) list.offer({keys_[i], nodes_[i]});
    list.settle();
    loaded_->set_bound(query, list.bound());
    const auto most = static_cast<float>(loaded_->most_score(query));
    std::size_t kept = 0;
    for (const Neighbour hit : hits) {  // Without a branch, which would be mispredicted.
      hits[kept] = hit;
      kept += hit.key <= most ? 1 : 0;
    }
    hits.resize(kept);
    return std::ranges::count_if(keys_, [&](float key) { return key < scores_up_to_; });
  }

  void offer(std::size_t query, NodeId node) {
    Shortlist& list = lists_[query];
    const float bound = list.bound();
    const float key = points_.key(queries_[query], node);
    if (key > bound || points_.is_deleted(node)) return;
    list.offer({key, node});
    if (list.bound() != bound) loaded_->set_bound(query, list.bound());
  }

  const Dataset& points_;
  std::span<const Point> queries_;
  std::size_t tile_points_;
  std::unique_ptr<CandidateFilter::Queries> loaded_;
  BulkVector<FilterHit> hits_;
  std::vector<Shortlist> lists_;
  std::size_t count_;
  float scores_up_to_;
  std::vector<Waiting> waiting_;
  std::vector<NodeId> nodes_;
  std::vector<float> keys_;
};

}  // namespace

ExactSearch::Lists Scan::pass(std::span<const Point> queries, std::span<const Wanted> wanted, std::size_t stride,
                              const Job& job) const {
  // With too few queries to keep every thread busy, the points are shared out as well.
  const std::size_t tiles = parts_of(points_->size(), filter_->tile_points() * stride);
  const std::size_t threads = thread_count(job);
  // Bytes are so quickly read that small groups of equal size do better than slices, each of which must find its own
  // bounds.
  const bool even = filter_->scores() && queries.size() >= 4 * threads;
  const std::size_t even_groups = threads * parts_of(queries.size(), threads * group_queries);
  const std::size_t group_size = even ? 4 * parts_of(queries.size(), 4 * even_groups) : group_queries;
  const std::size_t groups = parts_of(queries.size(), group_size);
  const std::size_t worthwhile = 1 + points_->size() / stride * points_->dim() * queries.size() / 2'000'000;
  // Each slice keeps a list of its own for every query. Lists without a limit only share out the same neighbours.
  const std::size_t length = wanted.empty() || wanted.front().count == Wanted{}.count ? 0 : wanted.front().count;
  const auto slice_bytes = static_cast<double>(queries.size() * (2 * length + 4) * sizeof(Neighbour));
  const std::size_t slices =
      even || groups >= 2 * threads ? 1 : how_many_fit(std::min(threads, worthwhile), slice_bytes);

  std::vector<ExactSearch::Lists> found(slices, ExactSearch::Lists(queries.size()));
  std::atomic<std::size_t> finished = 0;
  parallel_for(groups * slices, 1, job, [&](std::size_t task, std::size_t, std::size_t) {
    const std::size_t slice = task % slices;
    const std::size_t first = task / slices * group_size;
    const std::size_t count = std::min(group_size, queries.size() - first);
    ScanGroup group(*points_, *filter_, queries.subspan(first, count), wanted.subspan(first, count));
    // Files are often sorted, and a bound settles soonest on tiles from all over.
    const std::size_t begin = tiles * slice / slices;
    const std::size_t own = tiles * (slice + 1) / slices - begin;
    const std::size_t step = filter_->scores() ? golden_stride(own) : 1;
    for (std::size_t turn = 0; turn < own; ++turn) {
      job.check();
      group.look_at((begin + turn * step % own) * stride);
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
  const bool previewed = !hits_wait(*filter_, wanted) && wanted.count >= 16 &&
                         wanted.count <= points_->size() / preview_stride &&
                         points_->size() >= 8 * preview_stride * filter_->tile_points();
  if (!previewed) return pass(queries, limits, 1, job);

  // A list would take in and throw out many times its length while its bound settles. A look at a sample of the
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
