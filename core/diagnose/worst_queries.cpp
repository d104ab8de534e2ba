#include "core/diagnose/worst_queries.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace nearwalk {

std::vector<NodeId> worst_queries_first(const Evaluation& evaluation) {
  std::vector<NodeId> order(evaluation.results.size());
  std::iota(order.begin(), order.end(), NodeId{0});
  std::ranges::stable_sort(order, {}, [&](NodeId query) {
    const QueryResult& result = evaluation.results[query];
    return std::tuple(result.recall, result.nearest_distance - result.answer_distance, -std::int64_t{result.distances});
  });
  return order;
}

}  // namespace nearwalk
