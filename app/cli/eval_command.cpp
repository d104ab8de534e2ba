#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/engine/pipeline.h"
#include "core/io/atomic_file.h"
#include "core/io/ibin_writer.h"
#include "core/measure/evaluation.h"
#include "core/runtime/stopwatch.h"

namespace nearwalk {
namespace {

void write_answers(const std::string& path, const Evaluation& evaluation, int top) {
  std::vector<std::vector<std::int64_t>> rows;
  for (auto row = evaluation.answers.begin(); row != evaluation.answers.end(); row += top)
    rows.emplace_back(row, row + top);
  write_ibin(path, rows, top);
}

nlohmann::ordered_json evaluation_report(const Engine& engine, const Evaluation& evaluation, double pipeline_seconds) {
  nlohmann::ordered_json report = {
      {"recall", evaluation.recall},
      {"recall_interval", {evaluation.recall_interval.low, evaluation.recall_interval.high}},
      {"success", evaluation.success},
      {"steps", evaluation.steps},
      {"distances", evaluation.distances},
      {"reranked", evaluation.reranked},
      {"degree", evaluation.degree},
      {"queries", evaluation.results.size()},
      {"qps", evaluation.qps()},
      {"build_seconds", pipeline_seconds + evaluation.lazy_seconds},
      {"n", engine.points->size()},
      {"dim", engine.points->dim()},
      {"top", engine.settings.top},
      {"graph", engine.graph->name},
      {"approximate", engine.graph->accuracy.has_value()}};
  if (engine.graph->accuracy) report["graph_accuracy"] = *engine.graph->accuracy;
  if (engine.graph->threshold) report["threshold"] = *engine.graph->threshold;
  return report;
}

void run_eval(const Invocation& invocation) {
  const auto answers = invocation.value("answers");
  if (answers) {
    if (!answers->ends_with(".ibin"))
      throw InputError("--answers {} is written as ibin: end its name in .ibin.", *answers);
    const AtomicFile draft(*answers);  // A place that cannot be written is known before the work is done.
  }
  const Stopwatch building;
  const auto engine = Pipeline().build(invocation.settings, invocation.job);
  const double pipeline_seconds = building.seconds();
  print_warnings(idle_flag_warnings(invocation));
  print_warnings(engine->warnings);

  const Evaluation evaluation = evaluate(*engine, invocation.job);
  if (answers) write_answers(*answers, evaluation, engine->settings.top);
  print_json(evaluation_report(*engine, evaluation, pipeline_seconds));
}

}  // namespace

Command eval_command() {
  return {.name = "eval",
          .summary = "Recall and cost over many searches, as JSON.",
          .options = {{"answers", "FILE", "Write the ids found to an .ibin file, a row a query, with -1 for none."}},
          .run = run_eval};
}

}  // namespace nearwalk
