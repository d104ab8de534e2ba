#pragma once

#include "core/io/byte_input.h"
#include "core/space/vectors.h"

// The relation file of pgvector's HNSW index: PostgreSQL's pages, which hold elements and their lists of neighbours.

namespace nearwalk {

/// A place in a table or an index: the block in the high bits, and in the low 16 the item, counted from 1.
using Tid = std::uint64_t;

/// "(12,3)", as PostgreSQL prints a ctid.
[[nodiscard]] inline std::string tid_text(Tid tid) { return fmt::format("({},{})", tid >> 16, tid & 0xffff); }

struct PgvectorElement {
  Tid place = 0;
  int level = 0;
  std::vector<Tid> rows;  ///< In the table, of those that have this vector.
  Tid list = 0;
  std::size_t vector = 0;  ///< Its row among the vectors.
};

struct PgvectorPages {
  std::size_t m = 0;
  std::size_t ef_construction = 0;
  Tid entry = 0;
  std::vector<PgvectorElement> elements;  ///< In the order of the file, without those that a vacuum has freed.
  Vectors vectors;
  /// Each list's place, and where its slots begin in `slots`; a last one closes the others.
  std::vector<std::pair<Tid, std::size_t>> lists;
  std::vector<Tid> slots;  ///< Of a list: m for each layer from the top down, and 2 m for layer 0. Item 0 is none.
};

/// Copies all, since a running server writes to the file. It goes on in the files NAME.1, NAME.2, … of a large index.
[[nodiscard]] PgvectorPages read_pgvector_pages(ByteInput& input);

}  // namespace nearwalk
