#include "core/build/builders.h"

#include <cmath>
#include <numeric>

#include "core/graph/lazy_edges.h"
#include "core/runtime/once.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

/// Every node if there are at most `count`, else so many at random.
std::vector<NodeId> degree_sample(std::size_t nodes, std::size_t count) {
  std::vector<NodeId> sample = first_nodes(std::min(nodes, count));
  if (nodes <= count) return sample;
  Random random(0, Purpose::sample, 0);
  for (NodeId& node : sample) node = static_cast<NodeId>(random.below(nodes));
  return sample;
}

/// A node need not head its own list: it may have duplicates, and under the inner product others may be nearer.
std::vector<std::vector<NodeId>> others_in(const ExactSearch::Lists& lists, std::span<const NodeId> nodes) {
  std::vector<std::vector<NodeId>> ends(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    ends[i].reserve(lists[i].size());
    for (const Neighbour& neighbour : lists[i]) {
      if (neighbour.node != nodes[i]) ends[i].push_back(neighbour.node);
    }
  }
  return ends;
}

class KnnEdges final : public LazyEdges {
 public:
  KnnEdges(std::shared_ptr<const ExactSearch> exact, std::size_t k, std::shared_ptr<ListCache> cache)
      : LazyEdges(std::move(cache), k), exact_(std::move(exact)), k_(k) {}

  [[nodiscard]] std::size_t lists_a_pass() const override { return exact_->queries_a_pass(); }
  [[nodiscard]] double mean_degree(const Job& /*job*/) const override { return static_cast<double>(k_); }

 private:
  [[nodiscard]] std::vector<Ends> compute(std::span<const NodeId> nodes, const Job& job) const override {
    // A scan costs little more for a longer list, so it keeps enough for the next few positions of the slider.
    const std::size_t length = exact_->queries_a_pass() > 1 ? std::max<std::size_t>(k_, k_ <= 16 ? 16 : 32) : k_;
    return others_in(exact_->nearest(exact_->points().vectors.rows(nodes), length + 1, job), nodes);
  }

  std::shared_ptr<const ExactSearch> exact_;
  std::size_t k_;
};

class ThresholdEdges final : public LazyEdges {
 public:
  ThresholdEdges(std::shared_ptr<const ExactSearch> exact, float key, std::size_t cache_bytes)
      : LazyEdges(std::make_shared<ListCache>(cache_bytes)), exact_(std::move(exact)), key_(key) {}

  [[nodiscard]] std::size_t lists_a_pass() const override { return exact_->queries_a_pass(); }
  [[nodiscard]] double mean_degree(const Job& job) const override {
    return degree_.get(job, [&] { return sampled_degree(job); });
  }

 private:
  [[nodiscard]] std::vector<Ends> compute(std::span<const NodeId> nodes, const Job& job) const override {
    return others_in(exact_->within(exact_->points().vectors.rows(nodes), key_, job), nodes);
  }

  /// Counts until the estimate is good to about 1%, or the sample is spent.
  [[nodiscard]] double sampled_degree(const Job& job) const {
    const std::size_t nodes = exact_->points().size();
    const std::vector<NodeId> sample = degree_sample(nodes, exact_->queries_a_pass() > 1 ? 512 : 2048);
    std::size_t edges = 0;
    std::size_t counted = 0;
    while (counted < sample.size() && (sample.size() == nodes || counted < 256 || edges < 10'000)) {
      const auto some = std::span(sample).subspan(counted, std::min<std::size_t>(64, sample.size() - counted));
      for (const Ends& ends : compute(some, job)) edges += ends.size();
      counted += some.size();
    }
    return static_cast<double>(edges) / static_cast<double>(counted);
  }

  std::shared_ptr<const ExactSearch> exact_;
  float key_;
  Once<double> degree_;
};

}  // namespace

Graph knn_graph(std::shared_ptr<const ExactSearch> exact, std::size_t k, std::shared_ptr<ListCache> cache) {
  const std::size_t length = std::min(k, exact->size() - 1);
  return {.local = std::make_shared<KnnEdges>(std::move(exact), length, std::move(cache)),
          .k = k,
          .name = "exact kNN graph"};
}

Graph threshold_graph(std::shared_ptr<const ExactSearch> exact, double threshold, std::size_t cache_bytes) {
  const Metric metric = exact->points().metric;
  auto key = static_cast<float>(key_of_distance(metric, threshold));
  // Rounding can put opposite points a little more than a diameter apart.
  if (metric == Metric::angular && key >= 4) key = 5;
  return {.local = std::make_shared<ThresholdEdges>(std::move(exact), key, cache_bytes),
          .threshold = threshold,
          .name = "threshold graph"};
}

double measured_threshold(const ExactSearch& exact, double degree, const Job& job) {
  const Dataset& points = exact.points();
  const auto sample = degree_sample(points.size(), static_cast<std::size_t>(std::clamp(2e5 / degree, 8.0, 512.0)));
  const auto edges = static_cast<std::size_t>(std::ceil(degree * static_cast<double>(sample.size())));
  // Nodes in a crowd have many times the mean degree, so the lists grow until none is cut off by its length.
  for (auto length = static_cast<std::size_t>(4 * degree) + 16;; length *= 4) {
    const ExactSearch::Lists lists = exact.nearest(points.vectors.rows(sample), length, job);
    std::vector<float> keys;
    for (std::size_t i = 0; i < sample.size(); ++i) {
      for (const Neighbour& neighbour : lists[i]) {
        if (neighbour.node != sample[i]) keys.push_back(neighbour.key);
      }
    }
    if (keys.empty()) return 0;
    const auto last = keys.begin() + static_cast<std::ptrdiff_t>(std::min(edges, keys.size()) - 1);
    std::ranges::nth_element(keys, last);
    const bool cut_off = std::ranges::any_of(lists, [&](const auto& list) { return list.back().key < *last; });
    if (!cut_off || length >= exact.size()) return distance_of_key(points.metric, *last);
  }
}

}  // namespace nearwalk
