#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/vector_file.h"

namespace nearwalk {

// Files that hold several arrays: HDF5, npz, zip and tar.

enum class Part { unknown, points, queries, truth, labels, query_labels };

/// What the name of an array or a member says it holds: "train", "sift/sift_query.fvecs", "y_test.npy".
[[nodiscard]] Part part_named(std::string_view name);
[[nodiscard]] Part part_for(FileRole role);

/// Whether --field gives this name exactly, with or without its folders and extension.
[[nodiscard]] bool field_names(std::string_view field, std::string_view name);

/// The one of `names` to read: that which --field gives or is a piece of; without it, the only one whose name suits
/// the role, or the only one at all. Otherwise an InputError lists them.
[[nodiscard]] std::string choose_part(const ByteInput& input, const std::vector<std::string>& names,
                                      const ReadOptions& options);

}  // namespace nearwalk
