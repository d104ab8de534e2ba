#pragma once

#include <optional>
#include <string_view>

namespace nearwalk {

/// The double nearest to what the whole text says: "-1.5e3", "inf" or "nan", with no spaces and no plus in front.
/// std::stod and its kin follow the locale, and libc++ before version 20 has no std::from_chars for doubles.
[[nodiscard]] std::optional<double> parse_decimal(std::string_view text);

}  // namespace nearwalk
