#include "core/io/checksum.h"

#include <zlib.h>

#include "core/io/byte_input.h"

namespace nearwalk {

std::string file_checksum(const std::string& path, const Job& job) {
  ByteInput input(path, file_stream(path, job), job);
  uLong crc = 0;
  for (std::string_view bytes = input.buffered(); !bytes.empty(); bytes = input.buffered()) {
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    input.consume(bytes.size());
  }
  return fmt::format("crc32:{:08x}:{}", crc, input.position());
}

}  // namespace nearwalk
