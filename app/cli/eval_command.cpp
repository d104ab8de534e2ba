#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/engine/pipeline.h"
#include "core/io/id_writer.h"
#include "core/measure/evaluation.h"
#include "core/runtime/job.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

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
  if (engine.search.allowed) {
    report.update(
        {{"allowed", engine.search.allowed->nodes.size()},
         {"filtering", setting_named("filtering").choices[static_cast<std::size_t>(engine.search.rule(engine))]}});
  }
  if (engine.search.allowed || evaluation.short_answers > 0) report["short_answers"] = evaluation.short_answers;
  if (engine.facts.points_decoded) report["recall_against"] = "the index's " + engine.facts.storage;
  if (engine.graph->accuracy) report["graph_accuracy"] = *engine.graph->accuracy;
  if (engine.graph->threshold) report["threshold"] = *engine.graph->threshold;
  return report;
}

void run_eval(const Invocation& invocation) {
  std::optional<IdWriter> answers;
  if (const auto path = invocation.value("answers")) answers.emplace(*path);
  const Stopwatch building;
  const auto engine = Pipeline().build(invocation.settings, invocation.job);
  const double pipeline_seconds = building.seconds();
  print_warnings(idle_flag_warnings(invocation, engine->settings));
  print_warnings(engine->warnings);

  const Evaluation evaluation = evaluate(*engine, invocation.job);
  if (answers) answers->write(*engine->points, evaluation.answers, engine->search.top);
  print_json(evaluation_report(*engine, evaluation, pipeline_seconds));
}

}  // namespace

Command eval_command() {
  return {
      .name = "eval",
      .summary = "Recall and cost over many searches, as JSON.",
      .options = {{"answers", "FILE", "Write the ids found to a .txt or .ibin file, a row a query, with -1 for none."}},
      .run = run_eval};
}

}  // namespace nearwalk
