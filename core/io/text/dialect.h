#pragma once

#include <string>
#include <vector>

#include "core/io/format.h"
#include "core/io/text/cell.h"

namespace nearwalk {

/// One of a file's first records.
struct SampleRow {
  std::size_t line = 0;  ///< Where it ends.
  bool remark = false;
  std::vector<std::string> cells;
};

/// The first lines of a file's head in UTF-8; nothing if it is not text.
[[nodiscard]] std::optional<ByteInput> text_of_head(const FileHead& head);

/// The first records of `sample`, which is UTF-8, as far as they can be cut at this delimiter.
[[nodiscard]] std::vector<SampleRow> sample_rows(ByteInput& sample, char delimiter);

/// Tab, semicolon, bar or comma, in that order, if it parts numbers in half of the rows; else ' '.
[[nodiscard]] char find_delimiter(ByteInput& sample, const ReadOptions& options);

/// For a table of any text: tab, bar, semicolon or comma, in that order, if this line has it outside quotes.
[[nodiscard]] std::optional<char> delimiter_of_header(std::string_view line);

/// Refuses to guess whether 1,234 is a thousand times 1.234.
[[nodiscard]] Notation find_notation(const ByteInput& sample, const std::vector<SampleRow>& rows, char delimiter,
                                     const ReadOptions& options);

}  // namespace nearwalk
