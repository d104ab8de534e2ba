#pragma once

#include <cstring>
#include <span>
#include <string_view>

#include "core/io/vector_file.h"

namespace nearwalk {

/// What a format is recognised by.
struct FileHead {
  std::string_view bytes;             ///< The first megabyte: more than two of the longest rows.
  std::optional<std::uint64_t> size;  ///< Of the whole file, unpacked.
  const ReadOptions& options;
  std::string_view name;

  /// Zero beyond the end.
  [[nodiscard]] std::uint32_t word_at(std::size_t offset) const {
    std::uint32_t word = 0;
    if (offset + sizeof word <= bytes.size()) std::memcpy(&word, bytes.data() + offset, sizeof word);
    return word;
  }
};

/// How well a file's content fits a format. A file that fits and then cannot be read is damaged.
enum class Fit {
  no,
  weak,     ///< The header is plausible, but the length is wrong or unknown.
  one_row,  ///< Its length is that of a single row, which may be chance.
  any_text,
  good,
  marked,  ///< It has the format's signature.
};

/// To add a format, write a file that defines `std::vector<Format> NAME_formats()`, and list that in format.cpp.
struct Format {
  std::string_view name;
  std::vector<std::string_view> extensions;
  Fit (*fit)(const FileHead&);
  VectorFile (*read)(ByteInput&, const ReadOptions&);
};

[[nodiscard]] std::span<const Format> format_table();

/// The first that has it; null if none does.
[[nodiscard]] const Format* format_with_extension(std::string_view extension);

/// The format that --format names, else the best fit, with the extension to settle ties.
[[nodiscard]] const Format& choose_format(ByteInput& input, const ReadOptions& options,
                                          std::vector<std::string>& warnings);

}  // namespace nearwalk
