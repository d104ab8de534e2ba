#pragma once

#include <memory>
#include <string>
#include <vector>

#include "app/session/task.h"
#include "core/measure/evaluation.h"

namespace nearwalk {

/// How one value of the settings did on the present points and queries.
struct Trial {
  Settings settings;
  double recall = 0;
  Interval recall_interval;
  double distances = 0;
  std::size_t queries = 0;
  double success = 0;
  double steps = 0;
  Interval steps_interval;  ///< Of the mean, at 95%, as is the next.
  Interval distances_interval;
};

[[nodiscard]] Trial trial_of(const Settings& settings, const Evaluation& evaluation);

/// Many searches, measured in spare time, and the record of every setting that was tried.
class Statistics {
 public:
  explicit Statistics(Events& events) : events_(events), task_(events, {.spare_time = true}) {}

  /// Forgets, and stops computing, what does not hold for these settings.
  void expect(const Settings& settings);
  /// Measures the engine that was made for `settings`, unless that is done or under way.
  void measure(const Settings& settings, const std::shared_ptr<const Engine>& engine);

  /// Null until the first queries are in.
  [[nodiscard]] const std::shared_ptr<const Evaluation>& evaluation() const { return evaluation_; }
  [[nodiscard]] std::size_t planned() const { return planned_; }
  [[nodiscard]] bool complete() const { return evaluation_ && evaluation_->results.size() >= planned_; }
  /// In the order of their trying, so the present settings are last once they have an evaluation.
  [[nodiscard]] const std::vector<Trial>& trials() const { return trials_; }
  [[nodiscard]] Task& task() { return task_; }
  [[nodiscard]] const Task& task() const { return task_; }

 private:
  void take(const Settings& settings, std::shared_ptr<const Evaluation> evaluation);

  Events& events_;
  std::string key_;
  std::shared_ptr<const Dataset> queries_;  ///< Those of the trials. A file that is read again gives others.
  std::shared_ptr<const Evaluation> evaluation_;
  std::size_t planned_ = 0;
  std::vector<Trial> trials_;
  Task task_;
};

/// Equal for two settings exactly when they give the same statistics.
[[nodiscard]] std::string statistics_key(const Settings& settings);

}  // namespace nearwalk
