#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nearwalk {

/// Without the spaces, tabs, line ends, no-break spaces and byte-order marks around it.
[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] std::string lower_case(std::string_view text);
/// Compares without regard to the case of ASCII letters; the words are in lower case.
[[nodiscard]] bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words);

/// With U+FFFD for each byte that is not part of a UTF-8 character.
[[nodiscard]] std::string valid_utf8(std::string_view text);
/// The same in place. True if anything had to be replaced.
bool repair_utf8(std::string& text);
void append_code_point(std::string& text, std::int64_t code);
/// A piece of a file as a message may show it: in quotes, short, and with nothing that a terminal would act on.
[[nodiscard]] std::string excerpt(std::string_view text);
/// "a, b, c", and no more than a message has room for.
[[nodiscard]] std::string listed(const std::vector<std::string>& names);

/// In lower case and without its dot, looking past ".gz" and ".crop_nb_N".
[[nodiscard]] std::string extension_of(std::string_view path);

/// The N of a name that ends in ".crop_nb_N", as big-ann-benchmarks calls the first N rows of a file.
[[nodiscard]] std::optional<std::uint64_t> rows_of_crop(std::string_view path);

}  // namespace nearwalk
