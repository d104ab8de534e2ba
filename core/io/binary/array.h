#pragma once

#include <vector>

#include "core/io/row_collector.h"
#include "core/space/numbers.h"

namespace nearwalk {

/// An array's extents, seen as rows: the first counts them, and the others are flattened.
struct ArrayRows {
  std::uint64_t rows = 0;
  std::uint64_t dim = 0;
  std::optional<ImageShape> image;
};

/// An array of one extent is a single vector, or a column if integers are wanted.
[[nodiscard]] ArrayRows as_rows(const std::vector<std::uint64_t>& shape, const ByteInput& input,
                                const ReadOptions& options);

/// What a header says of the numbers that follow it.
struct ArrayLayout {
  NumberType type;
  std::vector<std::uint64_t> shape;
  bool fortran_order = false;  ///< The first index varies fastest.
};

/// Reads an array that fills the rest of the input.
[[nodiscard]] VectorFile read_array(ByteInput& input, const ArrayLayout& layout, const ReadOptions& options);

/// Decodes and accepts `count` rows that lie `stride` bytes apart.
void collect_rows(RowCollector& rows, const ByteInput& input, NumberType type, const char* bytes, std::size_t count,
                  std::size_t stride);

/// How many rows to handle at a time, so that they are checked while they are still in the cache.
[[nodiscard]] std::size_t rows_in_a_batch(std::size_t row_bytes);

/// Whether 32-bit words are plainly ids or counts: as floats, all but the zeros would be subnormal.
[[nodiscard]] bool words_are_integers(std::string_view words);

/// Refuses bytes after the last row that a header announced.
void require_end(ByteInput& input, const VectorFile& file);

}  // namespace nearwalk
