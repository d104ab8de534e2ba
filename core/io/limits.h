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

inline constexpr std::size_t max_folder_entries = 100'000;

// Of Parquet, Arrow and safetensors.
inline constexpr std::size_t max_metadata_bytes = 100'000'000;  ///< A footer, a schema or a header.
inline constexpr std::size_t max_table_columns = 2 * max_file_dim;
inline constexpr std::size_t max_name_bytes = 1024;
inline constexpr double max_page_bytes = 4e9;  ///< What a page or a buffer unpacks to.
inline constexpr std::size_t max_page_values = std::size_t{1} << 28;

inline constexpr std::size_t max_attributes = 256;
inline constexpr std::size_t max_attribute_bytes = std::size_t{1} << 30;  ///< Of one column's texts.

}  // namespace nearwalk
