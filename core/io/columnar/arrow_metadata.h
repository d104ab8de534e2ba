#pragma once

#include "core/io/columnar/column_source.h"

namespace nearwalk {

/// One of the arrays that a batch has. They are listed each before its children.
struct ArrowNode {
  enum class Layout {
    other,       ///< Not read.
    fixed,       ///< Values of one width.
    bits,        ///< Booleans.
    offsets,     ///< Texts or lists, each up to where the next begins.
    views,       ///< Texts that each say where they are.
    fixed_list,  ///< Lists of one length.
    record,      ///< A struct.
  };

  Layout layout = Layout::other;
  std::size_t buffers = 0;  ///< The first says which rows are null. Views have more, which each batch counts.
  std::size_t width = 0;    ///< Of a value or an offset, in bytes; or the length of a fixed list.
  std::optional<std::size_t> parent;
};

struct ArrowColumn {
  ColumnInfo info;
  std::size_t node = 0;  ///< A list's numbers are in the next.
  /// If there is a dictionary, the column's node holds places in it.
  std::optional<std::int64_t> dictionary;
  ArrowNode dictionary_node;
};

/// Where in a message's body the arrays of a batch of rows lie.
struct ArrowBatch {
  struct Pair {
    std::int64_t first = 0;
    std::int64_t second = 0;
  };

  std::int64_t rows = 0;
  std::vector<Pair> nodes;    ///< The length, and how many are null.
  std::vector<Pair> buffers;  ///< The offset and the length.
  std::vector<std::int64_t> further_buffers;
  std::optional<int> codec;
};

struct ArrowMessage {
  enum class Kind { other, schema, dictionary, batch };

  Kind kind = Kind::other;
  std::int64_t body_bytes = 0;
  std::vector<ArrowNode> nodes;  ///< Of a schema, as are the columns.
  std::vector<ArrowColumn> columns;
  ArrowBatch batch;
  std::int64_t dictionary = 0;
  bool adds_to_dictionary = false;
};

// Both parse FlatBuffers, and begin their InputErrors with `place`.

[[nodiscard]] ArrowMessage parse_arrow_message(std::string_view bytes, const std::string& place);

/// The schema in a file's footer, and the offsets of its messages, with the dictionaries first.
[[nodiscard]] std::pair<ArrowMessage, std::vector<std::int64_t>> parse_arrow_footer(std::string_view bytes,
                                                                                    const std::string& place);

}  // namespace nearwalk
