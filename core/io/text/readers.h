#pragma once

#include "core/io/format.h"
#include "core/io/row_collector.h"
#include "core/io/text/cell.h"
#include "core/io/text/lines.h"

namespace nearwalk {

/// CSV, TSV and columns parted by blanks.
[[nodiscard]] Fit fit_table(const FileHead& head);
[[nodiscard]] VectorFile read_table(ByteInput& input, const ReadOptions& options);

/// A word and its numbers on each line; word2vec puts the counts of rows and columns above them.
[[nodiscard]] Fit fit_glove(const FileHead& head);
[[nodiscard]] VectorFile read_glove(ByteInput& input, const ReadOptions& options);
[[nodiscard]] Fit fit_word2vec(const FileHead& head);
[[nodiscard]] VectorFile read_word2vec(ByteInput& input, const ReadOptions& options);
[[nodiscard]] Fit fit_word2vec_binary(const FileHead& head);
[[nodiscard]] VectorFile read_word2vec_binary(ByteInput& input, const ReadOptions& options);

[[nodiscard]] Fit fit_json_lines(const FileHead& head);
[[nodiscard]] VectorFile read_json_lines(ByteInput& input, const ReadOptions& options);

/// The first lines of a file's head in UTF-8; nothing if it is not text.
[[nodiscard]] std::optional<ByteInput> text_of_head(const FileHead& head);

/// Parses a row's cells into the collector's room, without accepting them. Gives the place of one that is no number.
[[nodiscard]] std::optional<std::size_t> parse_row(std::span<const std::string_view> cells, Notation notation,
                                                   RowCollector& rows);

}  // namespace nearwalk
