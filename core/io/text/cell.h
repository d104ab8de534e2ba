#pragma once

#include <cstdint>
#include <string_view>

namespace nearwalk {

/// How a file writes its numbers.
struct Notation {
  char decimal = '.';
  bool certain = false;  ///< The user said so. Only then is 1,234 taken to be grouped in thousands.
};

/// False unless the whole cell is a number. nan and inf are numbers, and an empty cell or NA is nan.
[[nodiscard]] bool parse_cell(std::string_view cell, Notation notation, float& number);
[[nodiscard]] bool parse_cell(std::string_view cell, Notation notation, double& number);
[[nodiscard]] bool parse_cell(std::string_view cell, Notation notation, std::int64_t& number);

/// Whether it is what programs write in the place of a vector: nothing, null, None, NaN, \N or [].
[[nodiscard]] bool means_no_vector(std::string_view cell);

enum class CellKind {
  missing,
  number,
  odd_number,  ///< Meant as a number, but not one that can be read: 12%, 1.2.3.
  list,
  text,
};

[[nodiscard]] CellKind kind_of_cell(std::string_view cell, Notation notation);
/// Under either decimal mark.
[[nodiscard]] bool is_number(std::string_view cell);
/// Digits only, after any sign.
[[nodiscard]] bool is_whole_number(std::string_view cell);
/// Whether `mark` could be what separates its thousands: 1,234 or 12,345,678.9.
[[nodiscard]] bool could_be_grouped(std::string_view cell, std::string_view mark);

}  // namespace nearwalk
