// One reader, named by FUZZED_FORMAT, on an input that is just a file; so its fixtures are its seeds. Any outcome but
// sound rows or an InputError is a fault.

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/io/attribute_file.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

void require_sound(const Attributes& attributes, std::size_t rows) {
  for (const Attribute& column : attributes.columns()) {
    if (column.size() != rows || column.name() != valid_utf8(column.name())) std::abort();
    for (std::size_t row = 0; row < std::min<std::size_t>(rows, 100); ++row) {
      if (column.text(row) != valid_utf8(column.text(row))) std::abort();
    }
  }
}

void read_as_vectors(ByteInput& input, const ReadOptions& options) {
  const VectorFile file = read_vector_file(input, options);
  const Dataset& data = file.data;
  require_sound(file.attributes, file.rows);
  if (file.rows == 0 || file.rows > options.limit) std::abort();
  if (options.wants_integers()) return file.integers.size() == file.rows * file.dim ? void() : std::abort();
  if (data.size() != (data.ids.empty() ? file.rows : data.ids.size()) || data.dim() != file.dim) std::abort();
  if (!data.labels.empty() && data.labels.size() != data.size()) std::abort();
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (!std::ranges::all_of(data[row], [](float value) { return std::isfinite(value); })) std::abort();
  }
}

/// The input's length picks how it is read.
void read_fuzzed(std::string bytes) {
  const std::size_t way = bytes.size() % 8;
  ByteInput input("a." FUZZED_FORMAT, memory_stream(std::move(bytes)));
  if (way == 7) {
    std::vector<std::string> warnings;
    return require_sound(read_attributes(input, {3, true, "points"}, "", warnings), 3);
  }
  read_as_vectors(input, {.role = way == 6 ? FileRole::truth : FileRole::points,
                          .limit = way == 5 ? 2U : 1000U,
                          .format = FUZZED_FORMAT,
                          .skip_bad_rows = way < 4});
}

}  // namespace
}  // namespace nearwalk

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    nearwalk::read_fuzzed({data, data + size});
  } catch (const nearwalk::InputError&) {
    return 0;
  }
  return 0;
}
