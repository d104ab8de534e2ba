#pragma once

#include <string_view>

namespace nearwalk {

/// The release, which CMake reads from here.
inline constexpr std::string_view release_version = "1.0.0";

}  // namespace nearwalk
