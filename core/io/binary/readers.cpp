#include "core/io/binary/readers.h"

namespace nearwalk {

bool words_are_integers(std::string_view words) {
  constexpr std::int32_t smallest_normal_float = 1 << 23;
  bool any = false;
  for (std::size_t at = 0; at + 4 <= words.size(); at += 4) {
    std::int32_t word = 0;
    std::memcpy(&word, words.data() + at, sizeof word);
    if (word >= smallest_normal_float || word <= -(1 << 16)) return false;
    any = any || word > 0;
  }
  return any;
}

void require_end(ByteInput& input, const VectorFile& file) {
  if (file.limited || input.at_end()) return;
  input.fail(
      "more follows the {} rows of {} numbers that its header announces. Is the header wrong, or were two "
      "files joined?",
      file.rows, file.dim);
}

}  // namespace nearwalk
