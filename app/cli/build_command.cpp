#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/engine/pipeline.h"
#include "core/engine/source.h"
#include "core/measure/evaluation.h"
#include "core/runtime/job.h"

namespace nearwalk {
namespace {

void refuse_to_overwrite_inputs(const std::string& output, const Settings& settings) {
  for (const std::string& input :
       {settings.data, settings.labels, settings.attributes, settings.queries, settings.truth, settings.map}) {
    if (std::error_code missing; std::filesystem::equivalent(output, input, missing)) {
      throw InputError("-o {} would overwrite a file that the index is made from. Give it another name.", output);
    }
  }
}

nlohmann::ordered_json build_report(const Engine& engine, double seconds) {
  nlohmann::ordered_json report = {{"n", engine.points->size()},
                                   {"dim", engine.points->dim()},
                                   {"graph", engine.graph->name},
                                   {"degree", mean_degree_of(engine)},
                                   {"approximate", engine.graph->accuracy.has_value()}};
  if (engine.graph->accuracy) report["graph_accuracy"] = *engine.graph->accuracy;
  if (engine.reduction) report["reduction"] = engine.reduction->name();
  report["code_bits"] = engine.settings.quantize == Quantize::eight_bits  ? 8
                        : engine.settings.quantize == Quantize::four_bits ? 4
                                                                          : 32;
  report["queries"] = engine.queries ? engine.queries->size() : 0;
  report["build_seconds"] = seconds;
  return report;
}

void run_build(const Invocation& invocation) {
  const auto output = invocation.value("output");
  if (!output) throw InputError("Give -o FILE, where the index is to be saved.");
  refuse_to_overwrite_inputs(*output, invocation.settings);
  AtomicFile file(*output);

  const Stopwatch building;
  const auto engine = Pipeline().build_to_save(invocation.settings, invocation.job);
  print_warnings(engine->warnings);
  save_index(*engine, file, invocation.job);
  print_json(build_report(*engine, building.seconds()));
}

}  // namespace

Command build_command() {
  return {.name = "build",
          .summary = "Save the points with their graph, map and codes, for --index.",
          .options = {{"output", "FILE", "Where the index is saved."}},
          .run = run_build};
}

}  // namespace nearwalk
