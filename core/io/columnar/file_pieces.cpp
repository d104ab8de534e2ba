#include "core/io/columnar/file_pieces.h"

#define ZLIB_CONST
#include <zlib.h>
#ifdef NEARWALK_HAS_BROTLI
#include <brotli/decode.h>
#endif
#ifdef NEARWALK_HAS_LZ4
#include <lz4.h>
#include <lz4frame.h>
#endif
#ifdef NEARWALK_HAS_SNAPPY
#include <snappy-c.h>
#endif
#ifdef NEARWALK_HAS_ZSTD
#include <zstd.h>
#endif

#include <cstring>
#include <span>

#include "core/io/limits.h"

namespace nearwalk {
namespace {

// Each of these is true if the packed bytes fill `plain` exactly.

bool unpack_gzip(std::string_view packed, std::span<char> plain) {
  constexpr int either_wrapper = 32;
  z_stream state{};
  if (inflateInit2(&state, MAX_WBITS + either_wrapper) != Z_OK) throw std::bad_alloc();
  state.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  state.avail_in = static_cast<uInt>(packed.size());
  state.next_out = reinterpret_cast<Bytef*>(plain.data());
  state.avail_out = static_cast<uInt>(plain.size());
  int status = inflate(&state, Z_FINISH);
  while (status == Z_STREAM_END && state.avail_out > 0 && inflateReset(&state) == Z_OK)
    status = inflate(&state, Z_FINISH);
  inflateEnd(&state);
  return status == Z_STREAM_END && state.avail_out == 0;
}

#ifdef NEARWALK_HAS_LZ4
bool unpack_lz4_block(std::string_view packed, std::span<char> plain) {
  if (std::max(packed.size(), plain.size()) > INT32_MAX) return false;
  const int size = static_cast<int>(plain.size());
  return LZ4_decompress_safe(packed.data(), plain.data(), static_cast<int>(packed.size()), size) == size;
}

/// Blocks that each follow their two sizes, big-endian.
bool unpack_lz4_hadoop(std::string_view packed, std::span<char> plain) {
  std::uint32_t sizes[2];
  while (packed.size() >= sizeof sizes) {
    std::memcpy(sizes, packed.data(), sizeof sizes);
    packed.remove_prefix(sizeof sizes);
    const std::size_t to = __builtin_bswap32(sizes[0]);
    const std::size_t from = __builtin_bswap32(sizes[1]);
    if (to > plain.size() || from > packed.size() || !unpack_lz4_block(packed.substr(0, from), plain.first(to)))
      return false;
    packed.remove_prefix(from);
    plain = plain.subspan(to);
  }
  return plain.empty();
}

bool unpack_lz4_frame(std::string_view packed, std::span<char> plain) {
  LZ4F_dctx* context = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  LZ4F_decompressOptions_t options{};
  options.stableDst = 1;
  std::size_t from = packed.size();
  std::size_t to = plain.size();
  const std::size_t wanted = LZ4F_decompress(context, plain.data(), &to, packed.data(), &from, &options);
  LZ4F_freeDecompressionContext(context);
  return wanted == 0 && to == plain.size();
}
#endif

/// Nothing if the codec's library is not built in.
std::optional<bool> unpack_with(Compression codec, std::string_view packed, std::span<char> plain) {
  [[maybe_unused]] std::size_t size = plain.size();
  if (codec == Compression::gzip) return unpack_gzip(packed, plain);
#ifdef NEARWALK_HAS_SNAPPY
  if (codec == Compression::snappy)
    return snappy_uncompress(packed.data(), packed.size(), plain.data(), &size) == SNAPPY_OK && size == plain.size();
#endif
#ifdef NEARWALK_HAS_ZSTD
  if (codec == Compression::zstd) return ZSTD_decompress(plain.data(), size, packed.data(), packed.size()) == size;
#endif
#ifdef NEARWALK_HAS_BROTLI
  if (codec == Compression::brotli) {
    return BrotliDecoderDecompress(packed.size(), reinterpret_cast<const std::uint8_t*>(packed.data()), &size,
                                   reinterpret_cast<std::uint8_t*>(plain.data())) == BROTLI_DECODER_RESULT_SUCCESS &&
           size == plain.size();
  }
#endif
#ifdef NEARWALK_HAS_LZ4
  if (codec == Compression::lz4_frame) return unpack_lz4_frame(packed, plain);
  if (codec == Compression::lz4_block) return unpack_lz4_block(packed, plain);
  // Some writers gave Hadoop's name to a bare block.
  if (codec == Compression::lz4_hadoop) return unpack_lz4_hadoop(packed, plain) || unpack_lz4_block(packed, plain);
#endif
  return std::nullopt;
}

}  // namespace

FilePieces::FilePieces(ByteInput& input) : input_(input), size_(input.remaining().value_or(0)) {
  if (size_ > 1 && input.seek(1)) return;
  held_.emplace();
  for (std::string_view bytes = input.buffered(); !bytes.empty(); bytes = input.buffered()) {
    if (held_->size() + bytes.size() > held_->capacity()) {
      require_memory(std::max(input.length().likely, 2 * static_cast<double>(held_->size())),
                     input.name() + ": unpacking it");
    }
    *held_ += bytes;
    input.consume(bytes.size());
  }
  size_ = held_->size();
}

std::string_view FilePieces::piece(std::int64_t offset, std::int64_t count, std::string_view what) {
  const auto first = static_cast<std::uint64_t>(offset);
  const auto bytes = static_cast<std::uint64_t>(count);
  if (first > size_ || bytes > size_ - first) {
    input_.fail("{} is said to be {} bytes at byte {}, but the file has {}. Is it damaged or cut short?", what, count,
                offset, size_);
  }
  if (held_) return std::string_view(*held_).substr(first, bytes);
  if (constexpr std::uint64_t plainly_fits = 64 << 20; bytes > plainly_fits) {
    require_memory(3 * static_cast<double>(bytes), fmt::format("{}: {}", input_.name(), what));
  }
  const std::uint64_t ahead = first - input_.position();
  const bool near = first >= input_.position() && ahead <= input_.buffered().size();
  if (near) input_.consume(ahead);
  const std::string_view view = near || input_.seek(first) ? input_.peek(bytes) : std::string_view();
  if (view.size() != bytes) input_.fail("it ends in {}. Did the file change?", what);
  return view;
}

void make_room(BulkVector<char>& room, double bytes, const std::string& place) {
  if (bytes < 0) throw InputError("{}: it claims a size below zero. Is the file damaged?", place);
  if (bytes > max_page_bytes) {
    throw InputError("{}: it claims {}, and a page or a buffer may unpack to {}. Is the file damaged?", place,
                     bytes_in_words(bytes), bytes_in_words(max_page_bytes));
  }
  if (bytes > static_cast<double>(room.capacity())) {
    if (constexpr double plainly_fits = 64 << 20; bytes > plainly_fits) require_memory(bytes, place);
    room = BulkVector<char>();
  }
  room.resize(static_cast<std::size_t>(bytes));
}

std::string_view unpack(Compression codec, std::string_view packed, std::int64_t size, BulkVector<char>& plain,
                        const std::string& place) {
  if (codec == Compression::none) return packed;
  make_room(plain, static_cast<double>(size), place);
  if (plain.empty()) return {};
  constexpr std::string_view libraries[] = {"", "snappy", "zlib", "brotli", "zstd", "lz4", "lz4", "lz4"};
  const std::string_view library = libraries[static_cast<std::size_t>(codec)];
  const std::optional<bool> filled = packed.size() <= UINT32_MAX ? unpack_with(codec, packed, plain) : false;
  if (!filled)
    throw InputError("{0}: it is packed with {1}, and this Nearwalk was built without the library {1}.", place,
                     library);
  if (!*filled) throw InputError("{}: {} cannot unpack it to its {} bytes. Is the file damaged?", place, library, size);
  return {plain.data(), plain.size()};
}

}  // namespace nearwalk
