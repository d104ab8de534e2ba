#pragma once

#include "core/graph/graph.h"
#include "core/io/byte_input.h"
#include "core/space/dataset.h"

// The file of hnswlib 0.6 to 0.8: a header, a record for each element in layer 0, then each element's upper lists.
// Voyager puts a header of its own before it, and Chroma keeps the three parts in three files.

namespace nearwalk {

struct HnswlibHeader {
  std::uint64_t list_offset;
  std::uint64_t capacity;
  std::uint64_t count;
  std::uint64_t record_bytes;
  std::uint64_t label_offset;
  std::uint64_t vector_offset;
  std::int32_t top_layer;
  std::uint32_t entry;
  std::uint64_t upper_degree;
  std::uint64_t lowest_degree;
  std::uint64_t m;
  double level_factor;
  std::uint64_t ef_construction;

  [[nodiscard]] std::uint64_t vector_bytes() const { return label_offset - vector_offset; }
};

[[nodiscard]] HnswlibHeader read_hnswlib_header(ByteInput& input);

struct HnswlibParts {
  Dataset stored;
  Graph graph;
};

/// `layout` says how a vector is stored; its stride is filled in. The two inputs may be one.
[[nodiscard]] HnswlibParts read_hnswlib_parts(const HnswlibHeader& header, RowLayout layout, ByteInput& records,
                                              ByteInput& upper_lists, std::string graph_name);

}  // namespace nearwalk
