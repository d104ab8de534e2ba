#include "core/io/text/records.h"

#include <algorithm>

#include "core/io/limits.h"
#include "core/io/text/cell.h"
#include "core/io/text/list_cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// Where the quote that opens `text` closes: at the first quote that is not doubled.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != std::string_view::npos && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

/// #love,0.1,0.2 is a row with a label, and #DIV/0!,0.1,0.2 a damaged one.
bool reads_as_remark(const std::vector<std::string_view>& cells, char delimiter) {
  if (cells.empty() || !cells[0].starts_with('#')) return false;
  if (cells[0].starts_with("# ") || (cells[0] == "#" && delimiter == ' ') || is_number(cells[0].substr(1))) return true;
  const bool spreadsheet_error = cells[0] == "#N/A" || cells[0].ends_with('!') || cells[0] == "#NAME?";
  return !spreadsheet_error && std::ranges::none_of(cells, [](std::string_view cell) {
    return is_number(cell) || kind_of_cell(cell, {}) == CellKind::list;
  });
}

}  // namespace

void split_at_blanks(std::string_view text, std::vector<std::string_view>& words) {
  words.clear();
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  const bool has_tabs = text.find('\t') != std::string_view::npos;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_blank(text[at])) continue;
    const std::size_t end = std::min(has_tabs ? text.find_first_of(" \t", at) : text.find(' ', at), text.size());
    words.emplace_back(text.data() + at, end - at);
    at = end;
  }
}

bool Records::next() {
  while (auto line = lines_.next()) {
    const bool marked = trimmed(*line).starts_with('#');
    const auto has = [&](char mark) { return line->find(mark) != std::string_view::npos; };
    const bool quotes = has('"');
    const bool brackets = has('[') || has('(') || has('{');
    if (brackets && !quotes && !marked) line = with_wrapped_lines(*line);
    // A remark's own quotes need not balance.
    if (!(quotes || brackets) || line->starts_with("# ")) {
      split_plain(*line);
    } else {
      split_quoted(*line);
    }
    remark_ = marked && reads_as_remark(cells_, delimiter_);
    // pandas writes "" for the null of a table of one column.
    const bool filled = std::ranges::any_of(cells_, [](std::string_view cell) { return !cell.empty(); });
    if (filled || (quotes && cells_.size() == 1) || empty_rows_ == EmptyRows::keep) return true;
  }
  return false;
}

/// NumPy prints a long vector over several lines, and indents all but the first.
std::string_view Records::with_wrapped_lines(std::string_view line) {
  if (!ends_inside_list(line)) return line;
  joined_ = line;
  for (std::ptrdiff_t depth = bracket_balance(line); depth > 0 && lines_.input().peek(1) == " ";) {
    const std::string_view more = lines_.next().value_or("");
    if (joined_.append(more).size() > max_line_bytes) lines_.fail("the row is too long.");
    depth += bracket_balance(more);
  }
  return joined_;
}

void Records::split_plain(std::string_view line) {
  if (delimiter_ == ' ') return split_at_blanks(trimmed(line), cells_);
  cells_.clear();
  for (std::size_t at = 0; at <= line.size();) {
    const std::size_t end = std::min(line.find(delimiter_, at), line.size());
    cells_.push_back(trimmed({line.data() + at, end - at}));
    at = end + 1;
  }
}

/// Files cut at tabs or blanks are mostly written with no thought of quoting, and " may be a label by itself.
bool Records::opens_quote(std::string_view rest) const {
  if (!rest.starts_with('"')) return false;
  const std::size_t close = closing_quote(rest);
  if (close == std::string_view::npos) {
    return delimiter_ != ' ' && (delimiter_ != '\t' || (rest.size() > 1 && rest.find('\t') == std::string_view::npos));
  }
  const std::size_t after = rest.find_first_not_of(delimiter_ == ' ' ? "" : " ", close + 1);
  return after == std::string_view::npos || rest[after] == delimiter_ || rest[after] == '\t';
}

/// Appends a quoted cell, which may go on over several lines, and gives what follows it.
std::string_view Records::take_quoted(std::string_view rest) {
  const std::size_t first_line = lines_.number();
  rest.remove_prefix(1);
  for (;;) {
    const std::size_t quote = rest.find('"');
    unquoted_ += rest.substr(0, quote);
    if (quote == std::string_view::npos) {
      const auto line = unquoted_.size() > max_line_bytes ? std::nullopt : lines_.next();
      if (!line) lines_.fail("the quote that opened on line {} is not closed. Is the file cut short?", first_line);
      unquoted_ += '\n';
      rest = *line;
    } else if (rest.substr(quote).starts_with("\"\"")) {
      unquoted_ += '"';
      rest.remove_prefix(quote + 2);
    } else {
      rest.remove_prefix(quote + 1);
      if (const std::string_view tail = rest.substr(0, rest.find(delimiter_));
          lines_.number() > first_line && !trimmed(tail).empty()) {
        lines_.fail("the quote that opened on line {} closes in the middle of a cell.", first_line);
      }
      return rest;
    }
  }
}

void Records::split_quoted(std::string_view line) {
  const bool blanks = delimiter_ == ' ';
  if (blanks) line = trimmed(line);
  unquoted_.clear();
  std::vector<std::size_t> ends;
  bool lists = true;
  for (bool more = true; more;) {
    line.remove_prefix(std::min(line.find_first_not_of(blanks ? " \t" : " "), line.size()));
    if (opens_quote(line)) {
      line = take_quoted(line);
    } else if (lists) {
      // A vector is one cell even without quotes. After one that never closes, no time is spent on looking for more.
      const std::size_t length = length_of_list(line);
      lists = length != std::string_view::npos;
      unquoted_ += line.substr(0, lists ? length : 0);
      line.remove_prefix(lists ? length : 0);
    }
    const std::size_t end = blanks ? line.find_first_of(" \t") : line.find(delimiter_);
    unquoted_ += line.substr(0, end);
    ends.push_back(unquoted_.size());
    if (unquoted_.size() + ends.size() > 2 * max_line_bytes) lines_.fail("the row is too long.");
    more = end != std::string_view::npos;
    if (more) line.remove_prefix(end + 1);
  }
  cells_.clear();
  std::size_t begin = 0;
  for (const std::size_t end : ends) {
    cells_.push_back(trimmed(std::string_view(unquoted_).substr(begin, end - begin)));
    begin = end;
  }
}

}  // namespace nearwalk
