#include "core/tuned/tuned_searcher.h"

#include <optional>

#include "core/engine/walk_plan.h"
#include "core/search/ranking.h"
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
    if (layer == 0 && stored != nullptr) return {(*stored)[node], nullptr};
    job.check();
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
class TunedSearcher final : public Searcher {
 public:
  TunedSearcher(const Engine& engine, Query query, std::optional<Map> map)
      : engine_(engine),
        stored_(dynamic_cast<const StoredEdges*>(engine.graph->local.get())),
        plan_(engine),
        walk_(plan_.options(), VisitedBits(engine.points->size())),
        query_(std::move(query)),
        map_(std::move(map)) {}

  const Outcome& search(Point query, std::size_t number, const Job& job) override {
    NoObserver nobody;
    run(query, number, nobody, job);
    return outcome_;
  }

  Trace trace(Point query, std::size_t number, const Job& job) override {
    Trace trace{.query = {query.begin(), query.end()}};
    Recorder recorder(trace);
    run(query, number, recorder, job);
    trace.reranked.assign(ranking_.reranked().begin(), ranking_.reranked().end());
    trace.answers = outcome_.answers;
    return trace;
  }

 private:
  template <class Observer>
  void run(Point query, std::size_t number, Observer& observer, const Job& job) {
    job.check();
    plan_.choose_starts(query, number, starts_);
    query_.set(map_ ? (*map_)(query) : query);
    TunedGround<Query> ground{engine_, stored_, query_, job};
    walk_.run(ground, starts_, observer);

    ranking_.take(walk_.beam());
    if (map_ || engine_.tuned->codes) ranking_.rerank(*engine_.points, query);
    ranking_.best(engine_.settings.top, outcome_.answers);
    outcome_.steps = walk_.steps();
    outcome_.distances = walk_.distances();
    outcome_.reranked = ranking_.reranked().size();
  }

  const Engine& engine_;
  const StoredEdges* stored_;
  WalkPlan plan_;
  Walk<VisitedBits> walk_;
  Query query_;
  std::optional<Map> map_;
  std::vector<NodeId> starts_;
  Ranking ranking_;
  Outcome outcome_;
};

}  // namespace

std::unique_ptr<Searcher> make_tuned_searcher(const Engine& engine) {
  const TunedIndex& tuned = *engine.tuned;
  if (!tuned.codes) {
    std::optional<QueryMap> map;
    if (engine.reduction) map.emplace(*engine.reduction);
    return std::make_unique<TunedSearcher<FloatQuery, QueryMap>>(engine, FloatQuery(*engine.mapped), std::move(map));
  }
  const CodeKernels kernels = available_kernels().front();
  std::optional<CodedMap> map;
  if (engine.reduction) map.emplace(*engine.reduction, tuned.map_layers, kernels);
  return std::make_unique<TunedSearcher<CodedQuery, CodedMap>>(engine, CodedQuery(*tuned.codes, kernels),
                                                               std::move(map));
}

}  // namespace nearwalk
