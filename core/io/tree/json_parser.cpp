#include "core/io/tree/json_parser.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/io/limits.h"
#include "core/io/text/cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

bool is_json_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

bool is_word_character(char c) {
  return (c >= '0' && c <= '9') || c == '.' || c == '-' || c == '+' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/// Beyond this a double no longer holds every whole number.
constexpr double largest_exact_integer = 0x1p53;

}  // namespace

JsonRecords::JsonRecords(ByteInput& input, ValueStore& store) : input_(input), store_(store) {
  if (look() != '[') return;
  std::string_view inside = trimmed(input_.peek(std::size_t{64} << 10).substr(1));
  while (inside.starts_with("null") || inside.starts_with("NaN") || inside.starts_with(',')) {
    inside = trimmed(inside.substr(inside[0] == 'n' ? 4 : inside[0] == 'N' ? 3 : 1));
  }
  in_list_ = inside.starts_with('[') || inside.starts_with('{');
  if (in_list_) input_.consume(1);
}

std::optional<Value> JsonRecords::next() {
  if (in_list_ && records_ > 0 && !take(',')) {
    if (!take(']')) unexpected("a comma or ]");
    if (look(); !input_.at_end()) unexpected("the end of the file");
    in_list_ = false;
  }
  const char first = look();
  if (!in_list_ && input_.at_end()) return std::nullopt;
  if (first != '{' && first != '[' && input_.peek(4) != "null" && input_.peek(3) != "NaN") unexpected("{ or [");
  ++records_;
  return value(1);
}

bool JsonRecords::was_the_only_one() { return records_ == 1 && !in_list_ && look() == 0 && input_.at_end(); }

void JsonRecords::fail(std::string_view message) const {
  throw InputError("{}, line {}: {}", input_.name(), line_, message);
}

void JsonRecords::unexpected(std::string_view wanted) {
  if (input_.at_end()) fail(fmt::format("the JSON ends where {} should be. Is the file cut short?", wanted));
  fail(fmt::format("the JSON has {} where {} should be.", excerpt(input_.peek(20)), wanted));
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

Value JsonRecords::value(std::size_t depth) {
  const char first = look();
  const std::size_t line = line_;
  if (first != '{' && first != '[') return (first == '"' ? string() : bare_word()).on_line(line);
  if (depth > max_nesting) fail(fmt::format("the JSON is nested more than {} deep.", max_nesting));
  input_.consume(1);
  return (first == '{' ? object(depth) : array(depth)).on_line(line);
}

Value JsonRecords::object(std::size_t depth) {
  ValueDict& dict = store_.new_dict();
  if (take('}')) return Value(dict);
  do {
    if (look() != '"') unexpected("a key in double quotes");
    const Value key = string();
    if (!take(':')) unexpected("a colon");
    store_.count(4 * sizeof(Value));
    dict.emplace_back(key, value(depth + 1));
  } while (take(','));
  if (!take('}')) unexpected("a comma or }");
  return Value(dict);
}

/// Numbers are kept side by side, and a null among them as nan, until something else is met.
Value JsonRecords::array(std::size_t depth) {
  if (take(']')) return Value(store_.new_list());
  numbers_.clear();
  ValueList* list = nullptr;
  const auto give_up_on_numbers = [&] {
    list = &store_.new_list();
    store_.count(2 * sizeof(Value) * numbers_.size());
    for (const double number : numbers_) {
      const auto whole = Value(number).integer();
      list->push_back((std::isnan(number) ? Value() : whole ? Value(*whole) : Value(number)).on_line(line_));
    }
  };
  do {
    if (list == nullptr) take_plain_numbers();
    if (const char first = look(); list == nullptr && (first == '[' || first == '{')) give_up_on_numbers();
    const Value item = value(depth + 1);
    const double number = item.number().value_or(NAN);
    const bool exact = item.is(Value::Kind::real) || item.is(Value::Kind::null) ||
                       (item.is(Value::Kind::integer) && std::abs(number) < largest_exact_integer);
    if (list == nullptr && !exact) give_up_on_numbers();
    if (list == nullptr) {
      keep_number(number);
    } else {
      store_.count(2 * sizeof(Value));
      list->push_back(item);
    }
  } while (take(','));
  if (!take(']')) unexpected("a comma or ]");
  if (list != nullptr) return Value(*list);
  NumberArray& array = store_.new_array();
  array.type = {NumberType::Kind::real, sizeof(double)};
  array.extents = {{numbers_.size(), sizeof(double)}};
  array.bytes = store_.keep({reinterpret_cast<const char*>(numbers_.data()), numbers_.size() * sizeof(double)}).data();
  return Value(array);
}

/// Nearly all of a file is numbers that a comma follows. Takes those that are at hand.
void JsonRecords::take_plain_numbers() {
  const std::string_view bytes = input_.buffered();
  const char* const end = bytes.data() + bytes.size();
  const char* taken = bytes.data();
  for (;;) {
    const char* at = taken;
    std::size_t lines = 0;
    for (; at < end && is_json_blank(*at); ++at) lines += *at == '\n' ? 1 : 0;
    double number = 0;
    const char* after = fast_float::from_chars(at, end, number).ptr;
    if (after == at || !(std::abs(number) < largest_exact_integer)) break;
    while (after < end && *after == ' ') ++after;
    if (after == end || *after != ',') break;
    keep_number(number);
    line_ += lines;
    taken = after + 1;
  }
  input_.consume(static_cast<std::size_t>(taken - bytes.data()));
}

void JsonRecords::keep_number(double number) {
  if (numbers_.size() == numbers_.capacity()) store_.count(2 * numbers_.size() * sizeof(double));
  numbers_.push_back(number);
}

Value JsonRecords::bare_word() {
  constexpr std::size_t longest = 1024;
  std::string_view word = input_.buffered();
  if (word.size() < longest) word = input_.peek(longest);
  std::size_t length = 0;
  while (length < std::min(word.size(), longest) && is_word_character(word[length])) ++length;
  if (length == 0 || length == longest) unexpected("a value");
  input_.consume(length);
  word = word.substr(0, length);
  if (word == "null") return {};
  if (word == "true" || word == "false") return Value(word == "true");
  if (is_whole_number(word)) {
    std::int64_t whole = 0;
    if (std::from_chars(word.data(), word.data() + length, whole).ec == std::errc()) return Value(whole);
    // An id of more than 63 bits keeps its digits.
    if (word[0] != '+') return Value(store_.keep(word));
  }
  double number = 0;
  if (!is_number(word) || !parse_cell(word, {}, number)) fail(fmt::format("{} is not a JSON value.", excerpt(word)));
  return Value(number);
}

Value JsonRecords::string() {
  input_.consume(1);
  text_.clear();
  for (;;) {
    const std::string_view bytes = input_.buffered();
    const auto end =
        std::find_if(bytes.begin(), bytes.end(), [](char c) { return c == '"' || c == '\\' || c == '\n'; });
    const auto length = static_cast<std::size_t>(end - bytes.begin());
    text_ += bytes.substr(0, length);
    if (text_.size() > max_line_bytes) {
      fail(fmt::format("a string is longer than the {} MiB that one may be.", max_line_bytes >> 20));
    }
    input_.consume(length);
    if (!bytes.empty() && end == bytes.end()) continue;
    if (bytes.empty() || *end == '\n') unexpected("the closing quote");
    input_.consume(1);
    if (*end == '"') return Value(store_.keep(text_));
    escape();
  }
}

void JsonRecords::escape() {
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
    return append_code_point(text_, code);
  }
  const std::size_t which =
      input_.at_end() ? std::string_view::npos : std::string_view("\"\\/bfnrt").find(input_.peek(1));
  if (which == std::string_view::npos) unexpected("an escape");
  text_ += "\"\\/\b\f\n\r\t"[which];
  input_.consume(1);
}

}  // namespace nearwalk
