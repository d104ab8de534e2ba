#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nearwalk {

// A cell that holds a whole vector, as programs print one: [0.1, 0.2], 0.1 0.2, {0.1,0.2}, c(0.1, 0.2),
// tensor([0.1, 0.2], device='cuda:0'), [np.float32(0.1), np.float32(0.2)].

/// Its numbers, as they are written.
void split_list(std::string_view cell, std::vector<std::string_view>& items);

/// Whether it is meant as a vector, even one that cannot be read. Less will do if its column's name `promised` one.
[[nodiscard]] bool looks_like_vector(std::string_view cell, bool promised);

/// The end of a sentence about a vector that was not printed whole.
[[nodiscard]] std::optional<std::string> fault_of_list(std::string_view cell,
                                                       const std::vector<std::string_view>& items);

/// The length of the list in brackets that the text begins with: 0 if there is none, and npos if it never closes.
[[nodiscard]] std::size_t length_of_list(std::string_view text);

/// Whether a line stops among the numbers in brackets, or before the options that follow them.
[[nodiscard]] bool ends_inside_list(std::string_view line);

/// How many more brackets open than close.
[[nodiscard]] std::ptrdiff_t bracket_balance(std::string_view text);

}  // namespace nearwalk
