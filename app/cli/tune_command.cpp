#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/diagnose/tuning.h"
#include "core/engine/pipeline.h"

namespace nearwalk {
namespace {

void run_tune(const Invocation& invocation) {
  using Json = nlohmann::ordered_json;
  const auto target = invocation.number("recall", 0.001, 1);
  if (!target) throw InputError("Give the recall that you need, such as --recall 0.95.");
  const auto engine = Pipeline().build(invocation.settings, invocation.job);
  print_warnings(idle_flag_warnings(invocation, engine->settings));
  print_warnings(engine->warnings);

  const Tuning tuning = tune(*engine, *target, invocation.job);
  Json settings = {{"beam", tuning.beam}};
  if (tuning.factor) settings["k-factor"] = *tuning.factor;
  Json report = {{"reached", tuning.reached},
                 {"explanation", tuning.sentence},
                 {"settings", settings},
                 {"line", tuning.line},
                 {"recall", tuning.recall},
                 {"recall_interval", {tuning.recall_interval.low, tuning.recall_interval.high}},
                 {"distances", tuning.distances},
                 {"queries", tuning.queries},
                 {"top", engine->search.top},
                 {"ceiling", tuning.ceiling},
                 {"ceiling_losses", losses_json(tuning.ceiling_losses)},
                 {"cause", tuning.reached ? Json() : Json(tuning.cause)},
                 {"remedy", tuning.reached ? Json() : Json(tuning.remedy)}};
  if (engine->facts.points_decoded) report["recall_against"] = "the index's " + engine->facts.storage;
  print_json(report);
}

}  // namespace

Command tune_command() {
  return {.name = "tune",
          .summary = "The cheapest settings that reach a recall, with the line for your library, as JSON.",
          .options = {{"recall", "X", "The recall at --top that is needed, such as 0.95."}},
          .run = run_tune};
}

}  // namespace nearwalk
