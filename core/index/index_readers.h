#pragma once

#include "core/index/index_file.h"

namespace nearwalk {

// One reader a library. Each takes the input at its first byte, and all of it.

[[nodiscard]] IndexFile read_hnswlib_index(ByteInput& input, const Settings& settings);
[[nodiscard]] IndexFile read_faiss_index(ByteInput& input, const Settings& settings);

/// Refuses a header's count and dimension if they are nothing, or beyond our limits.
void require_index_shape(const ByteInput& input, double count, double dim);

/// Refuses bytes after the end of the index, and vectors that hold nan or inf or are too long to be squared.
void require_sound_index(ByteInput& input, const Dataset& points);

}  // namespace nearwalk
