#pragma once

#include "core/io/byte_input.h"

namespace nearwalk {

/// A file that is read out of order, as one with its contents listed at its end must be. What cannot seek, being packed
/// or piped, is first held whole.
class FilePieces {
 public:
  explicit FilePieces(ByteInput& input);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// It lasts until the next call. A piece that is not all within the file is an InputError that names `what`.
  [[nodiscard]] std::string_view piece(std::int64_t offset, std::int64_t count, std::string_view what);

 private:
  ByteInput& input_;
  std::uint64_t size_ = 0;
  std::optional<std::string> held_;
};

enum class Compression { none, snappy, gzip, brotli, zstd, lz4_block, lz4_hadoop, lz4_frame };

/// Unpacks bytes that are said to give `size` into `plain`, and views them. Damage, a size past the limit or a library
/// that is missing is an InputError that begins with `place`.
[[nodiscard]] std::string_view unpack(Compression codec, std::string_view packed, std::int64_t size,
                                      BulkVector<char>& plain, const std::string& place);

/// Makes room for what a file only claims to hold, within the limit and the memory.
void make_room(BulkVector<char>& room, double bytes, const std::string& place);

}  // namespace nearwalk
