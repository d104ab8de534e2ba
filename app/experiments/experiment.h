#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "app/experiments/study.h"
#include "render/chart/chart.h"

namespace nearwalk {

struct ExperimentOptions {
  std::string folder;  ///< Where NAME.csv and NAME.pdf go; empty writes nothing.
  bool quick = false;  ///< A few seconds in place of the paper's size.
  Shard shard;
  bool restart = false;
  /// The settings, by name, that were chosen for this run and so replace the experiment's own, where it takes them.
  std::set<std::string, std::less<>> chosen;
};

/// What is made of an experiment's finished rows.
struct Summary {
  std::vector<Chart> charts;
  std::string footnote;
  std::vector<std::string> findings;  ///< Sentences.
};

struct ExperimentResult {
  Table table;
  Summary summary;  ///< Empty for one shard of several.
  std::vector<std::string> files;
};

/// One of the paper's tables, figures or claims. To add one, write a function that returns it, and list that in
/// experiment.cpp.
struct Experiment {
  std::string name;
  std::string summary;
  /// The settings that may be chosen, beside seed, threads and cache-mb. With "data", so may all about files.
  std::vector<std::string_view> takes;
  bool needs_data = false;  ///< Then `paper all` leaves it out unless there is --data.

  /// Lists the work. Its name is filled in afterwards.
  Study (*plan)(const Settings&, const ExperimentOptions&) = nullptr;
  /// Sees the rows alone, so that merged shards give the same. It may fill in cells that depend on several rows.
  Summary (*summarise)(Table&) = nullptr;
  /// Writes STEM.pdf, and any other files, if the summary's charts are not the figure. Returns their paths.
  std::vector<std::string> (*draw)(const Table&, const std::string& stem, const Job&) = nullptr;

  /// Resumes from the folder's rows, if it has some. Experiments that share an evaluator share their measurements.
  [[nodiscard]] ExperimentResult run(const Settings& settings, const ExperimentOptions& options, Evaluator& evaluator,
                                     const Job& job) const;
  /// Summarises all of its rows, and writes them and the figure to `folder`, unless that is empty.
  [[nodiscard]] ExperimentResult conclude(Table table, const std::string& folder, const Job& job) const;
};

[[nodiscard]] std::span<const Experiment> all_experiments();

/// An unknown name is an InputError that lists the known ones.
[[nodiscard]] const Experiment& experiment_named(std::string_view name);

struct ExperimentSize {
  std::int64_t n;
  std::int64_t queries;
};

/// The plain method on uniform points, at the full or the quick size unless n or query-count was chosen, with the seed
/// and resources of `settings`.
[[nodiscard]] Settings plain_settings(const Settings& settings, const ExperimentOptions& options,
                                      ExperimentSize full = {1'000'000, 10'000}, ExperimentSize quick = {20'000, 300});

inline constexpr std::string_view sweep_name = "sweep";

/// A part for each combination of the values, with the last setting changing fastest. Each of `variations` is
/// "k=12,16,20", where a value may be a range: "1..8" or "0.1..0.5:0.1". A setting that has no effect in any
/// combination gets a warning.
[[nodiscard]] Study plan_sweep(const Settings& base, std::span<const std::string> variations,
                               std::vector<std::string>& warnings);

/// Error against cost, and recall, cost and steps against one varied setting: the one with most values. The other
/// settings tell the curves apart.
[[nodiscard]] std::vector<Chart> sweep_charts(const Table& table);

/// False in a build without Qt, where an experiment gives its CSV alone.
inline constexpr bool can_save_charts = NEARWALK_GUI != 0;

/// An InputError now, before long work, if save_charts() could not write to `path`.
void require_chart_place(const std::string& path);

/// Writes one chart, or several as lettered panels, as PNG, SVG or PDF.
void save_charts(std::span<const Chart> charts, const std::string& path, const std::string& footnote = {});

}  // namespace nearwalk
