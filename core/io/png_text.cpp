// A PNG is a signature and chunks. A chunk is its length, its type, its data and a CRC-32 of the last two.

#include "core/io/png_text.h"

#include <zlib.h>

#include <cstdint>

#include "core/runtime/error.h"

namespace nearwalk {
namespace {

constexpr std::size_t png_signature_bytes = 8;
constexpr std::size_t chunk_frame_bytes = 12;
constexpr std::size_t longest_png_text = std::size_t{64} << 20;

std::uint32_t big_endian_word(std::string_view bytes) {
  std::uint32_t word = 0;
  for (const char byte : bytes.substr(0, 4)) word = word << 8 | static_cast<unsigned char>(byte);
  return word;
}

std::optional<std::string> inflated(std::string_view packed) {
  for (std::size_t room = std::size_t{1} << 16; room <= longest_png_text; room *= 4) {
    std::string text(room, '\0');
    uLongf size = room;
    const int status = uncompress(reinterpret_cast<Bytef*>(text.data()), &size,
                                  reinterpret_cast<const Bytef*>(packed.data()), packed.size());
    if (status == Z_OK) return text.substr(0, size);
    if (status != Z_BUF_ERROR) break;
  }
  return std::nullopt;
}

/// `rest` is what follows the key and its zero.
std::optional<std::string> text_of_chunk(std::string_view type, std::string_view rest) {
  if (type == "tEXt") return std::string(rest);
  if (rest.empty()) return std::nullopt;
  if (type == "zTXt") return inflated(rest.substr(1));
  // iTXt has a flag and a method of compression, and then a language and a translated key that each end in a zero.
  const std::size_t language_end = rest.find('\0', 2);
  const std::size_t key_end = language_end == std::string_view::npos ? language_end : rest.find('\0', language_end + 1);
  if (key_end == std::string_view::npos) return std::nullopt;
  return rest[0] != 0 ? inflated(rest.substr(key_end + 1)) : std::string(rest.substr(key_end + 1));
}

}  // namespace

std::optional<std::string> png_text(std::string_view png, std::string_view key) {
  const std::string opening = std::string(key) + '\0';
  for (std::size_t at = png_signature_bytes; at + chunk_frame_bytes <= png.size();) {
    const std::size_t length = big_endian_word(png.substr(at));
    if (at + chunk_frame_bytes + length > png.size()) break;
    const std::string_view type = png.substr(at + 4, 4);
    const std::string_view data = png.substr(at + 8, length);
    if (type == "IEND") return std::nullopt;
    if ((type == "tEXt" || type == "zTXt" || type == "iTXt") && data.starts_with(opening)) {
      const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(png.data() + at + 4), 4 + length);
      auto text = text_of_chunk(type, data.substr(opening.size()));
      if (text && crc == big_endian_word(png.substr(at + 8 + length))) return text;
      throw InputError("the PNG's text at byte {} is damaged.", at);
    }
    at += chunk_frame_bytes + length;
  }
  throw InputError("the PNG ends at byte {}, before its last chunk. Is the file cut short?", png.size());
}

}  // namespace nearwalk
