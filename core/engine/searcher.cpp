#include "core/engine/searcher.h"

#include "core/engine/ground.h"
#include "core/engine/walk_plan.h"
#include "core/reduce/reduction.h"
#include "core/search/ranking.h"
#include "core/tuned/tuned_searcher.h"

namespace nearwalk {
namespace {

/// A scan computes the lists of several nodes for the price of one. So when a search needs a list, this also asks for
/// those of the nodes that it is likely to expand next.
class ForeseeingGround : public PlainGround {
 public:
  ForeseeingGround(const Engine& engine, Point query, const Beam& beam, const Job& job)
      : PlainGround(engine, query, job),
        local_(*engine.graph->local),
        beam_(beam),
        job_(job),
        at_once_(local_.lazy() ? engine.exact->queries_a_pass() : 1) {}

  [[nodiscard]] NodeList neighbours(NodeId node, int layer) {
    if (at_once_ > 1 && asked_.visit(node)) {
      std::vector<NodeId> likely{node};
      for (const Beam::Entry& entry : beam_.entries()) {
        if (likely.size() == at_once_) break;
        if (!entry.expanded && asked_.visit(entry.node)) likely.push_back(entry.node);
      }
      local_.prepare(likely, job_);
    }
    return PlainGround::neighbours(node, layer);
  }

 private:
  const Edges& local_;
  const Beam& beam_;
  const Job& job_;
  std::size_t at_once_;
  VisitedSet asked_;
};

class PlainSearcher final : public Searcher {
 public:
  explicit PlainSearcher(const Engine& engine) : engine_(engine), plan_(engine), walk_(plan_.options()) {}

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
    plan_.choose_starts(query, number, starts_);
    place_query(engine_, query, walked_);
    ForeseeingGround ground(engine_, walked_, walk_.beam(), job);
    walk_.run(ground, starts_, observer);
    outcome_.steps = walk_.steps();
    outcome_.distances = walk_.distances();
    collect_answers(query);
  }

  void collect_answers(Point query) {
    ranking_.take(walk_.beam());
    if (engine_.reduction) ranking_.rerank(*engine_.points, query);
    ranking_.best(engine_.settings.top, outcome_.answers);
    outcome_.reranked = ranking_.reranked().size();
  }

  const Engine& engine_;
  WalkPlan plan_;
  Walk<> walk_;
  std::vector<NodeId> starts_;
  std::vector<float> walked_;
  Ranking ranking_;
  Outcome outcome_;
};

}  // namespace

void place_query(const Engine& engine, Point query, std::vector<float>& walked) {
  if (!engine.reduction) return walked.assign(query.begin(), query.end());
  QueryMap map(*engine.reduction);
  const Point mapped = map(query);
  walked.assign(mapped.begin(), mapped.end());
}

std::unique_ptr<Searcher> make_searcher(const Engine& engine) {
  return engine.tuned ? make_tuned_searcher(engine) : std::make_unique<PlainSearcher>(engine);
}

}  // namespace nearwalk
