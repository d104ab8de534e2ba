#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/io/byte_input.h"

namespace nearwalk {

/// Whether a file that begins so is text, in any encoding.
[[nodiscard]] bool looks_like_text(std::string_view head);

/// A text file as UTF-8, line by line. A byte-order mark decides the encoding, then `encoding`, then the zeros of
/// UTF-16. Lines may end in LF, CRLF or CR.
class TextLines {
 public:
  TextLines(ByteInput& source, const std::string& encoding);
  TextLines(const TextLines&) = delete;
  TextLines& operator=(const TextLines&) = delete;

  /// The next line without its end. It lasts until the next call.
  [[nodiscard]] std::optional<std::string_view> next();
  /// Of the line last given, counted from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  /// A copy of the first lines, from which to learn the layout before any is taken.
  [[nodiscard]] ByteInput sample();
  /// The decoded bytes.
  [[nodiscard]] ByteInput& input() { return decoded_ ? *decoded_ : source_; }

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) const {
    throw InputError("{}, line {}: {}", source_.name(), number_, fmt::format(message, std::forward<Args>(args)...));
  }

 private:
  ByteInput& source_;
  std::optional<ByteInput> decoded_;
  char line_end_ = '\n';
  std::size_t number_ = 0;
};

}  // namespace nearwalk
