#pragma once

#include <functional>

#include "core/io/vector_file.h"

namespace nearwalk {

// A folder whose files are the parts of one table, in the order of the numbers in their names. Folders below it count
// too. Of several sets, such as train and test, that is taken which --field or the role picks.

[[nodiscard]] VectorFile read_shards(const std::string& folder, const ReadOptions& options, const Job& job);

/// Joins the tables that `read` gives for the files, until there are `wanted` rows; 0 wants all.
[[nodiscard]] Attributes attributes_of_shards(const std::string& folder, std::size_t wanted,
                                              std::vector<std::string>& warnings,
                                              const std::function<Attributes(const std::string&)>& read);

/// Every file below a folder that is not hidden, by its path from there, in order.
[[nodiscard]] std::vector<std::string> files_below(const std::string& folder);

}  // namespace nearwalk
