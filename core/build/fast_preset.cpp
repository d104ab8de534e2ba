#include "core/build/builders.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/build/pruning.h"
#include "core/reduce/nibble_codes.h"
#include "core/reduce/reduction.h"

namespace nearwalk {
namespace {

constexpr std::size_t trial_points = 64;
constexpr std::size_t neighbourhood = 128;
constexpr std::size_t wanted_rank = 10;

/// With their tails, codes of these lengths fill half a cache line, one, two and four.
constexpr std::array<std::size_t, 4> trial_dims = {28, 60, 124, 252};

/// For each of a few points: itself, then its nearest others in their true order.
Vectors neighbourhoods(const ExactSearch& exact, std::int64_t seed, const Job& job) {
  const Vectors& vectors = exact.points().vectors;
  const std::vector<NodeId> centres = sample_nodes(exact.points(), trial_points, seed);
  const ExactSearch::Lists lists = exact.nearest(vectors.rows(centres), neighbourhood, job);
  std::vector<NodeId> nodes;
  for (std::size_t i = 0; i < centres.size(); ++i) {
    nodes.push_back(centres[i]);
    for (const Neighbour near : std::span(lists[i]).subspan(1)) nodes.push_back(near.node);
  }
  return vectors.select(nodes);
}

/// The share of each point's 10 nearest that are among its `places` nearest by the first `dim` coordinates of `seen`.
/// Ties count against it, since a walk cannot find its way across them.
double share_kept(const Matrix& seen, std::size_t dim, Metric metric, std::size_t places) {
  std::size_t kept = 0;
  std::vector<float> keys(neighbourhood - 1);
  for (std::size_t centre = 0; centre < seen.size(); centre += neighbourhood) {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      keys[i] = key_between(metric, seen[centre].first(dim), seen[centre + 1 + i].first(dim));
    }
    std::vector<float> sorted = keys;
    std::ranges::sort(sorted);
    kept += std::count_if(keys.begin(), keys.begin() + wanted_rank, [&](float key) { return key < sorted[places]; });
  }
  return static_cast<double>(kept * neighbourhood) / static_cast<double>(wanted_rank * seen.size());
}

/// Whether the rows keep their order when they are rounded to 8 bits.
bool bytes_are_fine_enough(Matrix seen, Metric metric) {
  const std::size_t dim = seen.dim();
  const double unrounded = share_kept(seen, dim, metric, 14);
  const CodeGrid grid = CodeGrid::fitting({seen, metric});
  std::vector<std::int8_t> code(seen.dim());
  for (std::size_t row = 0; row < seen.size(); ++row) {
    grid.encode(seen[row], code.data());
    std::ranges::copy(code, seen[row].begin());
  }
  return share_kept(seen, dim, metric, 14) >= unrounded - 0.025;
}

/// Codes of 4 bits are less exact, and pay only by fetching fewer cache lines, where bytes would not stay in the cache.
bool nibbles_pay(const Dataset& rows, std::size_t n, const Job& job) {
  constexpr std::size_t cached_bytes = std::size_t{16} << 20;
  const auto lines = [](std::size_t stride) { return (stride + 63) / 64; };
  const std::size_t stride = CodeRows::stride_for(rows.dim());
  if (n * stride <= cached_bytes || lines(NibbleGrid::stride_for(rows.dim())) == lines(stride)) return false;
  return share_kept(encode_nibbles(rows, job).vectors.floats(), rows.dim(), rows.metric, 24) >= 0.98;
}

/// The mean number of a point's neighbourhood that no nearer one covers. It grows with the intrinsic dimension.
double natural_degree(const Dataset& rows) {
  Pruner pruner(rows, {rule_of_refined_graph(0).slack, neighbourhood});
  const std::vector<NodeId> nodes = first_nodes(rows.size());
  std::size_t kept = 0;
  for (NodeId centre = 0; centre < rows.size(); centre += neighbourhood)
    kept += pruner.prune(centre, std::span(nodes).subspan(centre, neighbourhood)).size();
  return static_cast<double>(kept * neighbourhood) / static_cast<double>(rows.size());
}

/// The rows under the narrowest PCA that keeps them nearly in order; as they are if none does.
Dataset least_reduced(const Dataset& points, const Vectors& rows, std::int64_t seed, const Job& job) {
  // A reduction must at least halve a code to repay the mapping of each query.
  const auto worth_trying = std::ranges::count_if(trial_dims, [&](std::size_t dim) { return 2 * dim <= points.dim(); });
  if (worth_trying > 0) {
    const Reduction widest = pca_reduction(points, trial_dims[worth_trying - 1], seed, job);
    const Matrix mapped = widest.map_all(rows, job);
    for (const std::size_t dim : std::span(trial_dims).first(worth_trying)) {
      if (share_kept(mapped, dim, widest.metric, 24) < 0.95) continue;
      Matrix first(mapped.size(), dim);
      for (std::size_t i = 0; i < mapped.size(); ++i) std::ranges::copy(mapped[i].first(dim), first[i].begin());
      return {std::move(first), widest.metric};
    }
  }
  return {rows.floats(), points.metric};
}

}  // namespace

FastChoice choose_fast(const ExactSearch& exact, std::int64_t seed, Edition edition, const Job& job) {
  const Dataset& points = exact.points();
  FastChoice choice{.k = 31};  // With its count, a list fills whole cache lines.
  if (points.size() < 4 * neighbourhood) return choice;
  const Dataset rows = least_reduced(points, neighbourhoods(exact, seed, job), seed, job);
  if (rows.dim() < points.dim()) choice.reduce_dim = static_cast<int>(rows.dim());
  if (bytes_are_fine_enough(rows.vectors.floats(), rows.metric)) choice.code_bits = 8;
  if (edition == Edition::first) return choice;

  if (choice.code_bits == 8 && nibbles_pay(rows, points.size(), job)) choice.code_bits = 4;
  const double degree = natural_degree(rows);
  choice.k = 16 * std::clamp(static_cast<int>(std::ceil(degree / 8)), 2, 6) - 1;
  choice.refine = std::min(128, 2 * (choice.k + 1));
  // Many long rows at the greatest degree are the hardest case, and one where other libraries build slowly too.
  if (choice.code_bits == 4 && choice.k == 95) choice.refine = 256;
  return choice;
}

}  // namespace nearwalk
