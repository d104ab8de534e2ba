#include "app/workbench/experiments/experiment_order.h"

#include <filesystem>
#include <utility>

#include "app/experiments/experiment.h"

namespace nearwalk {
namespace {

constexpr std::int64_t quick_sweep_queries = 200;
constexpr std::size_t longest_live_sweep = 200;

/// FOLDER/sweep-k-beam, once the folder is there; nothing without a folder.
std::string sweep_stem(const ExperimentOrder& order) {
  if (order.options.folder.empty()) return {};
  std::string name(sweep_name);
  for (const std::string& variation : order.variations) name += "-" + variation.substr(0, variation.find('='));
  std::error_code ignored;  // Writing the first row names the cause.
  std::filesystem::create_directories(order.options.folder, ignored);
  return (std::filesystem::path(order.options.folder) / name).string();
}

void carry_out_sweep(const ExperimentOrder& order, const Job& job,
                     const std::function<void(ExperimentReport)>& report) {
  Settings settings = order.settings;
  if (order.options.quick) settings.query_count = quick_sweep_queries;
  ExperimentReport result{std::string(sweep_name)};
  const Study study = plan_sweep(settings, order.variations, result.warnings);
  const std::string stem = sweep_stem(order);
  StudyOutput output{.path = stem.empty() ? "" : stem + ".csv", .restart = order.options.restart};
  Table so_far;
  if (study.parts.size() <= longest_live_sweep) {
    output.listener = [&](const Cells& row) {
      (so_far.columns.empty() ? so_far.columns : so_far.rows.emplace_back()) = row;
      result.summary.charts = sweep_charts(so_far);
      if (!so_far.rows.empty()) report(result);
    };
  }
  Evaluator evaluator([&](const std::string& warning) { result.warnings.push_back(warning); });
  result.summary.charts = sweep_charts(run_study(study, output, evaluator, job));
  if (!stem.empty()) {
    result.files = {output.path, stem + ".pdf"};
    save_charts(result.summary.charts, result.files.back());
  }
  report(result);
}

}  // namespace

void carry_out(const ExperimentOrder& order, const Job& job, const std::function<void(ExperimentReport)>& report) {
  if (order.experiments.empty()) return carry_out_sweep(order, job, report);
  std::vector<std::string> warnings;
  Evaluator evaluator([&](const std::string& warning) { warnings.push_back(warning); });
  for (const Experiment* experiment : order.experiments) {
    ExperimentResult result = experiment->run(order.settings, order.options, evaluator, job);
    report({experiment->name, std::move(result.summary), std::move(result.files), std::exchange(warnings, {})});
  }
}

}  // namespace nearwalk
