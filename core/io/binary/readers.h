#pragma once

#include "core/io/binary/numbers.h"
#include "core/io/format.h"

namespace nearwalk {

// For each binary format: how well a file fits it, and its reader. Each pair has the file of its name.

[[nodiscard]] Fit fit_npy(const FileHead& head);
[[nodiscard]] VectorFile read_npy(ByteInput& input, const ReadOptions& options);

/// Whether an npy file has numbers in two or more extents. It takes no bytes.
[[nodiscard]] bool npy_holds_table(ByteInput& input);

[[nodiscard]] Fit fit_idx(const FileHead& head);
[[nodiscard]] VectorFile read_idx(ByteInput& input, const ReadOptions& options);

[[nodiscard]] Fit fit_vecs(const FileHead& head, NumberType type);
[[nodiscard]] VectorFile read_vecs(ByteInput& input, const ReadOptions& options, NumberType type);

[[nodiscard]] Fit fit_bin(const FileHead& head, NumberType type);
[[nodiscard]] VectorFile read_bin(ByteInput& input, const ReadOptions& options, NumberType type);

/// Whether 32-bit words are plainly ids or counts: as floats, all but the zeros would be subnormal.
[[nodiscard]] bool words_are_integers(std::string_view words);

/// Refuses bytes after the last row that a header announced.
void require_end(ByteInput& input, const VectorFile& file);

}  // namespace nearwalk
