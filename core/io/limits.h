#pragma once

#include <cstddef>

namespace nearwalk {

// What a file may hold. docs/formats.md states the same figures.
inline constexpr std::size_t max_file_rows = 100'000'000;
inline constexpr std::size_t max_file_dim = 65'536;
inline constexpr std::size_t max_line_bytes = std::size_t{16} << 20;
inline constexpr std::size_t max_json_depth = 64;
inline constexpr std::size_t max_archive_members = 10'000;

}  // namespace nearwalk
