#include "core/diagnose/tuning.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/diagnose/reach.h"

namespace nearwalk {
namespace {

struct Measured {
  std::size_t beam = 0;
  double factor = 0;
  double recall = 0;
  Interval interval;
  double cost = 0;
};

using Goal = std::function<bool(const Measured&)>;

class Tuner {
 public:
  Tuner(const Engine& engine, const Job& job)
      : engine_(engine),
        job_(job),
        narrowest_(engine.rules.top_widens ? engine.search.top : 1),
        widest_(std::max(narrowest_, std::min({widest_trial, engine.facts.widest_beam, engine.points->size()}))) {}

  [[nodiscard]] std::size_t widest() const { return widest_; }

  Losses losses_at_ceiling() {
    engine_.search.beam = std::clamp<std::size_t>(4 * engine_.search.top + 32, narrowest_, widest_);
    return losses_at_any_beam(engine_, evaluate(engine_, job_), job_);
  }

  /// Nothing if no setting meets the goal.
  std::optional<Measured> cheapest(const Goal& goal) {
    if (engine_.reranking.of != Reranking::Of::best) return narrowest_for(goal, 0, INFINITY);
    std::optional<Measured> best;
    const auto top = static_cast<double>(engine_.search.top);
    for (double factor = 1; factor <= 1e4 && factor * top < 1.5 * static_cast<double>(widest_);
         factor = std::max(factor + 1, std::round(1.4 * factor))) {
      if (best && factor * top >= best->cost) break;
      if (const auto found = narrowest_for(goal, factor, best ? best->cost : INFINITY)) best = found;
    }
    return best;
  }

  [[nodiscard]] double best_recall() const {
    double best = 0;
    for (const auto& [setting, measured] : known_) best = std::max(best, measured.recall);
    return best;
  }

 private:
  const Measured& measure(std::size_t beam, double factor) {
    const auto [known, is_new] = known_.try_emplace({beam, factor});
    if (!is_new) return known->second;
    job_.progress(fmt::format("Trying a beam of {}", beam), known_.size(), known_.size() + 6);
    engine_.search.beam = beam;
    engine_.search.factor = factor;
    const Evaluation result = evaluate(engine_, job_.quietly());
    return known->second = {beam, factor, result.recall, interval_by_variance(result, engine_.search.top),
                            result.distances + result.reranked};
  }

  /// Doubles the beam until it meets the goal, and then bisects. It gives up at this cost.
  std::optional<Measured> narrowest_for(const Goal& goal, double factor, double most_cost) {
    std::size_t failing = narrowest_ - 1;
    std::size_t beam = narrowest_;
    for (double before = -1; !goal(measure(beam, factor)); beam = std::min(2 * beam, widest_)) {
      const Measured& last = measure(beam, factor);
      // Past the candidates that are re-ranked, a beam that gains nothing has met the ceiling of this factor.
      const bool level = factor > 0 &&
                         beam > 4 * candidate_count(engine_, {.top = engine_.search.top, .factor = factor}) &&
                         last.recall <= before;
      if (beam == widest_ || last.cost >= most_cost || last.recall == 1 || level) return std::nullopt;
      before = last.recall;
      failing = beam;
    }
    while (beam > failing + 1) {
      const std::size_t middle = failing + (beam - failing) / 2;
      (goal(measure(middle, factor)) ? beam : failing) = middle;
    }
    return measure(beam, factor).cost < most_cost ? std::optional(measure(beam, factor)) : std::nullopt;
  }

  Engine engine_;
  const Job& job_;
  std::size_t narrowest_;
  std::size_t widest_;
  std::map<std::pair<std::size_t, double>, Measured> known_;
};

std::string remedy_for(LossStage stage, const Engine& engine) {
  const bool faiss = engine.facts.format == "faiss";
  const char* or_refine = !faiss ? ""
                          : engine.reranking.of == Reranking::Of::best
                              ? ", or refine on the original vectors"
                              : ", or re-rank the candidates with IndexRefineFlat";
  switch (stage) {
    case LossStage::reduction:
      return fmt::format("Keep more than {} dimensions{}.", engine.reduction->dim(), or_refine);
    case LossStage::codes:
      return fmt::format("Store the vectors more finely than as {}{}.", engine.facts.storage,
                         faiss ? or_refine : ", or ask for more answers and re-rank them");
    case LossStage::graph:
      if (engine.facts.m == 0)
        return "Give the graph more edges or long links, or use --graph pruned, which reaches every point.";
      return fmt::format("Build the index again with more edges than M = {}, and a wider beam while building.",
                         engine.facts.m);
    case LossStage::filter:
      if (engine.search.allowed) return "Use --filtering beam or scan, which do not strand allowed points.";
      return "Give the true neighbours among the points that may be answers.";
    case LossStage::beam:
      break;
  }
  if (engine.search.allowed)
    return fmt::format("Scan the {} allowed points, or index them apart.", engine.search.allowed->nodes.size());
  return "Build a graph with more edges, which needs a narrower beam.";
}

void put_in_words(Tuning& tuning, const Engine& engine, std::size_t widest) {
  const IndexFacts& facts = engine.facts;
  tuning.line = fmt::format(fmt::runtime(facts.beam_line), tuning.beam);
  std::string setting = fmt::format("{} {}", facts.beam_name, tuning.beam);
  if (tuning.factor) {
    tuning.line += "; " + fmt::format(fmt::runtime(facts.factor_line), *tuning.factor);
    setting += fmt::format(" with k_factor {}", *tuning.factor);
  }
  const std::string result =
      fmt::format("{} gives a recall of {:.3f} ({:.3f} to {:.3f}), at {:.0f} distances a query.", setting,
                  tuning.recall, tuning.recall_interval.low, tuning.recall_interval.high, tuning.distances);
  if (tuning.reached) {
    tuning.sentence = result;
    if (engine.search.allowed && static_cast<double>(engine.search.allowed->nodes.size()) < tuning.distances)
      tuning.sentence +=
          fmt::format(" A scan of the {} allowed points is cheaper, and exact.", engine.search.allowed->nodes.size());
    return;
  }
  if (tuning.recall >= tuning.target) {
    tuning.cause = "queries";
    tuning.remedy = "Measure more queries.";
    tuning.sentence =
        fmt::format("{} queries are too few to be sure of {:g}. On them, {}", tuning.queries, tuning.target, result);
    return;
  }
  LossStage stage = LossStage::beam;
  if (tuning.ceiling < tuning.target) {
    const std::array stages{LossStage::reduction, LossStage::codes, LossStage::graph, LossStage::filter};
    stage = std::ranges::max(stages, {}, [&](LossStage one) { return tuning.ceiling_losses.count(one); });
  }
  tuning.cause = loss_stage_names[static_cast<std::size_t>(stage)];
  tuning.remedy = remedy_for(stage, engine);
  tuning.sentence = fmt::format("{} {} Until then, {}",
                                stage == LossStage::beam
                                    ? fmt::format("No beam up to {} reaches {:g}.", widest, tuning.target)
                                    : fmt::format("No beam reaches {:g}: the ceiling is {:.3f}, mostly by the {}.",
                                                  tuning.target, tuning.ceiling, tuning.cause),
                                tuning.remedy, result);
}

}  // namespace

Interval interval_by_variance(const Evaluation& evaluation, std::size_t top) {
  const auto queries = static_cast<double>(evaluation.results.size());
  const double recall = evaluation.recall;
  double variance = 0;
  for (const QueryResult& one : evaluation.results) variance += std::pow(one.recall - recall, 2) / queries;
  // Without a miss nothing shows how they come together, so a query's neighbours count as half as many trials.
  const auto neighbours = static_cast<double>(top);
  const double trials = variance > 0 ? recall * (1 - recall) / variance : neighbours / 2;
  return wilson_interval(recall, static_cast<std::size_t>(std::lround(queries * std::clamp(trials, 1.0, neighbours))));
}

Tuning tune(const Engine& engine, double recall, const Job& job) {
  Tuner tuner(engine, job);
  Tuning tuning{.target = recall, .queries = engine.queries->size(), .ceiling_losses = tuner.losses_at_ceiling()};
  const Losses& lost = tuning.ceiling_losses;
  tuning.ceiling =
      1 - static_cast<double>(lost.lost.size()) / static_cast<double>(std::max<std::size_t>(lost.neighbours, 1));

  std::optional<Measured> chosen;
  if (tuning.ceiling >= recall) {
    // Once it is at the ceiling, a wider beam is no surer.
    chosen =
        tuner.cheapest([&](const Measured& one) { return one.interval.low >= recall || one.recall >= tuning.ceiling; });
  }
  tuning.reached = chosen && chosen->interval.low >= recall;
  if (!chosen && tuning.ceiling < recall)
    chosen = tuner.cheapest([&](const Measured& one) { return one.recall >= 0.995 * tuning.ceiling; });
  if (!chosen)
    chosen = tuner.cheapest([best = tuner.best_recall()](const Measured& one) { return one.recall >= best; });
  const Measured best = chosen.value_or(Measured());
  tuning.ceiling = std::max(tuning.ceiling, tuner.best_recall());
  tuning.beam = best.beam;
  if (best.factor > 0) tuning.factor = best.factor;
  tuning.recall = best.recall;
  tuning.recall_interval = best.interval;
  tuning.distances = best.cost;
  put_in_words(tuning, engine, tuner.widest());
  return tuning;
}

}  // namespace nearwalk
