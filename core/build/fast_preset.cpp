#include "core/build/builders.h"

#include <algorithm>
#include <array>

#include "core/reduce/codes.h"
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

/// Whether the first `dim` coordinates of the rows keep their order when they are rounded to codes.
bool codes_are_fine_enough(const Matrix& rows, std::size_t dim, Metric metric) {
  Matrix seen(rows.size(), dim);
  for (std::size_t i = 0; i < rows.size(); ++i) std::ranges::copy(rows[i].first(dim), seen[i].begin());
  const double unrounded = share_kept(seen, dim, metric, 14);
  const CodeGrid grid = CodeGrid::fitting({seen, metric});
  std::vector<std::int8_t> code(seen.dim());
  for (std::size_t row = 0; row < seen.size(); ++row) {
    grid.encode(seen[row], code.data());
    std::ranges::copy(code, seen[row].begin());
  }
  return share_kept(seen, dim, metric, 14) >= unrounded - 0.025;
}

}  // namespace

FastChoice choose_fast(const ExactSearch& exact, std::int64_t seed, const Job& job) {
  const Dataset& points = exact.points();
  FastChoice choice{.k = 31};  // With its count, a list fills two cache lines.
  if (points.size() < 4 * neighbourhood) return choice;
  const Vectors rows = neighbourhoods(exact, seed, job);

  // A reduction must at least halve a code to repay the mapping of each query.
  const auto worth_trying = std::ranges::count_if(trial_dims, [&](std::size_t dim) { return 2 * dim <= points.dim(); });
  if (worth_trying > 0) {
    const Reduction widest = pca_reduction(points, trial_dims[worth_trying - 1], seed, job);
    const Matrix mapped = widest.map_all(rows, job);
    for (const std::size_t dim : std::span(trial_dims).first(worth_trying)) {
      if (share_kept(mapped, dim, widest.metric, 24) < 0.95) continue;
      choice.reduce_dim = static_cast<int>(dim);
      choice.quantize = codes_are_fine_enough(mapped, dim, widest.metric);
      return choice;
    }
  }
  choice.quantize = codes_are_fine_enough(rows.floats(), points.dim(), points.metric);
  return choice;
}

}  // namespace nearwalk
