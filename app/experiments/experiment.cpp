#include "app/experiments/experiment.h"

#include <algorithm>
#include <filesystem>

#include "app/experiments/paper_experiments.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {
namespace {

/// FOLDER/NAME, once the folder is there.
std::string stem_in(const std::string& folder, const std::string& name) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError("{}: the folder cannot be made: {}.", folder, error.message());
  return (std::filesystem::path(folder) / name).string();
}

}  // namespace

std::span<const Experiment> all_experiments() {
  static const std::vector<Experiment> experiments = {
      figure1_experiment(),     table2_experiment(),      figure2_experiment(), link_laws_experiment(),
      link_count_experiment(),  nn_distance_experiment(), scaling_experiment(), sparse_experiment(),
      presampling_experiment(), real_experiment(),
  };
  return experiments;
}

const Experiment& experiment_named(std::string_view name) {
  std::string known;
  for (const Experiment& experiment : all_experiments()) {
    if (experiment.name == name) return experiment;
    known += experiment.name + ", ";
  }
  throw InputError("There is no experiment \"{}\". Give {}or all.", name, known);
}

ExperimentResult Experiment::run(const Settings& settings, const ExperimentOptions& options, Evaluator& evaluator,
                                 const Job& job) const {
  Study study = plan(settings, options);
  study.name = name;
  StudyOutput output{.shard = options.shard, .restart = options.restart};
  if (!options.folder.empty()) {
    const auto [index, count] = options.shard;
    output.path =
        stem_in(options.folder, name) + (count == 1 ? ".csv" : fmt::format(".shard-{}-of-{}.csv", index, count));
  }
  Table table = run_study(study, output, evaluator, job);
  if (options.shard.whole()) return conclude(std::move(table), options.folder, job);
  return {.table = std::move(table), .files = {output.path}};
}

ExperimentResult Experiment::conclude(Table table, const std::string& folder, const Job& job) const {
  ExperimentResult result{.table = std::move(table)};
  result.summary = summarise(result.table);
  if (folder.empty()) return result;
  const std::string stem = stem_in(folder, name);
  write_atomically(result.files.emplace_back(stem + ".csv"), result.table.csv());
  if (draw != nullptr) {
    result.files = joined(result.files, draw(result.table, stem, job));
  } else if (can_save_charts) {
    save_charts(result.summary.charts, result.files.emplace_back(stem + ".pdf"), result.summary.footnote);
  }
  return result;
}

Settings plain_settings(const Settings& settings, const ExperimentOptions& options, ExperimentSize full,
                        ExperimentSize quick) {
  const ExperimentSize size = options.quick ? quick : full;
  return {.n = options.chosen.contains("n") ? settings.n : size.n,
          .seed = settings.seed,
          .query_count =
              options.chosen.contains("query-count") && settings.query_count > 0 ? settings.query_count : size.queries,
          .threads = settings.threads,
          .cache_mb = settings.cache_mb,
          .disk_cache_mb = settings.disk_cache_mb};
}

}  // namespace nearwalk
