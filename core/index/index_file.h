#pragma once

#include <utility>

#include "core/index/index.h"
#include "core/io/byte_input.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {

/// What an index says of how it was made.
struct IndexFacts {
  std::string format;  ///< "hnswlib", "faiss"
  std::size_t m = 0;
  std::size_t ef_construction = 0;
  std::optional<std::size_t> ef_search;
};

/// The flags with which an index of our own was built, by name, so that the file outlives a change to their table.
using Recipe = std::vector<std::pair<std::string, std::string>>;

/// An index, with what else its file holds.
struct IndexFile : Index {
  IndexFacts facts;
  std::shared_ptr<const Dataset> own_queries;  ///< They serve whenever no others are given.
  Recipe recipe;                               ///< Empty for another library's index.
  std::vector<std::string> warnings;
};

struct IndexOptions {
  std::optional<Metric> metric;
  std::optional<StopRules> faiss_rules;  ///< Its files do not say which release searches them.
  std::string labels;                    ///< A file of them, by id.
  std::string attributes;                ///< Likewise.
  std::string encoding;
};

/// Reads an index of any kind that we know, by its content. Whatever is wrong with the bytes is an InputError, and an
/// index that comes back is safe to search.
[[nodiscard]] IndexFile read_index_file(ByteInput& input, const IndexOptions& options = {});
[[nodiscard]] IndexFile read_index_file(const std::string& path, const IndexOptions& options, const Job& job);

/// Writes all that a search needs in our own format, and commits the file. A lazy graph is computed in full.
void write_saved_index(const IndexFile& index, AtomicFile& file, const Job& job);

}  // namespace nearwalk
