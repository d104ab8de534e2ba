#include <algorithm>

#include "core/engine/stages.h"
#include "core/index/index_readers.h"
#include "core/io/disk_cache.h"

namespace nearwalk {
namespace {

void restore_lists(const DiskCache& cache, const std::string& key, ListCache& lists, std::size_t nodes) {
  constexpr std::string_view what = "the lists";
  BulkVector<NodeId> words;  // For each list its node, its length and its ends.
  if (!cache.load(key, [&](SealedReader& reader) { words = reader.get_array<NodeId>(what); })) return;
  for (std::span<const NodeId> rest = words; rest.size() >= 2 && rest[1] <= rest.size() - 2;
       rest = rest.subspan(2 + rest[1])) {
    const auto ends = rest.subspan(2, rest[1]);
    if (std::ranges::any_of(ends, [&](NodeId end) { return end >= nodes; })) return;
    lists.keep(rest[0], std::make_shared<const std::vector<NodeId>>(ends.begin(), ends.end()));
  }
}

void store_lists(const DiskCache& cache, const std::string& key, ListCache& lists) {
  const std::size_t fresh = lists.unsaved().value_or(0);
  if (fresh == 0) return;
  const auto all = lists.all();
  double bytes = 0;
  for (const auto& [node, list] : all) bytes += 8 + 4 * static_cast<double>(list->size());
  // Computing a list takes about as long as writing 16 kB, so a large entry is not written again for a few more.
  const bool worthwhile = bytes < 16e6 || bytes < 16e3 * static_cast<double>(fresh);
  if (!worthwhile || bytes > std::min({256e6, cache.most_bytes() / 2, available_memory() / 4})) return;
  lists.mark_saved();
  BulkVector<NodeId> words;
  for (const auto& [node, list] : all) {
    words.insert(words.end(), {node, static_cast<NodeId>(list->size())});
    words.insert(words.end(), list->begin(), list->end());
  }
  cache.store(key, [&](SealedWriter& writer) { writer.put_array(words); });
}

}  // namespace

std::shared_ptr<const DiskCache> disk_cache_of(const Settings& settings) {
  return settings.disk_cache_mb > 0 ? std::make_shared<DiskCache>(1e6 * settings.disk_cache_mb) : nullptr;
}

std::string CachedStages::digest(const Dataset& rows) const { return cache ? content_digest(rows, job) : ""; }

FastChoice CachedStages::choice(const std::string& key, const std::function<FastChoice()>& make) const {
  FastChoice kept;
  if (cache && cache->load(key, [&](SealedReader& reader) { kept = reader.get<FastChoice>("the choice"); }))
    return kept;
  kept = make();
  if (cache) cache->store(key, [&](SealedWriter& writer) { writer.put(kept); });
  return kept;
}

ReducedStage CachedStages::reduced(const std::string& key, const Dataset& points,
                                   const ReductionOptions& options) const {
  const auto reduction = std::make_shared<Reduction>();
  Vectors rows;
  // A learned map with a file of its own is kept there.
  const bool kept = cache && (options.kind == Reduce::pca || options.map_file.empty());
  if (!kept || !cache->load(key, [&](SealedReader& reader) {
        *reduction = get_reduction(reader);
        rows = reader.get_vectors("the mapped points");
      })) {
    *reduction = make_reduction(points, options, job);
    rows = reduction->map_all(points.vectors, job);
    if (kept) {
      cache->store(key, [&](SealedWriter& writer) {
        put_reduction(*reduction, writer);
        writer.put_vectors(rows);
      });
    }
  }
  const auto mapped = std::make_shared<Dataset>(reduction->as_points(points, std::move(rows)));
  return {reduction, mapped, std::make_shared<ExactSearch>(mapped), digest(*mapped)};
}

Graph CachedStages::built_graph(const std::string& key, const GraphSite& site,
                                const std::function<Graph()>& make) const {
  Graph graph;
  if (cache && cache->load(key, [&](SealedReader& reader) {
        SearchRules unused;
        const auto capacity = reader.get<std::uint64_t>("the graph");
        graph = get_graph(reader, site.points->size(), "the cache", unused, capacity);
        get_starts(reader, site.points->size(), graph);
      })) {
    return graph;
  }
  graph = make();
  if (const auto* stored = dynamic_cast<const StoredEdges*>(graph.local.get()); cache && stored != nullptr) {
    cache->store(key, [&](SealedWriter& writer) {
      writer.put<std::uint64_t>(stored->capacity());
      put_graph({.points = site.points, .graph = std::make_shared<Graph>(graph)}, writer, job.quietly());
    });
  }
  return graph;
}

std::function<void()> CachedStages::lists(const std::string& key, std::shared_ptr<ListCache> lists,
                                          std::size_t nodes) const {
  if (!cache) return [] {};
  if (!lists->unsaved()) {
    restore_lists(*cache, key, *lists, nodes);
    lists->mark_saved();
  }
  return [cache = cache, key, lists = std::move(lists)] { store_lists(*cache, key, *lists); };
}

}  // namespace nearwalk
