#include "core/diagnose/reach.h"

#include <algorithm>

namespace nearwalk {
namespace {

/// Every beam is tried until this many distances are spent: about a tenth of a second.
constexpr std::size_t trial_budget = 2'000'000;

struct BeamTrial {
  bool found = false;
  std::size_t distances = 0;
};

BeamTrial try_beam(Searcher& searcher, const OneSearch& search, std::size_t width, const Job& job) {
  searcher.options.beam = width;
  const Outcome& outcome = searcher.search(search.trace.query, search.number, job.quietly());
  return {search.is_right(outcome.answers), outcome.distances};
}

/// Below K a beam is widened to K, if the rules say so.
std::size_t narrowest_beam(const OneSearch& search) {
  const SearchRules& rules = search.engine->rules;
  return rules.top_widens && !rules.caps_answers ? search.nearest.size() : 1;
}

/// Between a beam that fails and one that succeeds, finds two such that are next to each other.
NeededBeam bisect_beams(Searcher& searcher, const OneSearch& search, std::size_t failing, NeededBeam good,
                        const Job& job) {
  for (std::size_t width = good.width.value_or(0); width > failing + 1;) {
    const std::size_t middle = failing + (width - failing) / 2;
    if (const BeamTrial trial = try_beam(searcher, search, middle, job); trial.found) {
      good.width = width = middle;
      good.distances = trial.distances;
    } else {
      failing = middle;
    }
  }
  return good;
}

}  // namespace

bool wider_is_never_worse(const OneSearch& search) {
  const Engine& engine = *search.engine;
  return !engine.estimates() && !engine.rules.starts_full && !(engine.links && engine.search.long_links_first);
}

NeededBeam beam_from_unbounded(const OneSearch& search, const UnboundedWalk& unbounded, const Job& job) {
  std::size_t width = std::max(unbounded.width(), narrowest_beam(search));
  const bool counts_steps = search.engine->rules.limits_steps;
  if (counts_steps && unbounded.steps() > search.engine->search.top) {
    width = std::max(width, unbounded.steps());
  }
  if (width > widest_trial) return {.width = width};
  Searcher searcher = search.engine->searcher();
  const BeamTrial trial = try_beam(searcher, search, width, job);
  // Meeting a neighbour is not enough where deleted points, or a refinement's own beam, change the beam's room.
  if (!trial.found) return beam_by_trial(search, job);
  const NeededBeam enough{.width = width, .distances = trial.distances};
  // Where ties are expanded too, a narrower beam may get as far.
  const bool narrower =
      (search.engine->rules.expands_ties || search.engine->reranking.vectors || search.engine->search.allowed) &&
      width > narrowest_beam(search) && try_beam(searcher, search, width - 1, job).found;
  return narrower ? bisect_beams(searcher, search, narrowest_beam(search) - 1, enough, job) : enough;
}

NeededBeam beam_by_trial(const OneSearch& search, const Job& job) {
  // A beam that holds every point is as good as any wider one.
  const std::size_t size = search.engine->points->size();
  const std::size_t own = search.engine->search.beam;
  Searcher searcher = search.engine->searcher();
  const std::size_t widest = std::min(size, std::max({widest_trial, own, narrowest_beam(search)}));
  std::size_t width = narrowest_beam(search);
  for (std::size_t spent = 0; width <= widest && spent < trial_budget; ++width) {
    job.progress("Trying each beam", spent, trial_budget);
    const BeamTrial trial = try_beam(searcher, search, width, job);
    if (trial.found) return {.width = width, .distances = trial.distances};
    spent += trial.distances + 100;
  }
  if (width > size) return {};

  for (std::size_t failing = width - 1; failing < widest; failing = width) {
    width = std::min(2 * failing, failing < own ? std::min(own, widest) : widest);
    job.progress("Trying wider beams", failing, widest);
    const BeamTrial trial = try_beam(searcher, search, width, job);
    if (trial.found) return bisect_beams(searcher, search, failing, {width, false, trial.distances}, job);
  }
  return {.exact = false};
}

}  // namespace nearwalk
