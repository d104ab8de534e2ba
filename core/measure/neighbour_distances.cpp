#include "core/measure/evaluation.h"

#include <cmath>

#include "core/space/random.h"

namespace nearwalk {

NeighbourDistances neighbour_distances(const ExactSearch& exact, std::size_t count, std::int64_t seed, const Job& job) {
  constexpr std::size_t neighbours = 20;
  constexpr std::size_t pairs_a_point = 16;
  const Dataset& points = exact.points();
  if (points.metric == Metric::inner_product) {
    throw InputError("The inner product is not a distance, so it has no dimension. Use --metric l2 or angular.");
  }
  Random random(seed, Purpose::sample, 0);
  const auto any_node = [&] { return static_cast<NodeId>(random.below(points.size())); };
  std::vector<NodeId> sample(count);
  double squares = 0;
  for (NodeId& node : sample) {
    node = any_node();
    const Row point = points[node];
    for (std::size_t pair = 0; pair < pairs_a_point; ++pair) squares += points.key(point, any_node());
  }

  NeighbourDistances found{.typical = std::sqrt(squares / static_cast<double>(count * pairs_a_point))};
  double log_ratios = 0;
  double terms = 0;
  for (std::vector<Neighbour>& list : exact.nearest(points.vectors.rows(sample), neighbours + 1, job)) {
    std::erase_if(list, [](Neighbour other) { return other.key == 0; });
    if (list.empty()) continue;
    found.nearest.push_back(std::sqrt(list.front().key));
    for (const Neighbour& other : list) log_ratios += std::log(static_cast<double>(list.back().key) / other.key) / 2;
    terms += static_cast<double>(list.size() - 1);
  }
  found.intrinsic_dimension = log_ratios > 0 ? terms / log_ratios : std::nan("");
  return found;
}

}  // namespace nearwalk
