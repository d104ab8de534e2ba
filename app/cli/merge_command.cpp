#include <algorithm>
#include <filesystem>
#include <iostream>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/experiments/experiment.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {
namespace {

bool is_folder(const std::string& path) {
  std::error_code unreadable;
  return std::filesystem::is_directory(path, unreadable);
}

/// The operands, with a folder standing for the shards that `paper` left in it, grouped by experiment.
std::map<std::string, std::vector<std::string>> shard_files(const std::vector<std::string>& operands) {
  std::vector<std::string> paths;
  for (const std::string& operand : operands) {
    if (!is_folder(operand)) {
      paths.push_back(operand);
      continue;
    }
    const std::size_t before = paths.size();
    for (const auto& entry : std::filesystem::directory_iterator(operand)) {
      const std::string name = entry.path().filename().string();
      if (name.find(".shard-") != std::string::npos && name.ends_with(".csv")) paths.push_back(entry.path().string());
    }
    if (paths.size() == before) throw InputError("{} holds no file named like NAME.shard-1-of-8.csv.", operand);
  }
  std::ranges::sort(paths);
  std::map<std::string, std::vector<std::string>> groups;
  const bool by_experiment = std::ranges::all_of(operands, is_folder);
  for (const std::string& path : paths) {
    const std::string name = std::filesystem::path(path).filename().string();
    groups[by_experiment ? name.substr(0, name.find(".shard-")) : ""].push_back(path);
  }
  return groups;
}

/// One table to a file or standard output, and its chart if that is asked for.
void write_merged(Table table, const std::string& name, const Invocation& invocation) {
  const Summary summary = name == sweep_name ? Summary{sweep_charts(table)} : experiment_named(name).summarise(table);
  if (const auto path = invocation.value("output")) {
    write_atomically(*path, table.csv());
  } else {
    std::cout << table.csv();
  }
  if (const auto chart = invocation.value("chart")) save_charts(summary.charts, *chart, summary.footnote);
}

void run_merge(const Invocation& invocation) {
  if (const auto chart = invocation.value("chart")) require_chart_place(*chart);
  std::vector<Table> tables;
  for (const auto& [name, paths] : shard_files(invocation.operands)) tables.push_back(merge_results(paths));

  const std::string& first = invocation.operands.front();
  const std::string output = invocation.value("output").value_or(is_folder(first) ? first : "");
  const bool to_folder = !output.empty() && !output.ends_with(".csv") && !is_stream(output);
  if (tables.size() > 1 && !to_folder)
    throw InputError("There are {} experiments to merge: give -o a folder.", tables.size());
  for (Table& table : tables) {
    const std::string name = stamp_of(table.rows.front(), first).experiment;
    if (name == sweep_name || !to_folder) {
      write_merged(std::move(table), name, invocation);
      continue;
    }
    const ExperimentResult result = experiment_named(name).conclude(std::move(table), output, invocation.job);
    if (const auto chart = invocation.value("chart"))
      save_charts(result.summary.charts, *chart, result.summary.footnote);
    print_experiment(name, result);
  }
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .summary = "Join the shards of a sweep or an experiment, given as files or as their folder.",
          .operand = "SHARD...",
          .options = {{"output", "PLACE", "A .csv file, or for an experiment a folder, which also gets its PDF."},
                      {"chart", "FILE", "Also draw the results, as PNG, SVG or PDF."}},
          .takes_settings = false,
          .run = run_merge};
}

}  // namespace nearwalk
