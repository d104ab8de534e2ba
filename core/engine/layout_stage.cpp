#include "core/engine/layout_stage.h"

#include <algorithm>
#include <atomic>

#include "core/build/builders.h"
#include "core/io/disk_cache.h"
#include "core/space/linear_algebra.h"

namespace nearwalk {
namespace {

/// Raise it with any change to the maps that are made, or the disk cache will serve the old ones.
constexpr int layout_method = 1;
constexpr std::size_t mapped_neighbours = 15;
constexpr std::size_t audited_points = 400;

/// The points on their first principal axes: as many as hold most of the variance, up to a limit.
Matrix leading_coordinates(const Dataset& points, std::int64_t seed, const Job& job) {
  constexpr std::size_t most = 128;
  Components found = principal_components(sample_rows(points, 4096, seed), most, job);
  std::size_t dim = 0;
  for (double held = 0; dim < most && (dim < 32 || dim % 16 != 0 || held < 0.85 * found.total_variance); ++dim)
    held += found.variances[dim];
  found.axes.resize(dim);
  Reduction reduction{.centre = std::move(found.mean)};
  reduction.layers.push_back({std::move(found.axes), std::vector<float>(dim)});
  return reduction.map_all(points.vectors, job);
}

StoredEdges exact_lists(const ExactSearch& exact, std::size_t k, const Job& job) {
  constexpr std::size_t batch = 2048;
  const std::vector<NodeId> all = first_nodes(exact.size());
  StoredEdges lists(all.size(), k);
  exact.expect_many_queries();
  std::vector<NodeId> ends;
  for (std::size_t first = 0; first < all.size(); first += batch) {
    job.progress("Finding neighbours", first, all.size());
    const auto nodes = std::span(all).subspan(first, std::min(batch, all.size() - first));
    const ExactSearch::Lists found = exact.nearest(exact.points().vectors.rows(nodes), k + 1, job.quietly());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      ends.clear();
      for (const Neighbour near : found[i]) {
        if (near.node != nodes[i]) ends.push_back(near.node);
      }
      lists.set(nodes[i], ends);
    }
  }
  return lists;
}

StoredEdges lists_among(Vectors vectors, std::size_t k, std::int64_t seed, const Job& job) {
  const ExactSearch exact(std::make_shared<Dataset>(Dataset{std::move(vectors)}));
  if (exact.points().dim() <= 7 || exact.size() <= 20'000) return exact_lists(exact, k, job);
  return static_cast<const StoredEdges&>(*approximate_knn_graph(exact, {.degree = k, .seed = seed}, job).local);
}

/// The `k` of each node's candidates that are truly nearest.
StoredEdges reranked_lists(const Dataset& points, const StoredEdges& candidates, std::size_t k, const Job& job) {
  StoredEdges lists(points.size(), k);
  std::atomic<std::size_t> done = 0;
  parallel_for(points.size(), 512, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::vector<float> keys(candidates.capacity());
    std::vector<Neighbour> ranked;
    std::vector<NodeId> ends;
    for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
      points.keys(points[node], candidates[node], keys.data());
      ranked.clear();
      for (const NodeId other : candidates[node]) ranked.push_back({keys[ranked.size()], other});
      std::ranges::sort(ranked);
      ends.resize(ranked.size());
      std::ranges::transform(ranked, ends.begin(), &Neighbour::node);
      lists.set(node, ends);
    }
    job.progress("Ranking neighbours", done += end - begin, points.size());
  });
  points.vectors.require_intact();
  return lists;
}

std::string cache_key(const Engine& engine, LayoutSurface surface) {
  return fmt::format("layout {} {} seed={} {}", layout_method, surface == LayoutSurface::sphere ? "sphere" : "plane",
                     engine.settings.seed, engine.content_key);
}

}  // namespace

StoredEdges neighbours_to_map(const Dataset& points, std::int64_t seed, const Job& job) {
  // In a small set, as many neighbours as usual would tie every cluster to the others.
  const std::size_t k = std::min({mapped_neighbours, 2 + points.size() / 8, points.size() - 1});
  if (points.dim() < 160 || points.size() <= 5000) return lists_among(points.vectors, k, seed, job);
  return reranked_lists({points.vectors}, lists_among(leading_coordinates(points, seed, job), 2 * k, seed, job), k,
                        job);
}

double share_of_neighbours_kept(const ExactSearch& exact, const Matrix& places, std::int64_t seed, const Job& job) {
  const Dataset& points = exact.points();
  const auto dots = std::make_shared<Dataset>(Dataset{.vectors = places, .deleted = points.deleted});
  const std::vector<NodeId> nodes = sample_nodes(points, audited_points, seed);
  ExactSearch::Lists truth = exact.nearest(points.vectors.rows(nodes), Layout::neighbourhood + 1, job);
  ExactSearch::Lists shown = ExactSearch(dots).nearest(dots->vectors.rows(nodes), Layout::neighbourhood + 1, job);
  std::size_t kept = 0;
  std::size_t wanted = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::vector<Neighbour>* list : {&truth[i], &shown[i]}) {
      std::erase_if(*list, [&](Neighbour near) { return near.node == nodes[i]; });
      list->resize(std::min(list->size(), Layout::neighbourhood));
    }
    // A point that ties with the last of the true neighbours is as good as that one.
    const Row from = points[nodes[i]];
    for (const Neighbour dot : shown[i]) kept += points.key(from, dot.node) <= truth[i].back().key ? 1 : 0;
    wanted += truth[i].size();
  }
  return wanted == 0 ? 1 : static_cast<double>(kept) / static_cast<double>(wanted);
}

std::optional<Layout> cached_layout(const Engine& engine, LayoutSurface surface) {
  Layout layout{surface};
  const auto read = [&](SealedReader& reader) {
    layout.kept = reader.get<double>("the share of neighbours kept");
    BulkVector<float> values = reader.get_array<float>("the places");
    reader.expect(values.size() == 3 * engine.points->size() && all_finite(values), "the places");
    layout.places = {std::move(values), 3};
  };
  if (!engine.disk_cache || !engine.disk_cache->load(cache_key(engine, surface), read)) return std::nullopt;
  return layout;
}

Layout first_layout(const Engine& engine, LayoutSurface surface, const Job& job) {
  // Two lists of neighbours, the springs made from them, and several places a point.
  require_memory(800 * static_cast<double>(engine.points->size()),
                 fmt::format("A map of {} points", engine.points->size()));
  return {surface, first_places(*engine.points, {surface, engine.settings.seed}, job)};
}

Layout settled_layout(const Engine& engine, LayoutSurface surface, const Job& job,
                      const std::function<void(Layout)>& watcher) {
  if (std::optional<Layout> cached = cached_layout(engine, surface)) return std::move(*cached);
  const std::int64_t seed = engine.settings.seed;
  std::function<void(Matrix)> pass_on;
  if (watcher) pass_on = [&](Matrix places) { watcher({surface, std::move(places)}); };
  Layout layout = first_layout(engine, surface, job);
  layout.places =
      settle_places(layout.places, neighbours_to_map(*engine.points, seed, job), {surface, seed}, job, pass_on);
  const double kept = share_of_neighbours_kept(*engine.exact, layout.places, seed, job);
  layout.kept = kept;
  if (engine.disk_cache) {
    engine.disk_cache->store(cache_key(engine, surface), [&](SealedWriter& writer) {
      writer.put(kept);
      writer.put_array(std::span(layout.places.data(), 3 * layout.places.size()));
    });
  }
  return layout;
}

}  // namespace nearwalk
