// NumPy's npy, versions 1 to 3: a signature, a Python dictionary that describes the array, and its numbers.

#include "core/io/binary/npy.h"

#include <algorithm>
#include <charconv>

#include "core/io/binary/array.h"
#include "core/io/format.h"
#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view npy_signature = "\x93NUMPY";

struct NpyHeader {
  std::string descr;
  std::vector<std::uint64_t> shape;
  bool fortran_order = false;
};

/// The rest of the dictionary after `'key':`.
std::string_view npy_entry(const ByteInput& input, std::string_view dictionary, std::string_view key) {
  const std::size_t at =
      std::min(dictionary.find(fmt::format("'{}'", key)), dictionary.find(fmt::format("\"{}\"", key)));
  const std::size_t colon = dictionary.find(':', at);
  if (colon == std::string_view::npos) input.fail("its npy header is damaged: it has no {}.", key);
  return trimmed(dictionary.substr(colon + 1));
}

std::vector<std::uint64_t> npy_shape(const ByteInput& input, std::string_view text) {
  const std::size_t close = text.find(')');
  if (!text.starts_with('(') || close == std::string_view::npos) input.fail("its npy header is damaged in the shape.");
  std::vector<std::uint64_t> shape;
  for (std::string_view rest = trimmed(text.substr(1, close - 1)); !rest.empty();) {
    const std::size_t comma = std::min(rest.find(','), rest.size());
    std::string_view word = trimmed(rest.substr(0, comma));
    if (word.ends_with('L')) word.remove_suffix(1);  // Python 2 wrote its long integers so.
    const auto [end, error] = std::from_chars(word.begin(), word.end(), shape.emplace_back());
    if (error != std::errc() || end != word.end()) input.fail("its npy header has {} in the shape.", excerpt(word));
    rest = trimmed(rest.substr(std::min(comma + 1, rest.size())));
  }
  return shape;
}

NpyHeader read_npy_header(ByteInput& input) {
  if (!npy_signature.starts_with(input.peek(npy_signature.size())))
    input.fail("it does not begin as an npy file does.");
  input.skip(npy_signature.size(), "the header");
  const int version = input.read<std::uint16_t>("the header") & 0xff;
  if (version < 1 || version > 3) input.fail("it is of npy version {}, and versions 1 to 3 can be read.", version);
  const std::size_t length =
      version == 1 ? input.read<std::uint16_t>("the header") : input.read<std::uint32_t>("the header");
  if (length > max_line_bytes) input.fail("its npy header is damaged: it claims to be {} bytes long.", length);
  const BulkVector<char> bytes = input.read_array<char>(length, "the header");
  const std::string_view dictionary(bytes.data(), bytes.size());

  const std::string_view descr = npy_entry(input, dictionary, "descr");

  const std::string_view order = npy_entry(input, dictionary, "fortran_order");
  if (descr.empty() || !(order.starts_with("True") || order.starts_with("False"))) {
    input.fail("its npy header is damaged.");
  }
  return {std::string(descr[0] == '[' ? "[" : descr.substr(1, descr.find(descr[0], 1) - 1)),
          npy_shape(input, npy_entry(input, dictionary, "shape")), order.starts_with("True")};
}

/// A type such as '<f4', taken apart.
struct NpyType {
  char letter = 0;
  std::size_t size = 0;
  bool big_endian = false;
};

NpyType npy_type(std::string_view descr) {
  NpyType type{.big_endian = descr.starts_with('>')};
  if (descr.find_first_of("<>|=") == 0) descr.remove_prefix(1);
  if (descr.empty()) return type;
  type.letter = descr[0];
  if (std::from_chars(descr.begin() + 1, descr.end(), type.size).ptr != descr.end()) type.size = 0;
  return type;
}

NumberType npy_number_type(const ByteInput& input, const std::string& descr) {
  if (const auto type = numpy_number_type(descr)) return *type;
  const char letter = npy_type(descr).letter;
  if (letter == '[') input.fail("it holds records with named fields. Save the field of vectors by itself.");
  if (letter == 'O') input.fail("it holds pickled Python objects, which are never run. Save numpy.stack(array).");
  input.fail("its type {} is not float16, float32, float64 or an integer. Save array.astype('float32').",
             excerpt(descr));
}

/// An array of strings is one of numbers, bytes or code points, padded with zeros.
VectorFile read_npy_strings(ByteInput& input, const NpyHeader& header, const ReadOptions& options) {
  const NpyType type = npy_type(header.descr);
  if (header.shape.size() != 1) input.fail("its strings are a table, where labels are a list.");
  const NumberType unit{NumberType::Kind::unsigned_integer, type.letter == 'U' ? 4U : 1U, type.big_endian};
  VectorFile file = read_array(input, {unit, {header.shape[0], type.size}}, options);
  for (std::size_t row = 0; row < file.rows; ++row) {
    std::string text;
    for (const std::int64_t code : std::span(file.integers).subspan(row * file.dim, file.dim)) {
      if (code != 0 && type.letter == 'U') append_code_point(text, code);
      if (code != 0 && type.letter == 'S') text += static_cast<char>(code);
    }
    file.data.labels.push_back(valid_utf8(text));
  }
  file.integers = {};
  return file;
}

Fit fit_npy(const FileHead& head) { return head.bytes.starts_with(npy_signature) ? Fit::marked : Fit::no; }

VectorFile read_npy(ByteInput& input, const ReadOptions& options) {
  const NpyHeader header = read_npy_header(input);
  const char letter = npy_type(header.descr).letter;
  if (letter == 'O' && options.role != FileRole::labels) return format_with_extension("pkl")->read(input, options);
  VectorFile file =
      options.role == FileRole::labels && (letter == 'U' || letter == 'S')
          ? read_npy_strings(input, header, options)
          : read_array(input, {npy_number_type(input, header.descr), header.shape, header.fortran_order}, options);
  require_end(input, file);
  if (header.shape.size() == 1 && options.role == FileRole::points) {
    file.warnings.push_back(fmt::format("{}: an array of shape ({},) is read as one vector.", input.name(), file.dim));
  }
  return file;
}

}  // namespace

std::vector<Format> npy_formats() { return {{"npy", {"npy"}, fit_npy, read_npy}}; }

std::optional<NumberType> numpy_number_type(std::string_view descr) {
  const auto [letter, size, big_endian] = npy_type(descr);
  using enum NumberType::Kind;
  if (size == 1 || size == 2 || size == 4 || size == 8) {
    if (letter == 'f' && size > 1) return NumberType{real, size, big_endian};
    if (letter == 'i') return NumberType{signed_integer, size, big_endian};
    if (letter == 'u' || letter == 'b') return NumberType{unsigned_integer, size, big_endian};
  }
  return std::nullopt;
}

std::optional<ArrayLayout> take_npy_layout(ByteInput& input) {
  if (input.peek(npy_signature.size()) != npy_signature) return std::nullopt;
  ByteInput head(input.name(), memory_stream(std::string(input.peek(std::size_t{64} << 10))));
  const NpyHeader header = read_npy_header(head);
  const auto type = numpy_number_type(header.descr);
  if (!type) return std::nullopt;
  input.consume(head.position());
  return ArrayLayout{*type, header.shape, header.fortran_order};
}

bool npy_holds_table(ByteInput& input) {
  ByteInput head(input.name(), memory_stream(std::string(input.peek(std::size_t{64} << 10))));
  const NpyHeader header = read_npy_header(head);
  return header.shape.size() > 1 && header.descr.find_first_of("fiub") != std::string::npos;
}

}  // namespace nearwalk
