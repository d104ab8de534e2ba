#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/engine/source.h"
#include "core/io/byte_input.h"

namespace nearwalk {

/// What an index says of how it was made.
struct IndexFacts {
  std::string format;  ///< "hnswlib", "faiss"
  std::size_t m = 0;
  std::size_t ef_construction = 0;
  std::optional<std::size_t> ef_search;
};

/// An index as it was read, with its metric settled.
struct IndexFile {
  IndexFacts facts;
  Dataset points;
  Graph graph;
  std::vector<std::string> warnings;
  std::shared_ptr<const Dataset> own_queries;  ///< These two only in an index of our own.
  std::shared_ptr<const SavedStages> saved;
};

/// Reads an index of any kind that we know, by its content; of the settings it heeds `metric` and `faiss_version`.
/// Whatever is wrong with the bytes is an InputError, and a graph that comes back is safe to walk.
[[nodiscard]] IndexFile read_index_file(ByteInput& input, const Settings& settings = {});

/// Reads `settings.index` with its labels.
[[nodiscard]] Source read_index(const Settings& settings, const Job& job);

}  // namespace nearwalk
