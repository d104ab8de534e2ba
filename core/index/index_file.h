#pragma once

#include <utility>

#include "core/index/index.h"
#include "core/io/byte_input.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {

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
  std::optional<SearchRules> faiss_rules;  ///< Its files do not say which release searches them.
  std::string labels;                      ///< A file of them, by id.
  std::string attributes;                  ///< Likewise.
  std::string encoding;
  std::string ids;         ///< A table that gives the elements other ids.
  std::string collection;  ///< Of a store that has several.
};

/// Reads an index of any kind that we know, by its content. Whatever is wrong with the bytes is an InputError, and an
/// index that comes back is safe to search.
[[nodiscard]] IndexFile read_index_file(ByteInput& input, const IndexOptions& options = {});
[[nodiscard]] IndexFile read_index_file(const std::string& path, const IndexOptions& options, const Job& job);

/// Makes `originals`, the vectors that another library's index was given, its points. Their rows are matched with its
/// elements by id or by order, whichever the stored vectors bear out; if none does, it is an InputError.
void restore_originals(IndexFile& index, const Dataset& originals, const Job& job);

/// Writes all that a search needs in our own format, and commits the file. A lazy graph is computed in full.
void write_saved_index(const IndexFile& index, AtomicFile& file, const Job& job);

}  // namespace nearwalk
