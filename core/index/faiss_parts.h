#pragma once

#include "core/io/byte_input.h"
#include "core/reduce/perceptron.h"
#include "core/space/dataset.h"

// faiss writes an index as a four-letter code, a header and its parts, which may be indexes themselves.

namespace nearwalk {

[[nodiscard]] std::string read_faiss_code(ByteInput& input);
/// "IndexIVFFlat"
[[nodiscard]] std::string faiss_type_name(std::string_view code);

struct FaissHeader {
  std::size_t dim = 0;
  std::size_t count = 0;
  Metric metric = Metric::l2;
};

/// An index around another may be empty, so that it is refused for what is inside.
[[nodiscard]] FaissHeader read_faiss_header(ByteInput& input, bool may_be_empty = false);

/// The length of an array, which must be `expected` if that is given.
std::uint64_t read_faiss_length(ByteInput& input, std::string_view what, std::optional<std::uint64_t> expected);

template <class T>
BulkVector<T> read_faiss_array(ByteInput& input, std::string_view what, std::optional<std::uint64_t> expected = {}) {
  return input.read_array<T>(read_faiss_length(input, what, expected), what);
}

struct FaissStorage {
  Dataset rows;       ///< Its metric is the one that searches use, whatever the indexes around it say.
  std::string codes;  ///< What they are, if they are not floats: "8-bit codes".
};

/// A flat index, a scalar quantiser or a product quantiser, of the shape of the index around it.
[[nodiscard]] FaissStorage read_faiss_storage(ByteInput& input, const FaissHeader& outer);

/// What a chain of transforms comes to.
struct FaissTransform {
  bool unit_before = false;  ///< Whether vectors are scaled to length 1 before the map, or after it.
  bool unit_after = false;
  std::optional<MapLayer> map;
  std::string title;
};

/// Adds the next transform, which takes `dim` dimensions, to the chain. Gives those that it makes.
std::size_t read_faiss_transform(ByteInput& input, std::size_t dim, FaissTransform& chain);

}  // namespace nearwalk
