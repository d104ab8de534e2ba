#include "core/runtime/decimal.h"

#include <fast_float/fast_float.h>

namespace nearwalk {

std::optional<double> parse_decimal(std::string_view text) {
  double number = 0;
  const char* end = text.data() + text.size();
  const auto [rest, error] = fast_float::from_chars(text.data(), end, number);
  // Only later versions of the library report a number that became 0 or inf.
  if (error == std::errc::invalid_argument || rest != end) return std::nullopt;
  return number;
}

}  // namespace nearwalk
