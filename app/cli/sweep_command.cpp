#include <iostream>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/experiments/experiment.h"
#include "render/chart/csv.h"

namespace nearwalk {
namespace {

void run_sweep(const Invocation& invocation) {
  if (!invocation.has("vary")) throw InputError("Say what to vary, such as --vary k=12,16,20.");
  const auto chart = invocation.value("chart");
  if (chart) require_chart_place(*chart);
  std::vector<std::string> warnings;
  const Study study = plan_sweep(invocation.settings, invocation.options.at("vary"), warnings);
  print_warnings(warnings);

  StudyOutput output{.shard = shard_of_text(invocation.value("shard").value_or("1/1")),
                     .path = invocation.value("output").value_or(""),
                     .restart = invocation.has("restart")};
  if (output.path.empty()) {
    output.listener = [](const Cells& row) {
      Terminal::clear_progress();
      if (!(std::cout << csv_row(row)).flush())
        throw std::runtime_error("A row could not be written to standard output.");
    };
  }
  Evaluator evaluator(print_warning);
  const Table table = run_study(study, output, evaluator, invocation.job);
  if (chart) save_charts(sweep_charts(table), *chart);
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "Recall and cost for every combination of some settings, as CSV.",
      .options = {{"vary", "NAME=VALUES", "A setting and its values: k=12,16,20, or a range, beam=10..50:10. Repeats.",
                   true},
                  {"output", "FILE", "Write the rows to this file, from which an interrupted sweep resumes."},
                  {"chart", "FILE", "Also draw the results, as PNG, SVG or PDF."},
                  {"shard", "I/N", "Do only the I-th of N shares of the rows, from 1; `nearwalk merge` joins them."},
                  {"restart", "", "Replace the output file, and do not resume from it."}},
      .run = run_sweep};
}

}  // namespace nearwalk
