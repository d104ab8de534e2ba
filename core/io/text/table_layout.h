#pragma once

#include <string>
#include <vector>

#include "core/io/column_names.h"
#include "core/io/text/dialect.h"

namespace nearwalk {

/// All that must be known to read a text table, learnt from its first rows.
struct TableLayout {
  char delimiter = ',';
  Notation notation;
  std::size_t last_line_above = 0;  ///< Of the titles and the header.
  std::size_t width = 0;            ///< The cells of a row, not counting empty ones at its end.
  ColumnUse use;
  bool in_one_cell = false;  ///< The one column of coordinates holds lists.
  std::vector<std::string> warnings;
};

[[nodiscard]] TableLayout find_table_layout(ByteInput& sample, const ReadOptions& options);

/// What a column's cells mostly are.
enum class ColumnKind { empty, numbers, lists, text };

[[nodiscard]] std::vector<ColumnKind> column_kinds(std::span<const SampleRow> rows, std::size_t width,
                                                   Notation notation);

/// Decides which columns are coordinates and which is the label, once the header and the rows below it are known.
void choose_columns(TableLayout& layout, std::span<const SampleRow> body, const std::string& file,
                    const ReadOptions& options);

}  // namespace nearwalk
