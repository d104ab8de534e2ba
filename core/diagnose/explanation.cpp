#include "core/diagnose/explanation.h"

#include <algorithm>
#include <array>

#include "core/diagnose/losses.h"
#include "core/diagnose/reach.h"
#include "core/index/search_graph.h"

namespace nearwalk {
namespace {

/// What the search itself did in layer 0.
struct Footprint {
  NodeSet expanded;
  NodeSet measured;
};

Footprint footprint_of(const Trace& trace) {
  Footprint footprint;
  for (std::size_t step = 1; step <= trace.steps.size(); ++step) {
    if (trace.steps[step - 1].layer > 0) continue;
    footprint.expanded.insert(trace.steps[step - 1].node);
    footprint.measured.insert(trace.steps[step - 1].node);
    for (const Probe& probe : trace.probes_of(step)) footprint.measured.insert(probe.node);
  }
  return footprint;
}

std::vector<Neighbour> neighbours_not_met(const OneSearch& search, const UnboundedWalk& unbounded) {
  NodeSet met;
  for (const std::size_t goal : unbounded.goals()) met.insert(unbounded.seen()[goal].at.node);
  std::vector<Neighbour> rest = search.nearest;
  std::erase_if(rest, [&](const Neighbour& neighbour) { return met.contains(neighbour.node); });
  return rest;
}

/// A true neighbour that is cheaply shown to be out of reach, and that no tie can stand in for.
std::optional<Neighbour> walled_off_neighbour(const OneSearch& search, const UnboundedWalk& unbounded, const Job& job) {
  const Engine& engine = *search.engine;
  const std::array<Point, 1> query{search.trace.query};
  if (engine.truth->among()->within(query, search.nearest.back().key, job).front().size() > search.nearest.size())
    return {};
  std::size_t passes = most_backward_steps;
  for (const Neighbour& neighbour : neighbours_not_met(search, unbounded)) {
    if (is_walled_off(engine, engine.graph->holder_of(neighbour.node), unbounded.met(), passes, job)) return neighbour;
  }
  return std::nullopt;
}

/// Walks on until K true neighbours are met; else gives one that cannot be.
std::optional<Neighbour> walk_to_neighbours(const OneSearch& search, UnboundedWalk& unbounded, const Job& job) {
  const Job quiet = job.quietly();
  while (unbounded.goals().size() < search.nearest.size()) {
    if (unbounded.steps() % 64 == 0)
      job.progress("Looking for a path", unbounded.steps(), search.engine->points->size());
    if (unbounded.steps() == steps_before_doubt) {
      if (const auto lost = walled_off_neighbour(search, unbounded, job)) return lost;
    }
    if (unbounded.expand(quiet)) continue;
    const std::vector<Neighbour> rest = neighbours_not_met(search, unbounded);
    if (rest.empty()) throw InputError("The true neighbours of query {} name one point twice.", search.number);
    return rest.front();
  }
  return std::nullopt;
}

/// The goal that the search did not return and that the unbounded walk met last; for a search that found all, the last
/// met.
std::size_t hardest_goal(const OneSearch& search, const UnboundedWalk& unbounded) {
  const auto goals = std::span(unbounded.goals()).first(search.nearest.size());
  const auto lacking = std::find_if(goals.rbegin(), goals.rend(), [&](std::size_t goal) {
    const auto& answers = search.trace.answers;
    return std::ranges::find(answers, unbounded.seen()[goal].at.node, &Neighbour::node) == answers.end();
  });
  return lacking == goals.rend() ? goals.back() : *lacking;
}

void describe_stop(const OneSearch& search, Explanation& result) {
  const Engine& engine = *search.engine;
  std::vector<Neighbour> beam = search.trace.beam_after(search.trace.steps.size());
  const auto deleted = [&](const Neighbour& member) {
    return !takes_place(engine, engine.search, engine.search.rule(engine), member.node);
  };
  if (!std::ranges::all_of(beam, deleted)) std::erase_if(beam, deleted);
  if (!engine.rules.top_widens) beam.resize(std::min<std::size_t>(beam.size(), engine.search.beam));
  for (Neighbour& member : beam) member.key = engine.points->key(search.trace.query, member.node);
  result.stop = std::ranges::min(beam, {}, &Neighbour::key);
  result.beam_edge = std::ranges::max(beam).key;
  result.missed = search.nearest.size() - count_found(search.trace.answers, search.nearest);
}

/// The position of a goal that the index would miss even if it measured every point, so that trying beams is in vain.
std::optional<std::size_t> ranked_out_goal(const OneSearch& search, const UnboundedWalk& unbounded, const Job& job) {
  if (search.engine->reranking.of == Reranking::Of::beam || !search.engine->estimates()) return std::nullopt;
  for (const Loss& loss : losses_of(search, job).lost) {
    const auto node_at = [&](std::size_t goal) { return unbounded.seen()[goal].at.node; };
    const auto goal = std::ranges::find(unbounded.goals(), loss.neighbour.node, node_at);
    if (loss.stage <= LossStage::codes && goal != unbounded.goals().end()) return *goal;
  }
  return std::nullopt;
}

/// Finds where the path leaves the walk and how high it climbs, and from that why the walk did not take it.
Cause cause_along_path(const OneSearch& search, Explanation& result) {
  const Footprint footprint = footprint_of(search.trace);
  const std::vector<Neighbour>& path = result.path;
  const auto departure = std::find_if_not(path.begin(), path.end() - 1, [&](const Neighbour& on_path) {
    return footprint.expanded.contains(on_path.node);
  });
  result.walked = static_cast<std::size_t>(departure - path.begin());
  if (search.found()) return Cause::none;
  if (footprint.measured.contains(search.engine->graph->holder_of(result.target.node)))
    return search.engine->estimates() ? Cause::misranked : Cause::crowded_out;

  const auto top = std::ranges::max_element(departure, path.end() - 1, {}, &Neighbour::key);
  const bool has_rest = top != path.end() - 1;
  if (has_rest && top->key > result.beam_edge) {
    result.hill = static_cast<std::size_t>(top - path.begin());
    return Cause::local_optimum;
  }
  if (!footprint.measured.contains(departure->node) && result.walked > 0) return Cause::skipped_edge;
  if (search.engine->estimates()) return Cause::misranked;
  const std::vector<Neighbour> beam = search.trace.beam_after(search.trace.steps.size());
  const bool left_in_beam = std::ranges::find(beam, departure->node, &Neighbour::node) != beam.end();
  return left_in_beam && search.engine->rules.limits_steps ? Cause::step_limit : Cause::plateau;
}

}  // namespace

std::optional<Neighbour> displaced_by_unlisted(const OneSearch& search) {
  const std::vector<Neighbour>& answers = search.trace.answers;
  if (search.found() || answers.size() < search.engine->search.top) return std::nullopt;
  const auto beyond = std::ranges::upper_bound(search.nearest, std::ranges::max(answers).key, {}, &Neighbour::key);
  return beyond == search.nearest.end() ? std::nullopt : std::optional(*beyond);
}

std::string_view cause_name(Cause cause) {
  constexpr std::array names{"none",      "unreachable", "local_optimum", "plateau",    "skipped_edge",
                             "misranked", "step_limit",  "unlisted",      "crowded_out"};
  return names.at(static_cast<std::size_t>(cause));
}

Explanation explain(const OneSearch& search, const Job& job) {
  if (search.insertion) throw InputError("An insertion has no misses to explain. Leave out --insert.");
  const Engine& engine = *search.engine;
  Explanation result;
  describe_stop(search, result);
  result.origin = std::ranges::find(search.trace.steps, 0, &Step::layer)->node;

  if (search.nearest.empty()) return result;

  UnboundedWalk unbounded(search);
  if (const auto displaced = displaced_by_unlisted(search)) {
    result.target = *displaced;
    result.cause = Cause::unlisted;
    result.beam.exact = false;
  } else if (const auto lost = walk_to_neighbours(search, unbounded, job)) {
    result.target = *lost;
    // Where long links last only a few steps, a walk that strays from the unbounded walk takes others.
    const bool other_links = engine.links && engine.search.long_steps > 0 && !wider_is_never_worse(search);
    if (other_links) result.beam = beam_by_trial(search, job);
    result.reachable = result.beam.width.has_value();
    result.cause = result.reachable ? Cause::local_optimum : Cause::unreachable;
    if (const auto sources = nodes_pointing_to(engine, lost->node, job)) result.incoming = sources->size();
  } else if (const auto goal = ranked_out_goal(search, unbounded, job)) {
    result.target = unbounded.seen()[*goal].at;
    result.cause = Cause::misranked;
    result.beam.exact = false;
  } else {
    result.path = unbounded.path_to(hardest_goal(search, unbounded));
    result.target = result.path.back();
    result.cause = cause_along_path(search, result);
    result.beam =
        wider_is_never_worse(search) ? beam_from_unbounded(search, unbounded, job) : beam_by_trial(search, job);
  }
  const auto nearer = [&](const Neighbour& neighbour) { return neighbour.key < result.target.key; };
  engine.points->vectors.require_intact();
  result.target_rank = 1 + static_cast<std::size_t>(std::ranges::count_if(search.nearest, nearer));
  return result;
}

}  // namespace nearwalk
