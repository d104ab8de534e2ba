// An input is a byte of flags, a file's name, a newline, and the file. Any outcome but sound rows or an InputError is
// a fault.

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/io/labels.h"
#include "core/io/vector_file.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

ReadOptions options_from(std::uint8_t flags) {
  ReadOptions options{.role = static_cast<FileRole>(flags & 3), .limit = (flags & 4) != 0 ? 2U : 0U};
  options.skip_bad_rows = (flags & 8) != 0;
  const int choice = flags >> 4;
  if (choice == 1) options.columns = "2-,x0";
  if (choice == 2) options.field = "x";
  if (choice == 3) options.encoding = "windows-1252";
  if (choice == 4) options.decimal = DecimalChoice::comma;
  if (choice == 5) options.decimal = DecimalChoice::point;
  if (choice == 6) options.header = HeaderChoice::yes;
  if (choice == 7) options.header = HeaderChoice::no;
  return options;
}

bool is_sound(const VectorFile& file, const ReadOptions& options) {
  const Dataset& data = file.data;
  if (options.wants_integers()) return file.rows > 0 && file.integers.size() == file.rows * file.dim;
  const BulkVector<float> values = data.vectors.floats().release();
  return data.size() > 0 && data.dim() == file.dim && (options.limit == 0 || file.rows <= options.limit) &&
         (data.ids.empty() ? data.size() == file.rows : data.ids.size() == data.size()) &&
         (data.labels.empty() || data.labels.size() == data.size()) &&
         std::ranges::all_of(values, [](float value) { return std::isfinite(value); }) &&
         std::ranges::all_of(data.labels, [](const std::string& label) { return label == valid_utf8(label); });
}

void read_fuzzed(std::uint8_t flags, const std::string& name, std::string bytes) {
  ByteInput input = ByteInput::unpacked({name, memory_stream(std::move(bytes))});
  ReadOptions options = options_from(flags);
  if (flags >= 0xe0) options.format = extension_of(name);
  // HDF5 is parsed by its own library, which is not hardened against such input.
  if (input.peek(1024).find("\x89HDF") != std::string_view::npos) return;
  if (options.role == FileRole::labels) {
    std::vector<std::string> warnings;
    if (read_labels(input, {3, options.limit != 0, "points"}, options.encoding, warnings).size() != 3) std::abort();
  } else if (!is_sound(read_vector_file(input, options), options)) {
    std::abort();
  }
}

}  // namespace
}  // namespace nearwalk

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  const std::size_t newline = bytes.find('\n', 1);
  if (newline == std::string::npos) return 0;
  try {
    nearwalk::read_fuzzed(data[0], bytes.substr(1, newline - 1), bytes.substr(newline + 1));
  } catch (const nearwalk::InputError&) {
    return 0;
  }
  return 0;
}
