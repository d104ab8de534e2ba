#include <algorithm>
#include <iostream>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/experiments/experiment.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

std::vector<const Experiment*> experiments_asked_for(const Invocation& invocation) {
  if (invocation.operands.empty()) throw InputError("Name an experiment, or all. `nearwalk paper --list` lists them.");
  std::vector<const Experiment*> asked;
  for (const std::string& name : invocation.operands) {
    if (name != "all") {
      asked.push_back(&experiment_named(name));
      continue;
    }
    for (const Experiment& experiment : all_experiments()) {
      if (!experiment.needs_data || !invocation.settings.generated()) asked.push_back(&experiment);
    }
  }
  return asked;
}

bool experiment_takes(const Experiment& experiment, const Setting& setting) {
  const auto listed = [&](std::string_view name) {
    return std::ranges::find(experiment.takes, name) != experiment.takes.end();
  };
  const bool about_files =
      setting.name == "data" || setting.name == "index" ||
      (setting.stage <= Stage::queries && setting.in_effect({.data = "any"}) && !setting.in_effect({}));
  return setting.name == "seed" || setting.stage == Stage::resources || listed(setting.name) ||
         (about_files && listed("data"));
}

/// A flag that would be ignored is refused, since the run may take hours.
void require_flags_taken(const Invocation& invocation, const std::vector<const Experiment*>& asked) {
  for (const auto& typed : invocation.typed_settings) {
    const Setting& setting = setting_named(typed.first);
    if (std::ranges::none_of(asked, [&](const Experiment* one) { return experiment_takes(*one, setting); })) {
      throw InputError(
          "--{} has no effect on `nearwalk paper {}`, which sets its own. `nearwalk sweep` takes any setting.",
          setting.name, invocation.operands.front());
    }
  }
}

void run_paper(const Invocation& invocation) {
  if (invocation.has("list")) {
    for (const Experiment& one : all_experiments()) std::cout << fmt::format("{:<12} {}\n", one.name, one.summary);
    std::cout << fmt::format("{:<12} Each of the above.\n", "all");
    return;
  }
  const auto asked = experiments_asked_for(invocation);
  require_flags_taken(invocation, asked);
  ExperimentOptions options{.folder = invocation.value("output").value_or("."),
                            .quick = invocation.has("quick"),
                            .shard = shard_of_text(invocation.value("shard").value_or("1/1")),
                            .restart = invocation.has("restart")};
  for (const auto& typed : invocation.typed_settings) options.chosen.insert(typed.first);
  // Planning is free, and finds what the last experiment would refuse before the first has begun.
  for (const Experiment* experiment : asked) experiment->plan(invocation.settings, options);

  Evaluator evaluator(print_warning);
  for (const Experiment* experiment : asked) {
    print_experiment(experiment->name, experiment->run(invocation.settings, options, evaluator, invocation.job));
  }
}

}  // namespace

Command paper_command() {
  return {
      .name = "paper",
      .summary = "The paper's tables, figures and claims, as CSV and PDF.",
      .operand = "[NAME]...",
      .options = {{"output", "DIR", "The folder for NAME.csv and NAME.pdf. An interrupted run resumes from it. [.]"},
                  {"list", "", "List the experiments."},
                  {"quick", "", "Run at a small size, in seconds."},
                  {"shard", "I/N", "Do only the I-th of N shares of the work, from 1; `nearwalk merge` joins them."},
                  {"restart", "", "Replace the results in the folder, and do not resume from them."}},
      .run = run_paper};
}

}  // namespace nearwalk
