#pragma once

#include <utility>
#include <vector>

#include "core/engine/searcher.h"
#include "core/engine/walk_plan.h"
#include "core/search/ranking.h"

namespace nearwalk {

/// A whole search: choose the starts, walk, and rank the beam. The plain and the tuned path differ only in a Path:
///   ground(query, beam, job)   what the walk for this query stands on; see Walk
///   estimates()                whether that ground's keys are not the true ones, so that the beam is re-ranked
template <class Path, class Visited>
class WalkingSearcher final : public Searcher {
 public:
  WalkingSearcher(const Engine& engine, Path path, Visited visited = {})
      : engine_(engine), plan_(engine), walk_(plan_.options(), std::move(visited)), path_(std::move(path)) {}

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
    plan_.choose_starts(query, number, starts_, job);
    auto ground = path_.ground(query, walk_.beam(), job);
    walk_.run(ground, starts_, observer);

    ranking_.take(walk_.beam());
    if (path_.estimates()) ranking_.rerank(*engine_.points, query);
    ranking_.best(engine_.settings.top, outcome_.answers);
    outcome_.steps = walk_.steps();
    outcome_.distances = walk_.distances();
    outcome_.reranked = ranking_.reranked().size();
  }

  const Engine& engine_;
  WalkPlan plan_;
  Walk<Visited> walk_;
  Path path_;
  std::vector<NodeId> starts_;
  Ranking ranking_;
  Outcome outcome_;
};

}  // namespace nearwalk
