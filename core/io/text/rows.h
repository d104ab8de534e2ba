#pragma once

#include "core/io/format.h"
#include "core/io/row_collector.h"
#include "core/io/text/cell.h"
#include "core/io/text/lines.h"

namespace nearwalk {

/// The first lines of a file's head in UTF-8; nothing if it is not text.
[[nodiscard]] std::optional<ByteInput> text_of_head(const FileHead& head);

/// Parses a row's cells into the collector's room, without accepting them. Gives the place of one that is no number.
[[nodiscard]] std::optional<std::size_t> parse_row(std::span<const std::string_view> cells, Notation notation,
                                                   RowCollector& rows);

}  // namespace nearwalk
