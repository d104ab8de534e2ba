#include "app/session/statistics.h"

#include "app/session/live_charts.h"
#include "core/settings/setting.h"

namespace nearwalk {

std::string statistics_key(const Settings& settings) {
  return stage_key(settings, {Stage::points, Stage::queries, Stage::reduction, Stage::graph, Stage::links, Stage::codes,
                              Stage::search});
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
