// To add a graph, write a function that returns a Graph, and give it the last row here and in graph_choices().

#include "core/engine/stages.h"

#include <algorithm>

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
  const PaperParameters given = paper_parameters(settings);
  const Threshold uniform = threshold_of(given.threshold, static_cast<std::int64_t>(points.size()), d);
  // Lists are computed 64 at a time, in about 20 bytes an edge.
  require_memory(64 * 20 * uniform.degree, fmt::format("Listing about {:.0f} neighbours a node, as {} asks,",
                                                       uniform.degree, settings.M > 0 ? "--M" : "--degree"));

  return settings.M > 0 || (on_sphere && given.uniform) ? uniform.angle
                                                        : measured_threshold(exact, uniform.degree, job);
}

Graph make_knn(const Settings& settings, const GraphSite& site, const Job& job) {
  if (settings.approximate)
    return approximate_knn_graph(*site.exact, {.degree = static_cast<std::size_t>(settings.k), .seed = settings.seed},
                                 job);
  return knn_graph(site.exact, settings.k, site.nearest_lists);
}

Graph make_threshold(const Settings& settings, const GraphSite& site, const Job& job) {
  return threshold_graph(site.exact, threshold_distance(settings, *site.exact, job), local_cache_bytes(settings));
}

Graph make_pruned(const Settings& settings, const GraphSite& site, const Job& job) {
  const BuildOptions options{static_cast<std::size_t>(settings.k), static_cast<std::size_t>(settings.refine),
                             settings.seed};
  if (settings.refine == 0) return pruned_graph(*site.points, options, job);
  return refined_graph(settings.quantize == Quantize::none ? *site.points : encode_points(*site.points, job), options,
                       job);
}

Graph make_hnsw(const Settings& settings, const GraphSite& site, const Job& job) {
  return grown_graph(*site.points, hnsw_options(settings), *site.plan, site.grown.get(), job);
}

Graph make_vamana(const Settings& settings, const GraphSite& site, const Job& job) {
  BuildOptions options = hnsw_options(settings);
  options.degree = std::min<std::size_t>(settings.k, site.points->size());
  options.alpha = settings.alpha;
  return grown_graph(*site.points, options, *site.plan, site.grown.get(), job);
}

}  // namespace

GrowthStage plan_growth(const Settings& settings, const Dataset& points, const Job& job) {
  GrowthPlan plan = growth_plan(points, settings.order, settings.graph == GraphKind::vamana, settings.seed, job);
  if (!settings.insert.empty()) {
    const auto node = points.node_with_id(settings.insert);
    if (!node) throw InputError("--insert {}: none of the {} points has this id.", settings.insert, points.size());
    const auto position = static_cast<std::size_t>(std::ranges::find(plan.order, *node) - plan.order.begin());
    plan.inserted = std::max<std::size_t>(position, 1);
    (position == 0 ? plan.watches_first : plan.watches_next) = true;
  } else if (settings.inserted > 0) {
    plan.inserted = std::min<std::size_t>(settings.inserted, plan.inserted);
  }
  if (settings.insert.empty() && settings.deleted > 0) {
    remove_share(plan, settings.deleted, points.size(), settings.seed);
    plan.repairs = settings.repair;
  }
  GrowthStage stage{std::make_shared<GrowthPlan>(std::move(plan))};
  if (std::vector<bool> absent = stage.plan->absent(points.size()); !absent.empty()) {
    const auto present = std::make_shared<Dataset>(points);
    present->deleted = std::move(absent);
    stage.exact = std::make_shared<ExactSearch>(present);
  }
  return stage;
}

std::size_t cache_budget(const Settings& settings) {
  return static_cast<std::size_t>(std::min(1e6 * settings.cache_mb, available_memory() / 3));
}

std::size_t local_cache_bytes(const Settings& settings) { return cache_budget(settings) / 8 * 7; }
std::size_t link_cache_bytes(const Settings& settings) { return cache_budget(settings) / 8; }

std::span<const GraphRecipe> graph_recipes() {
  // clang-format off
  static const std::vector<GraphRecipe> recipes = {
    {.name = "knn", .make = make_knn,
     .lazy = [](const Settings& settings) { return !settings.approximate; }},
    {.name = "threshold", .make = make_threshold,
     .lazy = [](const Settings& /*settings*/) { return true; }},
    {.name = "pruned", .make = make_pruned},
    {.name = "hnsw", .make = make_hnsw},
    {.name = "vamana", .make = make_vamana},
  };
  // clang-format on
  return recipes;
}

}  // namespace nearwalk
