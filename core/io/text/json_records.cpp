#include "core/io/text/json_records.h"

#include <algorithm>
#include <charconv>

#include "core/io/limits.h"
#include "core/io/text/cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

bool is_json_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

bool is_word_character(char c) {
  return (c >= '0' && c <= '9') || c == '.' || c == '-' || c == '+' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/// Nearly all of a file is numbers that a comma follows. Takes those that begin `bytes`, and gives their length.
std::size_t take_plain_numbers(std::string_view bytes, JsonArray& array) {
  std::size_t taken = 0;
  for (std::size_t at = 0;; taken = ++at) {
    while (at < bytes.size() && bytes[at] == ' ') ++at;
    const std::size_t begin = at;
    while (at < bytes.size() && ((bytes[at] >= '-' && bytes[at] <= '9') || bytes[at] == 'e')) ++at;
    const std::size_t end = at;
    while (at < bytes.size() && bytes[at] == ' ') ++at;
    if (end == begin || at == bytes.size() || bytes[at] != ',') return taken;
    array.numbers.append(bytes.data() + begin, end - begin).push_back(' ');
    ++array.size;
  }
}

}  // namespace

JsonRecords::JsonRecords(ByteInput& input) : input_(input) {
  if (look() != '[') return;
  const std::string_view inside = trimmed(input_.peek(4096).substr(1));
  in_list_ = inside.starts_with('[') || inside.starts_with('{');
  if (in_list_) input_.consume(1);
}

bool JsonRecords::next() {
  arrays_.clear();
  scalars_.clear();
  held_ = 0;
  if (in_list_ && !std::exchange(first_, false) && !take(',')) {
    if (!take(']')) unexpected("a comma or ]");
    if (look(); !input_.at_end()) unexpected("the end of the file");
    in_list_ = false;
  }
  const char first = look();
  if (!in_list_ && input_.at_end()) return false;
  if (first != '{' && first != '[') unexpected("{ or [");
  value("", 1, false);
  return true;
}

void JsonRecords::fail(std::string_view message) const {
  throw InputError("{}, line {}: {}", input_.name(), line_, message);
}

char JsonRecords::look() {
  for (std::string_view bytes = input_.buffered(); !bytes.empty(); bytes = input_.buffered()) {
    if (bytes[0] == '\xef' && input_.peek(3) == "\ufeff") {
      input_.consume(3);
      continue;
    }
    const char next = input_.buffered()[0];
    if (!is_json_blank(next) && next != '\x1a') return next;
    line_ += next == '\n' ? 1 : 0;
    input_.consume(1);
  }
  return 0;
}

bool JsonRecords::take(char wanted) {
  if (look() != wanted) return false;
  input_.consume(1);
  return true;
}

void JsonRecords::unexpected(std::string_view wanted) {
  if (input_.at_end()) fail(fmt::format("the JSON ends where {} should be. Is the file cut short?", wanted));
  fail(fmt::format("the JSON has {} where {} should be.", excerpt(input_.peek(20)), wanted));
}

void JsonRecords::count_bytes(std::size_t more) {
  held_ += more;
  if (held_ > max_line_bytes)
    fail(fmt::format("the record is larger than the {} MiB that one may be.", max_line_bytes >> 20));
}

void JsonRecords::value(const std::string& path, std::size_t depth, bool in_array) {
  const char first = look();
  if (first == '{' || first == '[') {
    if (depth > max_json_depth) fail(fmt::format("the JSON is nested more than {} deep.", max_json_depth));
    return first == '{' ? object(path, depth, in_array) : array(path, depth);
  }
  std::string text = first == '"' ? string() : std::string(bare_word());
  if (first != '"' && !is_number(text) && text != "true" && text != "false" && text != "null") {
    fail(fmt::format("{} is not a JSON value.", excerpt(text)));
  }
  if (in_array) return;
  count_bytes(sizeof(JsonScalar) + path.size());
  scalars_.push_back({path, first != '"' && text == "null" ? "" : std::move(text), first == '"'});
}

void JsonRecords::object(const std::string& path, std::size_t depth, bool in_array) {
  input_.consume(1);
  if (take('}')) return;
  do {
    if (look() != '"') unexpected("a key in double quotes");
    const std::string key = string();
    if (!take(':')) unexpected("a colon");
    count_bytes(path.size());
    value(path.empty() ? key : fmt::format("{}.{}", path, key), depth + 1, in_array);
  } while (take(','));
  if (!take('}')) unexpected("a comma or }");
}

void JsonRecords::array(const std::string& path, std::size_t depth) {
  input_.consume(1);
  if (take(']')) return;
  JsonArray found{.path = path};
  bool nested = false;
  do {
    const std::size_t taken = take_plain_numbers(input_.buffered(), found);
    count_bytes(taken);
    input_.consume(taken);
    ++found.size;
    if (const char first = look(); is_word_character(first) && first != 't' && first != 'f') {
      found.numbers.append(bare_word()).push_back(' ');
    } else {
      found.numeric = false;
      nested = nested || first == '[' || first == '{';
      value(path, depth + 1, true);
    }
  } while (take(','));
  if (!take(']')) unexpected("a comma or ]");
  if (nested && found.numbers.empty()) return;
  count_bytes(sizeof(JsonArray) + path.size());
  arrays_.push_back(std::move(found));
}

std::string_view JsonRecords::bare_word() {
  constexpr std::size_t longest = 1024;
  std::string_view bytes = input_.buffered();
  if (bytes.size() < longest) bytes = input_.peek(longest);
  std::size_t length = 0;
  while (length < std::min(bytes.size(), longest) && is_word_character(bytes[length])) ++length;
  if (length == 0 || length == longest) unexpected("a value");
  count_bytes(length);
  input_.consume(length);
  return bytes.substr(0, length);
}

std::string JsonRecords::string() {
  input_.consume(1);
  std::string text;
  for (;;) {
    const std::string_view bytes = input_.buffered();
    const auto* end =
        std::find_if(bytes.begin(), bytes.end(), [](char c) { return c == '"' || c == '\\' || c == '\n'; });
    const auto length = static_cast<std::size_t>(end - bytes.begin());
    count_bytes(length + 1);
    text += bytes.substr(0, length);
    input_.consume(length);
    if (!bytes.empty() && end == bytes.end()) continue;
    if (bytes.empty() || *end == '\n') unexpected("the closing quote");
    input_.consume(1);
    if (*end == '"') return text;
    escape(text);
  }
}

void JsonRecords::escape(std::string& text) {
  const auto code_unit = [&] {
    const std::string_view digits = input_.peek(5).substr(1);
    std::uint16_t unit = 0;
    if (digits.size() < 4 || std::from_chars(digits.begin(), digits.end(), unit, 16).ptr != digits.end()) {
      unexpected("u and four hexadecimal digits");
    }
    input_.consume(5);
    return std::int64_t{unit};
  };
  if (input_.peek(1) == "u") {
    std::int64_t code = code_unit();
    if ((code & 0xfc00) == 0xd800 && input_.peek(2) == "\\u") {
      input_.consume(1);
      const std::int64_t low = code_unit();
      code = (low & 0xfc00) == 0xdc00 ? 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff) : 0xfffd;
    }
    return append_code_point(text, code);
  }
  const std::size_t which =
      input_.at_end() ? std::string_view::npos : std::string_view("\"\\/bfnrt").find(input_.peek(1));
  if (which == std::string_view::npos) unexpected("an escape");
  text += "\"\\/\b\f\n\r\t"[which];
  input_.consume(1);
}

}  // namespace nearwalk
