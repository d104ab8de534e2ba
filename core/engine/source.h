#pragma once

#include "core/engine/engine.h"
#include "core/engine/options.h"
#include "core/io/class_names.h"

namespace nearwalk {

/// The first stage: an index, or only its points, and whatever else came with them.
struct Source : IndexFile {
  std::vector<std::vector<std::int64_t>> own_truth;  ///< The ids that the file gives for its own queries, if any.
  ClassNames class_names;
};

/// Reads `settings.data` with its labels, and normalises it under the angular metric. Its own queries are the file's
/// test set, or else rows that are held out, if `hold_out` allows that and nothing else supplies them.
[[nodiscard]] Source read_source(const Settings& settings, const Job& job, bool hold_out = true);

/// Reads `settings.index`. --data beside it must hold the vectors that it was built from.
[[nodiscard]] Source read_index(const Settings& settings, const Job& job);

/// Labels points that have no labels from --attributes, and puts the names of --class-names in the place of labels.
void label_source(Source& source, const Settings& settings, const Job& job);

/// An index has its own graph, map and codes: what was asked, with those in its place and the rest filled in.
[[nodiscard]] Settings settings_under_index(Settings asked, const Source& source, std::vector<std::string>& warnings);

/// Saves the engine's index, and its queries if it has any.
void save_index(const Engine& engine, AtomicFile& file, const Job& job);

/// Reads `settings.queries` with their labels, ready to be compared with `points`.
[[nodiscard]] Dataset read_queries(const Settings& settings, const Dataset& points, std::vector<std::string>& warnings,
                                   const Job& job);

/// Reads `settings.truth`: for each row of the query file, the ids of its true neighbours, nearest first.
[[nodiscard]] std::vector<std::vector<std::int64_t>> read_truth(const Settings& settings, const Job& job);

/// Whether queries come from the seed, so that there are as many as anyone asks for.
[[nodiscard]] bool queries_are_drawn(const Settings& settings);
/// Those numbered `first` … `first + count − 1`: planted if the settings say so, else drawn as the points are.
[[nodiscard]] Dataset generate_queries(const Settings& settings, const Dataset& points, std::size_t first,
                                       std::size_t count, const Job& job);

/// Some rows, with their ids and labels, as floats to serve as queries.
[[nodiscard]] Dataset rows_as_queries(const Dataset& from, std::span<const NodeId> nodes);

/// Takes seeded random rows out of `points`, to be the queries. Asking for more keeps the earlier ones.
[[nodiscard]] Dataset hold_out_queries(Dataset& points, const Settings& settings, std::vector<std::string>& warnings);

}  // namespace nearwalk
