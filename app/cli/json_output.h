#pragma once

#include <nlohmann/json_fwd.hpp>

namespace nearwalk {

/// Prints an object on standard output, a field to a line, and a list of objects an object to a line.
/// Text that is not UTF-8 gets replacement characters.
void print_json(const nlohmann::ordered_json& object);

/// The double that prints as a float's own shortest digits.
[[nodiscard]] double as_printed(float value);

}  // namespace nearwalk
