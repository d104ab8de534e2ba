#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/experiments/evaluator.h"
#include "app/experiments/results.h"

namespace nearwalk {

/// A piece of a study that is done, stored and shared out whole: usually one row.
struct StudyPart {
  Settings settings;  ///< With `labels`, all that decides its rows.
  Cells labels;       ///< The first cells of each of its rows.
  /// Gives the remaining cells of its rows, of which there is at least one. Left empty, it is Evaluator::measure.
  std::function<std::vector<Cells>(const Settings&, Evaluator&, const Job&)> run;
};

/// The work of a sweep or an experiment, listed before any of it is done.
struct Study {
  std::string name;
  Cells columns;
  std::vector<StudyPart> parts;
};

/// Which parts of a study are done, and where their rows go.
struct StudyOutput {
  Shard shard;
  /// A file that is rewritten whole as rows come. The rows that it already has of this study are not done again; a
  /// file of anything else is an InputError, and is left alone.
  std::string path;
  bool restart = false;  ///< Replace that file, whatever it holds.
  /// Hears the header, then each row. With it, parts are done in order, and not in the order that shares most work.
  std::function<void(const Cells&)> listener;
};

/// The rows of the shard, in order and stamped. Settings that are too large for memory, or for which a formula is
/// undefined, are refused before anything is done.
[[nodiscard]] Table run_study(const Study& asked, const StudyOutput& output, Evaluator& evaluator, const Job& job);

/// `first`, then `second`.
[[nodiscard]] Cells joined(Cells first, const Cells& second);

}  // namespace nearwalk
