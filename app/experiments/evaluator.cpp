#include "app/experiments/evaluator.h"

#include "core/runtime/job.h"
#include "core/settings/setting.h"

namespace nearwalk {

void Evaluator::warn(const std::string& warning) {
  if (warned_.insert(warning).second && warn_) warn_(warning);
}

std::shared_ptr<const Engine> Evaluator::build(const Settings& settings, const Job& job) {
  auto engine = pipeline_.build(settings, job);
  for (const std::string& warning : engine->warnings) warn(warning);
  return engine;
}

Cells Evaluator::measure(const Settings& settings, const Job& job) {
  const std::string key = stage_key(settings, {Stage::points, Stage::queries, Stage::reduction, Stage::graph,
                                               Stage::links, Stage::codes, Stage::search, Stage::resources});
  if (const auto found = measured_.find(key); found != measured_.end()) return found->second;
  const Stopwatch building;
  const auto engine = build(settings, job);
  const double pipeline_seconds = building.seconds();
  return measured_[key] = measured_cells(evaluate(*engine, job), pipeline_seconds);
}

Cells measured_columns() {
  return {"recall",   "recall_low", "recall_high", "success", "steps",        "distances",
          "reranked", "degree",     "queries",     "qps",     "build_seconds"};
}

Cells measured_cells(const Evaluation& evaluation, double pipeline_seconds) {
  Cells cells;
  for (const double value :
       {evaluation.recall, evaluation.recall_interval.low, evaluation.recall_interval.high, evaluation.success,
        evaluation.steps, evaluation.distances, evaluation.reranked, evaluation.degree,
        static_cast<double>(evaluation.results.size()), evaluation.qps(), pipeline_seconds + evaluation.lazy_seconds}) {
    cells.push_back(measured_cell(value));
  }
  return cells;
}

}  // namespace nearwalk
