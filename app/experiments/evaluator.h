#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "app/experiments/table.h"
#include "core/engine/pipeline.h"
#include "core/measure/evaluation.h"

namespace nearwalk {

/// What the rows of experiments share: a pipeline, and the measurements made so far. For one thread.
class Evaluator {
 public:
  /// `warn` hears each warning once.
  explicit Evaluator(std::function<void(const std::string&)> warn = {}) : warn_(std::move(warn)) {}

  void warn(const std::string& warning);
  [[nodiscard]] std::shared_ptr<const Engine> build(const Settings& settings, const Job& job);

  /// The cells under measured_columns(). Settings that were measured before are not measured again.
  [[nodiscard]] Cells measure(const Settings& settings, const Job& job);

 private:
  Pipeline pipeline_;
  std::function<void(const std::string&)> warn_;
  std::set<std::string> warned_;
  std::map<std::string, Cells> measured_;
};

/// The fields of `nearwalk eval`, with the interval as recall_low and recall_high.
[[nodiscard]] Cells measured_columns();
[[nodiscard]] Cells measured_cells(const Evaluation& evaluation, double pipeline_seconds);

}  // namespace nearwalk
