#include "core/diagnose/losses.h"

#include <algorithm>
#include <map>

#include "core/diagnose/reach.h"

namespace nearwalk {
namespace {

bool holds_node(std::span<const Neighbour> among, NodeId node) {
  return std::ranges::find(among, node, &Neighbour::node) != among.end();
}

/// What an index would answer if it measured every point, and so needed no graph.
class PerfectSearch {
 public:
  /// Without its codes if `uncoded`; with a re-ranking of every point if `unlimited`.
  PerfectSearch(const Engine& engine, bool uncoded, bool unlimited) : index_(engine), options_(engine.search) {
    if (uncoded) {
      index_.codes = nullptr;
      index_.coded_reduction = nullptr;
      index_.round_query = nullptr;
      if (!index_.reranking.after_reduction) index_.reranking.vectors = nullptr;
    }
    if (unlimited && index_.reranking.of != Reranking::Of::nothing) {
      // Then only the vectors that it re-ranks on matter.
      const Reranking last = std::exchange(index_.reranking, {Reranking::Of::nothing});
      if (!last.after_reduction)
        index_ = {.points = index_.points, .graph = index_.graph, .reranking = index_.reranking};
      index_.codes = uncoded ? nullptr : last.vectors;
    }
    if (!index_.estimates()) return;
    auto rows =
        std::make_shared<Dataset>(Dataset{.vectors = index_.walked()->vectors, .metric = index_.walked()->metric});
    rows->deleted = engine.truth->among()->points().deleted;
    exact_.emplace(std::move(rows));
  }

  /// For each search, the true neighbours that even this one misses.
  [[nodiscard]] std::vector<std::vector<Neighbour>> missed(std::span<const OneSearch> searches, const Job& job) const {
    std::vector<std::vector<Neighbour>> missed(searches.size());
    if (!exact_) return missed;
    QueryPlacer place(index_);
    Matrix placed(searches.size(), index_.walked()->dim());
    std::vector<Point> queries;
    for (const OneSearch& search : searches) {
      std::ranges::copy(place(search.trace.query, options_.length_of(search.number)), placed[queries.size()].begin());
      queries.emplace_back(placed[queries.size()]);
    }
    // A few more, since the walk's own way of measuring may round otherwise.
    const ExactSearch::Lists best = exact_->nearest(queries, candidate_count(index_, options_) + 8, job);
    Searcher searcher(index_, options_);
    for (std::size_t i = 0; i < searches.size(); ++i) {
      std::vector<NodeId> nodes(best[i].size());
      std::ranges::transform(best[i], nodes.begin(), &Neighbour::node);
      const Outcome& outcome = searcher.answer_among(nodes, searches[i].trace.query, searches[i].number);
      missed[i] = neighbours_missed(outcome.answers, searches[i].nearest);
    }
    return missed;
  }

 private:
  Index index_;
  SearchOptions options_;
  std::optional<ExactSearch> exact_;
};

/// Finds the beam for each of a search's missed neighbours, and searches once at each width.
class BeamFinder {
 public:
  BeamFinder(const OneSearch& search, const Job& job)
      : search_(search), job_(job), searcher_(search.engine->searcher()) {}

  std::optional<std::size_t> beam_for(NodeId node) {
    const std::size_t widest = std::min(widest_trial, search_.engine->points->size());
    std::size_t failing = search_.engine->search.beam;
    std::size_t finding = 2 * failing;
    for (; !finds(finding, node); finding *= 2) {
      if (finding >= widest) return std::nullopt;
      failing = finding;
    }
    while (finding > failing + 1) {
      const std::size_t middle = failing + (finding - failing) / 2;
      (finds(middle, node) ? finding : failing) = middle;
    }
    return finding;
  }

  /// Whether the search's own beam finds it once the nodes that fail the filter take no places in it.
  bool finds_with_room(NodeId node) {
    const Engine& engine = *search_.engine;
    if (engine.search.rule(engine) == Filtering::beam) return false;
    if (!missed_with_room_) {
      Searcher roomy = engine.searcher();
      roomy.options.filtering = Filtering::beam;
      missed_with_room_ =
          neighbours_missed(roomy.search(search_.trace.query, search_.number, job_).answers, search_.nearest);
    }
    return !holds_node(*missed_with_room_, node);
  }

 private:
  bool finds(std::size_t width, NodeId node) {
    const auto [missed, is_new] = missed_at_.try_emplace(width);
    if (is_new) {
      searcher_.options.beam = width;
      missed->second =
          neighbours_missed(searcher_.search(search_.trace.query, search_.number, job_).answers, search_.nearest);
    }
    return !holds_node(missed->second, node);
  }

  const OneSearch& search_;
  const Job& job_;
  Searcher searcher_;
  std::map<std::size_t, std::vector<Neighbour>> missed_at_;
  std::optional<std::vector<Neighbour>> missed_with_room_;
};

/// Whether stepping over one failing node at a time does not get there.
bool is_stranded(const OneSearch& search, NodeId node, const Job& job) {
  const Engine& engine = *search.engine;
  return engine.search.rule(engine) == Filtering::two_hop &&
         !UnboundedWalk(search).walk_to(engine.graph->holder_of(node), engine.points->size(), job);
}

class LossFinder {
 public:
  LossFinder(const Engine& engine, bool at_any_beam)
      : at_any_beam_(at_any_beam), coded_(engine, false, at_any_beam), reach_(engine) {
    if (engine.reduction && engine.codes) uncoded_.emplace(engine, true, at_any_beam);
  }

  void add(std::span<const OneSearch> searches, Losses& losses, const Job& job) const {
    const auto misranked = coded_.missed(searches, job);
    const auto by_reduction = uncoded_ ? uncoded_->missed(searches, job) : misranked;
    std::vector<std::vector<Loss>> lost(searches.size());
    const Job fitting = on_threads_that_fit(job, 100 * static_cast<double>(searches[0].engine->points->size()));
    parallel_for(searches.size(), 1, fitting, [&](std::size_t i, std::size_t /*end*/, std::size_t /*thread*/) {
      lost[i] = of_search(searches[i], misranked[i], by_reduction[i], job);
    });
    for (const std::vector<Loss>& some : lost) losses.lost.insert(losses.lost.end(), some.begin(), some.end());
  }

 private:
  std::vector<Loss> of_search(const OneSearch& search, const std::vector<Neighbour>& misranked,
                              const std::vector<Neighbour>& by_reduction, const Job& job) const {
    const Engine& engine = *search.engine;
    const std::vector<Neighbour> missed = neighbours_missed(search.trace.answers, search.nearest);
    const std::optional<Neighbour> displaced = displaced_by_unlisted(search);
    std::optional<BeamFinder> beams;
    std::vector<Loss> lost;
    for (std::size_t rank = 1; const Neighbour& neighbour : search.nearest) {
      Loss loss{search.query_position.value_or(0), neighbour, rank++};
      // A narrow beam may return what a wide one would rank too low.
      if (!holds_node(missed, neighbour.node) && !(at_any_beam_ && holds_node(misranked, neighbour.node))) continue;
      const bool unlisted_nearer = displaced && neighbour.key >= displaced->key;
      if (!unlisted_nearer && holds_node(misranked, neighbour.node)) {
        loss.stage =
            engine.reduction && holds_node(by_reduction, neighbour.node) ? LossStage::reduction : LossStage::codes;
      } else if (!unlisted_nearer && !reach_.leads_to(search, neighbour.node, job)) {
        loss.stage = LossStage::graph;
      } else if (unlisted_nearer || is_stranded(search, neighbour.node, job)) {
        loss.stage = LossStage::filter;
      } else if (at_any_beam_) {
        continue;
      } else {
        if (!beams) beams.emplace(search, job);
        loss.beam = beams->beam_for(neighbour.node);
        if (beams->finds_with_room(neighbour.node)) loss.stage = LossStage::filter;
      }
      lost.push_back(loss);
    }
    return lost;
  }

  bool at_any_beam_;
  PerfectSearch coded_;
  std::optional<PerfectSearch> uncoded_;
  Reachability reach_;
};

Losses losses_of_many(const Engine& engine, const Evaluation& evaluation, bool at_any_beam, const Job& job,
                      const std::function<void(const Losses&)>& so_far) {
  const auto shared = std::make_shared<const Engine>(engine);
  const LossFinder finder(engine, at_any_beam);
  const std::size_t count = evaluation.results.size();
  const Job quiet = job.quietly();
  Losses losses;
  while (losses.queries < count) {
    job.progress("Following the missed neighbours", losses.queries, count);
    const std::size_t last = std::min(count, losses.queries + std::clamp<std::size_t>(losses.queries, 16, 256));
    for (const auto& nearest : engine.truth->nearest(losses.queries, last, engine.search.top, quiet))
      losses.neighbours += nearest.size();
    std::vector<OneSearch> searches;
    for (; losses.queries < last; ++losses.queries) {
      if (evaluation.results[losses.queries].recall < 1 || (at_any_beam && engine.estimates()))
        searches.push_back(search_for_query(shared, static_cast<NodeId>(losses.queries), quiet));
    }
    if (!searches.empty()) finder.add(searches, losses, quiet);
    if (so_far) so_far(losses);
  }
  return losses;
}

}  // namespace

std::size_t Losses::count(LossStage stage) const {
  return static_cast<std::size_t>(std::ranges::count(lost, stage, &Loss::stage));
}

std::optional<std::size_t> Losses::beam_for(int percent) const {
  std::vector<std::size_t> beams;
  for (const Loss& loss : lost) {
    if (loss.beam) beams.push_back(*loss.beam);
  }
  if (beams.empty()) return std::nullopt;
  std::ranges::sort(beams);
  return beams[(beams.size() * percent + 99) / 100 - 1];
}

std::string Losses::in_words() const {
  if (lost.empty()) return "No true neighbour is missed.";
  std::string text =
      fmt::format("{} of {} true neighbours {} missed", lost.size(), neighbours, lost.size() == 1 ? "is" : "are");
  const char* before = ":";
  for (std::size_t stage = 0; stage < loss_stage_names.size(); ++stage) {
    if (const std::size_t some = count(static_cast<LossStage>(stage)); some > 0)
      text += fmt::format("{} {} by the {}", std::exchange(before, ","), some, loss_stage_names[stage]);
  }
  const auto half = beam_for(50);
  const auto most = beam_for(90);
  if (!half || !most) return text + '.';
  if (*half == *most) return fmt::format("{}. Where a beam helps, {} is enough for nine in ten.", text, *most);
  return fmt::format("{}. Where a beam helps, {} finds half and {} nine in ten.", text, *half, *most);
}

Losses losses_of(const OneSearch& search, const Job& job) {
  Losses losses{.queries = 1, .neighbours = search.nearest.size()};
  if (!search.found() && !search.insertion) LossFinder(*search.engine, false).add({&search, 1}, losses, job);
  return losses;
}

Losses losses_of(const Engine& engine, const Evaluation& evaluation, const Job& job,
                 const std::function<void(const Losses&)>& so_far) {
  return losses_of_many(engine, evaluation, false, job, so_far);
}

Losses losses_at_any_beam(const Engine& engine, const Evaluation& evaluation, const Job& job) {
  return losses_of_many(engine, evaluation, true, job, {});
}

}  // namespace nearwalk
