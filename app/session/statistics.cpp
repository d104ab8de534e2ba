#include "app/session/statistics.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/settings/setting.h"

namespace nearwalk {
namespace {

Interval interval_of_mean(const Evaluation& evaluation, std::uint32_t QueryResult::*count, double mean) {
  const auto queries = static_cast<double>(evaluation.results.size());
  double squares = 0;
  for (const QueryResult& result : evaluation.results) squares += std::pow(result.*count - mean, 2);
  const double reach = queries > 1 ? 1.96 * std::sqrt(squares / (queries - 1) / queries) : 0;
  return {std::max(mean - reach, std::min(mean, 1.0)), mean + reach};
}

}  // namespace

Trial trial_of(const Settings& settings, const Evaluation& evaluation) {
  return {settings,
          evaluation.recall,
          evaluation.recall_interval,
          evaluation.distances,
          evaluation.results.size(),
          evaluation.success,
          evaluation.steps,
          interval_of_mean(evaluation, &QueryResult::steps, evaluation.steps),
          interval_of_mean(evaluation, &QueryResult::distances, evaluation.distances)};
}

std::string statistics_key(const Settings& settings) {
  std::string key = stage_key(settings, {Stage::points, Stage::queries, Stage::reduction, Stage::graph, Stage::links,
                                         Stage::codes, Stage::search});
  // On an index, a beam of 1 that was asked for is not the beam that the index supplies.
  for (const std::string_view name : settings.asked_defaults) key += settings.index.empty() ? "" : name;
  return key;
}

void Statistics::expect(const Settings& settings) {
  std::string key = statistics_key(settings);
  if (key == key_) return;
  key_ = std::move(key);
  task_.cancel();
  evaluation_.reset();
  events_.announce(change::statistics);
}

void Statistics::measure(const Settings& settings, const std::shared_ptr<const Engine>& engine) {
  expect(settings);
  if (queries_ != engine->queries) {
    queries_ = engine->queries;
    trials_.clear();
    task_.cancel();
    evaluation_.reset();
    events_.announce(change::statistics);
  }
  if (task_.busy() || complete()) return;
  planned_ = engine->queries->size();
  task_.start(
      [this, settings, engine](const Job& job, const Task::Deliver& deliver) {
        const auto hand_over = [&](const Evaluation& so_far) {
          deliver([this, settings, copy = std::make_shared<const Evaluation>(so_far)] { take(settings, copy); });
        };
        hand_over(evaluate(*engine, job, hand_over));
      },
      settings.threads);
}

void Statistics::take(const Settings& settings, std::shared_ptr<const Evaluation> evaluation) {
  evaluation_ = std::move(evaluation);
  // A setting that a slider only passed through was measured on too few queries to be worth a point.
  constexpr std::size_t most_trials = 200;
  std::erase_if(trials_, [&](const Trial& trial) {
    return trial.queries < std::min<std::size_t>(100, planned_) || trial.settings.top != settings.top ||
           statistics_key(trial.settings) == key_;
  });
  if (trials_.size() >= most_trials) trials_.erase(trials_.begin());
  trials_.push_back(trial_of(settings, *evaluation_));
  events_.announce(change::statistics);
}

}  // namespace nearwalk
