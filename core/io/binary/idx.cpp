// IDX, the format of MNIST: two zero bytes, a type, the number of extents, the extents, the numbers. All big-endian.

#include "core/io/binary/array.h"
#include "core/io/format.h"

namespace nearwalk {
namespace {

std::optional<NumberType> idx_type(std::string_view magic) {
  if (magic.size() < 4 || magic[0] != 0 || magic[1] != 0 || magic[3] < 1 || magic[3] > 8) return std::nullopt;
  using enum NumberType::Kind;
  switch (magic[2]) {
    case 0x08:
      return uint8;
    case 0x09:
      return int8;
    case 0x0b:
      return NumberType{signed_integer, 2, true};
    case 0x0c:
      return NumberType{signed_integer, 4, true};
    case 0x0d:
      return NumberType{real, 4, true};
    case 0x0e:
      return NumberType{real, 8, true};
    default:
      return std::nullopt;
  }
}

Fit fit_idx(const FileHead& head) { return idx_type(head.bytes) ? Fit::good : Fit::no; }

VectorFile read_idx(ByteInput& input, const ReadOptions& options) {
  const auto type = idx_type(input.peek(4));
  if (!type) input.fail("it does not begin as an IDX file does.");
  ArrayLayout layout{*type, std::vector<std::uint64_t>(input.read<std::uint32_t>("the header") >> 24)};
  for (std::uint64_t& extent : layout.shape) extent = __builtin_bswap32(input.read<std::uint32_t>("the header"));
  if (layout.shape.size() == 1) {
    if (options.role == FileRole::points && *type == uint8) {
      input.fail("it holds one byte a row: labels, not vectors. Open the images, and give this file as --labels.");
    }
    layout.shape.push_back(1);
  }
  VectorFile file = read_array(input, layout, options);
  require_end(input, file);
  return file;
}

}  // namespace

std::vector<Format> idx_formats() { return {{"idx", {"idx", "idx1-ubyte", "idx3-ubyte"}, fit_idx, read_idx}}; }

}  // namespace nearwalk
