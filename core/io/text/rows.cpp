#include "core/io/text/rows.h"

namespace nearwalk {

std::optional<ByteInput> text_of_head(const FileHead& head) {
  if (!looks_like_text(head.bytes)) return std::nullopt;
  try {
    ByteInput bytes("", memory_stream(std::string(head.bytes)));
    return TextLines(bytes, head.options.encoding).sample();
  } catch (const InputError&) {
    return std::nullopt;  // The reader of tables meets the same fault, and reports it with the file's name.
  }
}

std::optional<std::size_t> parse_row(std::span<const std::string_view> cells, Notation notation, RowCollector& rows) {
  const auto parse = [&](auto room) -> std::optional<std::size_t> {
    for (std::size_t i = 0; i < room.size(); ++i) {
      if (!parse_cell(cells[i], notation, room[i])) return i;
    }
    return std::nullopt;
  };
  return rows.wants_integers() ? parse(rows.integer_room(1)) : parse(rows.room(1));
}

}  // namespace nearwalk
