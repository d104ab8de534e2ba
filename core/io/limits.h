#pragma once

#include <cstddef>

namespace nearwalk {

// What a file may hold. docs/formats.md states the same figures.
inline constexpr std::size_t max_file_rows = 100'000'000;
inline constexpr std::size_t max_file_dim = 65'536;
inline constexpr std::size_t max_line_bytes = std::size_t{16} << 20;
inline constexpr std::size_t max_nesting = 64;  ///< Of JSON, a pickle or a schema.
inline constexpr std::size_t max_archive_members = 10'000;

/// How far into JSON or a pickle the first vector is looked for.
inline constexpr std::size_t max_rows_without_vector = 10'000;

inline constexpr std::size_t max_attributes = 256;
inline constexpr std::size_t max_attribute_bytes = std::size_t{1} << 30;  ///< Of one column's texts.

}  // namespace nearwalk
