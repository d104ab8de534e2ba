#include "core/tuned/tuned_searcher.h"

#include <optional>

#include "core/engine/walking_searcher.h"
#include "core/search/stored_ground.h"
#include "core/search/visited_bits.h"
#include "core/tuned/coded_map.h"
#include "core/tuned/tuned_index.h"

namespace nearwalk {
namespace {

/// CodedQuery's counterpart where the points are walked as they are.
class FloatQuery {
 public:
  explicit FloatQuery(const Dataset& points) : points_(points) {}
  void set(Point query) { query_ = query; }
  void measure(std::span<const NodeId> nodes, float* keys) const { measure_ahead(points_, query_, nodes, keys); }

 private:
  const Dataset& points_;
  Point query_;
};

/// Reads stored edges in place, and any others through their interface. See Walk.
template <class Query>
struct TunedGround {
  const Engine& engine;
  const StoredEdges* stored;
  Query& query;
  const Job& job;

  [[nodiscard]] NodeList neighbours(NodeId node, int layer) const {
    job.check();
    if (layer == 0 && stored != nullptr) return {(*stored)[node], nullptr};
    return engine.graph->layer(layer).of(node, job);
  }
  [[nodiscard]] NodeList long_links(NodeId node) const {
    return engine.links ? engine.links->of(node, job) : NodeList{};
  }
  [[nodiscard]] bool counts(NodeId node) const { return !engine.points->is_deleted(node); }
  void measure(std::span<const NodeId> nodes, float* keys) const { query.measure(nodes, keys); }
  void expect(NodeId node) const {
    if (stored != nullptr) stored->prefetch_list(node);
  }
};

template <class Query, class Map>
struct TunedPath {
  const Engine& engine;
  Query walked;
  std::optional<Map> map;
  const StoredEdges* stored = dynamic_cast<const StoredEdges*>(engine.graph->local.get());

  [[nodiscard]] TunedGround<Query> ground(Point query, const Beam& /*beam*/, const Job& job) {
    walked.set(map ? (*map)(query) : query);
    return {engine, stored, walked, job};
  }
  [[nodiscard]] bool estimates() const { return map || engine.tuned->codes; }
};

template <class Query, class Map>
std::unique_ptr<Searcher> tuned_searcher_of(const Engine& engine, Query query, std::optional<Map> map) {
  using Path = TunedPath<Query, Map>;
  return std::make_unique<WalkingSearcher<Path, VisitedBits>>(engine, Path{engine, std::move(query), std::move(map)},
                                                              VisitedBits(engine.points->size()));
}

}  // namespace

std::unique_ptr<Searcher> make_tuned_searcher(const Engine& engine) {
  const TunedIndex& tuned = *engine.tuned;
  if (!tuned.codes) {
    std::optional<QueryMap> map;
    if (engine.reduction) map.emplace(*engine.reduction);
    return tuned_searcher_of(engine, FloatQuery(*engine.mapped), std::move(map));
  }
  const CodeKernels kernels = available_kernels().front();
  std::optional<CodedMap> map;
  if (engine.reduction) map.emplace(*engine.reduction, tuned.map_layers, kernels);
  return tuned_searcher_of(engine, CodedQuery(*tuned.codes, kernels), std::move(map));
}

}  // namespace nearwalk
