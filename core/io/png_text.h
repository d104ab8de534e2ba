#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nearwalk {

/// The text that a PNG keeps under `key`, in a chunk of any of the three kinds. Damage before its end is an InputError
/// that gives the byte, and leaves the file to be named by the caller. libpng would print such faults and not return
/// them.
[[nodiscard]] std::optional<std::string> png_text(std::string_view png, std::string_view key);

}  // namespace nearwalk
