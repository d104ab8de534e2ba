#include "core/build/long_links.h"

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>

#include "core/graph/lazy_edges.h"
#include "core/graph/node_map.h"
#include "core/runtime/job.h"
#include "core/space/dataset.h"
#include "core/space/exact_search.h"
#include "core/space/random.h"
#include "core/space/shortlist.h"

namespace nearwalk {
namespace {

/// A rank from 0 to count − 1, with probability ∝ 1 / (rank + 1): a log-uniform draw, corrected by rejection.
NodeId draw_harmonic_rank(Random& random, std::size_t count) {
  const auto last = static_cast<double>(count);
  for (;;) {
    const double rank = std::min(last, std::floor(std::exp(random.uniform() * std::log(last + 1))));
    if (random.uniform() * rank * std::log1p(1 / rank) <= std::numbers::ln2) return static_cast<NodeId>(rank) - 1;
  }
}

/// At most log₂ x, and within 0.09 of it: a float's bits, read as an integer, are its logarithm with straight joins.
double log2_from_below(float x) { return std::bit_cast<std::int32_t>(x) * 0x1p-23 - 127; }

/// The nodes that sorting would put at these ascending ranks. A histogram of the keys tells the few bins that hold
/// them, and only those are sorted. Its range is that of the first keys; any other falls into a bin at the end.
template <class NodeAt>
std::vector<NodeId> nodes_at_ranks(std::span<const float> keys, const std::vector<NodeId>& ranks, NodeAt&& node_at) {
  const std::size_t bins = std::clamp<std::size_t>(keys.size() / 4, 1, 4096);
  const auto range = std::ranges::minmax(keys.first(std::min<std::size_t>(keys.size(), 4096)));
  const auto last_bin = static_cast<float>(bins - 1);
  const float scale = last_bin / (range.max - range.min);
  const auto bin_of = [=](float key) {
    return static_cast<std::int32_t>(std::max(0.0F, std::min(last_bin, (key - range.min) * scale)));
  };
  std::vector<NodeId> sizes(bins);
  for (const float key : keys) ++sizes[bin_of(key)];

  std::vector<char> needed(bins);
  std::vector<std::size_t> places;
  for (std::size_t bin = 0, before = 0, left_out = 0; places.size() < ranks.size(); before += sizes[bin++]) {
    while (places.size() < ranks.size() && ranks[places.size()] < before + sizes[bin]) {
      places.push_back(ranks[places.size()] - left_out);
      needed[bin] = 1;
    }
    left_out += needed[bin] != 0 ? 0 : sizes[bin];
  }
  std::vector<Neighbour> kept;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (needed[bin_of(keys[i])] != 0) kept.push_back({keys[i], node_at(i)});
  }
  std::sort(kept.begin(), kept.end(), comes_before);

  std::vector<NodeId> nodes(places.size());
  std::ranges::transform(places, nodes.begin(), [&](std::size_t place) { return kept[place].node; });
  return nodes;
}

bool measures_every_node(LinkLaw law) { return law == LinkLaw::rank || law == LinkLaw::distance; }

/// More of a node's nearest leave fewer of the others to be measured: about n over their number.
constexpr std::size_t nearest_known = 256;

bool draws_quickly(std::size_t n, const LongLinkOptions& options) {
  return options.quick && measures_every_node(options.law) && n > 2 * nearest_known &&
         options.count <= nearest_known / 4;
}

/// The memory that a LinkDrawer keeps: a key for each node, or a sample with its keys and the set that makes it
/// distinct.
double drawer_bytes(std::size_t n, const LongLinkOptions& options) {
  if (measures_every_node(options.law)) return 4 * static_cast<double>(n);
  const double phi = options.law == LinkLaw::sampled ? options.phi : 0;
  const std::size_t sample = link_sample_size(n, phi, options.count);
  return (sample == n - 1 ? 8 : 32) * static_cast<double>(sample);
}

/// Draws the links of one node after another, in memory that it keeps.
class LinkDrawer {
 public:
  LinkDrawer(const Dataset& points, const LongLinkOptions& options, std::size_t count)
      : points_(points), options_(options), count_(count) {}

  /// `nearest` are the node's nearest others, in order.
  std::vector<NodeId> draw_quickly(NodeId node, std::span<const Neighbour> nearest) {
    Random random(options_.seed, Purpose::long_link, node);
    if (options_.law == LinkLaw::distance) return race_quickly(node, nearest, random);
    std::vector<NodeId> ends;
    while (ends.size() < count_) {
      const NodeId end = nearest_of_a_sample(node, nearest, random);
      if (std::ranges::count(ends, end) == 0) ends.push_back(end);
    }
    return ends;
  }

  std::vector<NodeId> draw(NodeId node) {
    Random random(options_.seed, Purpose::long_link, node);
    if (count_ == 0) return {};
    switch (options_.law) {
      case LinkLaw::sampled:
        return by_rank_in_sample(node, random);
      case LinkLaw::rank:
        return by_rank(node, random);
      case LinkLaw::distance:
        return by_distance(node, random);
      case LinkLaw::uniform:
        break;
    }
    return others(node, count_, random);
  }

 private:
  /// Distinct nodes other than `node`, uniformly, by Floyd's method.
  std::vector<NodeId> others(NodeId node, std::size_t count, Random& random) {
    std::vector<NodeId> chosen(count);
    const std::size_t passed_over = points_.size() - 1 - count;
    if (passed_over == 0) {
      std::iota(chosen.begin(), chosen.end(), 0);
    } else {
      seen_.clear();
      for (std::size_t i = 0; i < count; ++i) {
        chosen[i] = static_cast<NodeId>(random.below(passed_over + i + 1));
        if (!seen_.insert(chosen[i])) seen_.insert(chosen[i] = static_cast<NodeId>(passed_over + i));
      }
    }
    for (NodeId& other : chosen) other += other >= node ? 1 : 0;
    return chosen;
  }

  /// Distinct ranks among so many, in ascending order.
  std::vector<NodeId> draw_ranks(std::size_t among, Random& random) {
    std::vector<NodeId> ranks;
    seen_.clear();
    while (ranks.size() < count_) {
      const NodeId rank = draw_harmonic_rank(random, among);
      if (seen_.insert(rank)) ranks.push_back(rank);
    }
    std::ranges::sort(ranks);
    return ranks;
  }

  std::vector<NodeId> by_rank_in_sample(NodeId node, Random& random) {
    std::vector<NodeId> sample = others(node, link_sample_size(points_.size(), options_.phi, count_), random);
    if (sample.size() == count_) return sample;
    keys_.resize(sample.size());
    points_.keys(points_[node], sample, keys_.data());
    return nodes_at_ranks(keys_, draw_ranks(sample.size(), random), [&](std::size_t i) { return sample[i]; });
  }

  std::vector<NodeId> by_rank(NodeId node, Random& random) {
    if (points_.size() - 1 == count_) return others(node, count_, random);
    measure_all(node);
    // The last node takes the place of this one.
    keys_[node] = keys_.back();
    keys_.pop_back();
    return nodes_at_ranks(keys_, draw_ranks(keys_.size(), random),
                          [&](std::size_t i) { return static_cast<NodeId>(i == node ? keys_.size() : i); });
  }

  void measure_all(NodeId node) {
    keys_.resize(points_.size());
    points_.all_keys(points_[node], keys_.data());
  }

  /// An exponential race: each node arrives at the time E·ρ^d, with E exponential, and the first to arrive are a draw
  /// without replacement with weights ρ^(−d). Times are kept as logarithms, since ρ^d underflows.
  std::vector<NodeId> by_distance(NodeId node, Random& random) {
    measure_all(node);
    const double d = dimension();
    Shortlist first({.count = count_});
    for (NodeId other = 0; other < points_.size(); ++other) {
      if (other == node) continue;
      const double u = std::max(random.uniform(), 0x1p-54);
      const float key = std::max(keys_[other], std::numeric_limits<float>::min());
      // E ≥ u and ρ ≥ √key, which rules out nearly every node without a logarithm.
      if (log2_from_below(static_cast<float>(u)) + d / 2 * log2_from_below(key) > first.bound() + 0.01) continue;
      first.offer({arrival_time(-std::log1p(-u), key), other});
    }
    std::vector<NodeId> nodes;
    for (const Neighbour& arrival : first.take()) nodes.push_back(arrival.node);
    return nodes;
  }

  [[nodiscard]] double dimension() const {
    return static_cast<double>(points_.dim() - (points_.metric == Metric::angular ? 1 : 0));
  }

  [[nodiscard]] float arrival_time(double exponential, float key) const {
    const double distance = distance_of_key(points_.metric, std::max(key, std::numeric_limits<float>::min()));
    return static_cast<float>(std::log2(exponential) + dimension() * std::log2(distance));
  }

  void pass_over(NodeId node, std::span<const Neighbour> nearest) {
    seen_.clear();
    seen_.insert(node);
    for (const Neighbour near : nearest) seen_.insert(near.node);
  }

  NodeId draw_unseen(Random& random) {
    for (;;) {
      if (const auto other = static_cast<NodeId>(random.below(points_.size())); seen_.insert(other)) return other;
    }
  }

  /// The nearest of s of the m others has the rank r with the chance C(m − r, s − 1) / C(m, s), and the sum of that
  /// over s, weighted by 1/s, is 1/r. A large sample is all but sure to hold one of the known nearest, and then is not
  /// drawn.
  NodeId nearest_of_a_sample(NodeId node, std::span<const Neighbour> nearest, Random& random) {
    std::size_t left = points_.size() - 1;
    const std::size_t size = 1 + draw_harmonic_rank(random, left);
    for (const Neighbour near : nearest) {
      if (random.below(left--) < size) return near.node;
    }
    pass_over(node, nearest);
    std::vector<NodeId> sample(size);
    for (NodeId& other : sample) other = draw_unseen(random);
    keys_.resize(size);
    points_.keys(points_[node], sample, keys_.data());
    return sample[std::ranges::min_element(keys_) - keys_.begin()];
  }

  /// The race of by_distance(). Beyond the known nearest, the nodes are drawn in the order of their E, until even one
  /// as near as the last known would come too late.
  std::vector<NodeId> race_quickly(NodeId node, std::span<const Neighbour> nearest, Random& random) {
    const auto exponential = [&] { return -std::log1p(-std::max(random.uniform(), 0x1p-54)); };
    std::vector<Neighbour> first;
    for (const Neighbour near : nearest) first.push_back({arrival_time(exponential(), near.key), near.node});
    std::ranges::sort(first);
    first.resize(count_);
    pass_over(node, nearest);
    const Row from = points_[node];
    std::vector<NodeId> batch;
    std::vector<double> draws{0};
    for (std::size_t left = points_.size() - 1 - nearest.size(); left > 0;) {
      draws = {draws.back()};
      for (batch.clear(); left > 0 && batch.size() < 64; batch.push_back(draw_unseen(random)))
        draws.push_back(draws.back() + exponential() / static_cast<double>(left--));
      if (arrival_time(draws[1], nearest.back().key) >= first.back().key) break;
      keys_.resize(batch.size());
      points_.keys(from, batch, keys_.data());
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const Neighbour arrival{arrival_time(draws[i + 1], keys_[i]), batch[i]};
        if (arrival.key >= first.back().key) continue;
        first.pop_back();
        first.insert(std::ranges::upper_bound(first, arrival), arrival);
      }
    }
    std::vector<NodeId> ends(count_);
    std::ranges::transform(first, ends.begin(), &Neighbour::node);
    return ends;
  }

  const Dataset& points_;
  const LongLinkOptions& options_;
  std::size_t count_;
  NodeSet seen_;
  BulkVector<float> keys_;
};

class LongLinks final : public LazyEdges {
 public:
  LongLinks(std::shared_ptr<const Dataset> points, const LongLinkOptions& options, std::size_t cache_bytes)
      : LazyEdges(std::make_shared<ListCache>(cache_bytes)),
        points_(std::move(points)),
        options_(options),
        count_(std::min<std::size_t>(options.count, points_->size() - 1)) {
    if (count_ > 0 && draws_quickly(points_->size(), options))
      exact_.emplace(std::make_shared<Dataset>(Dataset{points_->vectors, points_->metric}));
  }

  [[nodiscard]] double mean_degree(const Job& /*job*/) const override { return static_cast<double>(count_); }

 private:
  [[nodiscard]] std::vector<Ends> compute(std::span<const NodeId> nodes, const Job& job) const override {
    std::vector<Ends> lists(nodes.size());
    const Job fitting = on_threads_that_fit(job.quietly(), drawer_bytes(points_->size(), options_));
    std::vector<LinkDrawer> drawers(thread_count(fitting), LinkDrawer(*points_, options_, count_));
    const std::size_t grain = exact_ ? 64 : measures_every_node(options_.law) ? 1 : 16;
    parallel_for(nodes.size(), grain, fitting, [&](std::size_t begin, std::size_t end, std::size_t thread) {
      ExactSearch::Lists nearest;
      if (exact_) nearest = exact_->nearest_others(nodes.subspan(begin, end - begin), nearest_known, job.quietly());
      for (std::size_t i = begin; i < end; ++i) {
        job.check();
        lists[i] = exact_ ? drawers[thread].draw_quickly(nodes[i], nearest[i - begin]) : drawers[thread].draw(nodes[i]);
      }
    });
    return lists;
  }

  std::shared_ptr<const Dataset> points_;
  LongLinkOptions options_;
  std::size_t count_;
  std::optional<ExactSearch> exact_;  ///< For quick draws.
};

}  // namespace

std::size_t link_sample_size(std::size_t n, double phi, std::size_t links) {
  const auto sample = static_cast<std::size_t>(std::llround(std::pow(static_cast<double>(n), phi)));
  return std::min(std::max(sample, links), n - 1);
}

std::shared_ptr<const Edges> long_links(std::shared_ptr<const Dataset> points, const LongLinkOptions& options,
                                        std::size_t cache_bytes) {
  if (options.law == LinkLaw::distance && points->metric == Metric::inner_product) {
    throw InputError("--law distance needs a distance, and the inner product is not one. Use --law rank or sampled.");
  }
  require_memory(drawer_bytes(points->size(), options),
                 fmt::format("Drawing long links among {} points by this --law and --phi", points->size()));
  return std::make_shared<LongLinks>(std::move(points), options, cache_bytes);
}

}  // namespace nearwalk
