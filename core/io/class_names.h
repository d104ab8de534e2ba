#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/io/byte_input.h"

namespace nearwalk {

/// The name of each class, by the label that stands for it.
using ClassNames = std::map<std::string, std::string, std::less<>>;

/// Reads a name a line, a label and its name a line, or JSON: a list of names, or an object from labels to names or
/// from names to numbers. `labels` are those of the points, and settle what the file leaves open. A file that names
/// none of them is an InputError.
[[nodiscard]] ClassNames read_class_names(ByteInput& input, std::span<const std::string> labels,
                                          const std::string& encoding, std::vector<std::string>& warnings);

/// Puts its name in the place of each label that has one.
void name_classes(std::span<std::string> labels, const ClassNames& names);

}  // namespace nearwalk
