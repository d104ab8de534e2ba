#pragma once

#include <memory>

#include "core/engine/engine.h"
#include "core/index/index_file.h"
#include "core/io/atomic_file.h"

namespace nearwalk {

struct Codes;

/// What an index of our own holds beside its points, queries and graph.
struct SavedStages {
  Settings settings;                           ///< With which it was built, without the names of files.
  std::shared_ptr<const Reduction> reduction;  ///< Null exactly when the settings have none.
  std::shared_ptr<const Codes> codes;          ///< Likewise.
};

/// Writes all that a search needs, and commits the file. A lazy graph is computed in full. The engine's queries go in
/// if `with_queries`, and then serve whenever no others are given.
void write_saved_index(const Engine& engine, bool with_queries, AtomicFile& file, const Job& job);

/// See read_index_file().
[[nodiscard]] IndexFile read_saved_index(ByteInput& input, const Settings& settings);

}  // namespace nearwalk
