#include "core/engine/graph_stage.h"

#include "core/graph/approximate_graph.h"
#include "core/graph/exact_graphs.h"
#include "core/graph/pruned_graph.h"
#include "core/index/hnsw_build.h"
#include "core/theory/threshold.h"

namespace nearwalk {
namespace {

/// M means what it does in the paper wherever the points lie on a sphere. A degree is turned into a threshold by cap
/// volumes if they are uniform there, and by measuring otherwise.
double threshold_distance(const Settings& settings, const ExactSearch& exact, const Job& job) {
  const Dataset& points = exact.points();
  const bool on_sphere = points.metric == Metric::angular && points.dim() > 1;
  if (settings.M > 0 && !on_sphere) {
    throw InputError("--M is defined for points on a sphere. Use --metric angular, or set the threshold by --degree.");
  }
  const int d = std::max(1, static_cast<int>(points.dim()) - 1);
  const Threshold uniform = threshold_of(settings, static_cast<std::int64_t>(points.size()), d);
  const bool is_uniform = on_sphere && settings.generated() && settings.distribution == Distribution::uniform &&
                          settings.reduce == Reduce::none;
  return settings.M > 0 || is_uniform ? uniform.angle : measured_threshold(exact, uniform.degree, job);
}

}  // namespace

std::size_t local_cache_bytes(const Settings& settings) { return settings.cache_mb * std::size_t{875'000}; }
std::size_t link_cache_bytes(const Settings& settings) { return settings.cache_mb * std::size_t{125'000}; }

bool graph_is_lazy(const Settings& settings) {
  return settings.graph == GraphKind::threshold || (settings.graph == GraphKind::knn && !settings.approximate);
}

Graph make_graph(const Settings& settings, const GraphSite& site, const Job& job) {
  switch (settings.graph) {
    case GraphKind::knn:
      if (settings.approximate) return approximate_knn_graph(*site.exact, settings.k, settings.seed, job);
      return knn_graph(site.exact, settings.k, site.nearest_lists);
    case GraphKind::threshold:
      return threshold_graph(site.exact, threshold_distance(settings, *site.exact, job), local_cache_bytes(settings));
    case GraphKind::pruned:
      return pruned_graph(*site.points, settings.k, settings.seed, job);
    case GraphKind::hnsw:
      return build_hnsw(*site.points, settings, job);
  }
  throw InputError("This build cannot make that graph. Use --graph knn or threshold.");
}

}  // namespace nearwalk
