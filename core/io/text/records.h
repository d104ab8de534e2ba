#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/io/text/lines.h"

namespace nearwalk {

/// Cuts text at runs of spaces and tabs.
void split_at_blanks(std::string_view text, std::vector<std::string_view>& words);

/// The records of a table, cut into trimmed cells, with quotes as in RFC 4180. A vector in brackets is one cell.
/// The delimiter ' ' stands for any run of blanks.
class Records {
 public:
  enum class EmptyRows { pass_over, keep };

  Records(TextLines& lines, char delimiter, EmptyRows empty_rows = EmptyRows::pass_over)
      : lines_(lines), delimiter_(delimiter), empty_rows_(empty_rows) {}

  /// False at the end of the file.
  [[nodiscard]] bool next();
  /// They last until the next record.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  /// Whether the record begins with # and reads as a remark.
  [[nodiscard]] bool remark() const { return remark_; }

 private:
  [[nodiscard]] std::string_view with_wrapped_lines(std::string_view line);
  void split_plain(std::string_view line);
  void split_quoted(std::string_view line);
  [[nodiscard]] bool opens_quote(std::string_view rest) const;
  [[nodiscard]] std::string_view take_quoted(std::string_view rest);

  TextLines& lines_;
  char delimiter_;
  EmptyRows empty_rows_;
  bool remark_ = false;
  std::vector<std::string_view> cells_;
  std::string joined_;
  std::string unquoted_;  ///< Where the cells lie, if the record needed more than cutting.
};

}  // namespace nearwalk
