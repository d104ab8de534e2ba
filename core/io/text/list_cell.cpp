#include "core/io/text/list_cell.h"

#include <algorithm>

#include "core/io/limits.h"
#include "core/io/text/cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

int bracket_step(char c) { return c == '[' || c == '(' || c == '{' ? 1 : c == ']' || c == ')' || c == '}' ? -1 : 0; }

std::size_t closing_bracket(std::string_view text, std::size_t open) {
  std::ptrdiff_t depth = 0;
  for (std::size_t at = open; at < text.size(); ++at) {
    if (depth += bracket_step(text[at]); depth == 0) return at;
  }
  return nowhere;
}

/// Of the name that the text begins with, such as "np.array"; 0 unless a bracket follows it.
std::size_t length_of_call(std::string_view text) {
  const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  if (text.empty() || !is_letter(text[0])) return 0;
  std::size_t length = 1;
  const auto goes_on = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '.' || c == '_'; };
  while (length < text.size() && goes_on(text[length])) ++length;
  return length < text.size() && (text[length] == '(' || text[length] == '[') ? length : 0;
}

/// Those whose brackets hold the numbers themselves, in R, Julia, SQL and Spark.
bool names_a_list(std::string_view call) {
  const std::string name = lower_case(call);
  return is_one_of(name, {"c", "float16", "float32", "float64"}) || name.ends_with("array") ||
         name.ends_with("arrayseq") || name.ends_with("vector") || name.ends_with("list");
}

/// Without one layer of what is printed around the numbers.
std::optional<std::string_view> peeled(std::string_view cell) {
  constexpr std::string_view parameter = "Parameter containing:";
  constexpr std::string_view tensorflow = "numpy=";
  if (cell.size() < 2) return std::nullopt;
  if (bracket_step(cell.front()) > 0 && bracket_step(cell.back()) < 0) return cell.substr(1, cell.size() - 2);
  if (cell.starts_with(parameter)) return cell.substr(parameter.size());
  if (const std::size_t at = cell.starts_with("<tf.") && cell.ends_with('>') ? cell.find(tensorflow) : nowhere;
      at != nowhere) {
    return cell.substr(0, cell.size() - 1).substr(at + tensorflow.size());
  }
  if (const std::size_t quote = cell.starts_with("'[") || cell.starts_with("'{") ? cell.rfind('\'') : 0; quote > 0) {
    if (quote + 1 == cell.size() || cell.substr(quote + 1).starts_with("::")) return cell.substr(1, quote - 1);
  }
  const std::size_t open = length_of_call(cell);
  if (open == 0) return std::nullopt;
  if (const std::size_t close = closing_bracket(cell, open); close != nowhere && close + 1 != cell.size())
    return std::nullopt;
  // The standard library's array('f', [0.1]) has its type first.
  const std::size_t inner = cell.substr(open).starts_with("('") ? std::min(open + 6, cell.size()) : open + 1;
  if (cell[open] == '(' && cell.substr(inner).starts_with('[')) {
    return cell.substr(0, std::min(closing_bracket(cell, inner), cell.size() - 1) + 1).substr(inner);
  }
  return names_a_list(cell.substr(0, open)) ? std::optional(cell.substr(open)) : std::nullopt;
}

std::string_view bare_numbers(std::string_view cell) {
  for (std::size_t layers = 0; layers < max_nesting; ++layers) {
    const auto inner = peeled(cell);
    if (!inner) break;
    cell = trimmed(*inner);
  }
  return cell;
}

/// A line break may have been written as \n, and each number in quotes.
std::string_view bare_item(std::string_view item) {
  item = trimmed(item);
  if (item.starts_with("\\n")) item = trimmed(item.substr(2));
  if (item.ends_with("\\n")) item = trimmed(item.substr(0, item.size() - 2));
  return item.size() > 2 && item.front() == '"' && item.back() == '"' ? item.substr(1, item.size() - 2) : item;
}

bool is_ellipsis(std::string_view item) {
  return item.find("...") != nowhere || item.find("…") != nowhere || item.ends_with(" more items");
}

bool is_plain_number(std::string_view item) {
  float number = 0;
  return parse_cell(item, {}, number) && is_number(item);
}

bool is_unclosed(std::string_view numbers) {
  return !numbers.empty() && bracket_step(numbers[0]) > 0 && bracket_balance(numbers) > 0 &&
         numbers.find(']') == nowhere;
}

std::string_view past_opening(std::string_view item) {
  return item.substr(std::min(item.find_first_not_of("[({ "), item.size()));
}

}  // namespace

void split_list(std::string_view cell, std::vector<std::string_view>& items) {
  cell = bare_numbers(cell);
  items.clear();
  const auto has = [&](char mark) { return cell.find(mark) != nowhere; };
  const bool calls = has('(');
  const char mark = has(',') ? ',' : has(';') && !has(' ') ? ';' : ' ';
  for (std::size_t at = 0; at < cell.size();) {
    std::size_t end = std::min(mark == ' ' ? cell.find_first_of(" \t\n", at) : cell.find(mark, at), cell.size());
    // The options of tensor(0.1, device='cuda:0') are part of it.
    if (const std::size_t open = calls ? cell.substr(0, end).find('(', at) : nowhere; open != nowhere) {
      const std::size_t close = std::min(closing_bracket(cell, open), cell.size());
      if (close > end) end = std::min(cell.find(mark, close), cell.size());
    }
    const std::string_view item = bare_item(cell.substr(at, end - at));
    if (mark != ' ' || !item.empty()) items.push_back(item);
    at = end + 1;
  }
}

bool looks_like_vector(std::string_view cell, bool promised) {
  constexpr std::size_t longest_word = 15;
  if (means_no_vector(cell)) return false;
  const std::string_view numbers = bare_numbers(cell);
  if (promised && !is_number(cell)) {
    const bool packed = cell.size() > longest_word && cell.find_first_of(" -_.") == nowhere;
    if (packed || numbers.size() < cell.size() || bracket_step(cell[0]) > 0 || length_of_call(cell) > 0 ||
        cell.starts_with('<') || cell.starts_with("b'") || cell.starts_with("b\"") || cell.starts_with("\\x")) {
      return true;
    }
  }
  std::vector<std::string_view> items;
  split_list(cell, items);
  if (items.size() < 2) return false;
  // What was abbreviated or cut short is a vector too, so that it is refused as one.
  if (is_unclosed(numbers)) {
    if (past_opening(items[0]).empty()) items.erase(items.begin());
    return is_plain_number(past_opening(items[0])) &&
           (items.size() == 1 || is_plain_number(items[1]) || is_ellipsis(items[1]));
  }
  if (numbers.size() < cell.size() && cell[0] != '(' && cell[0] != '{')
    return is_plain_number(items[0]) || (means_no_vector(items[0]) && is_plain_number(items.back()));
  const bool abbreviated = items.size() > 3 && is_plain_number(items[0]);
  const auto fits = [&](std::string_view item) { return is_plain_number(item) || (abbreviated && is_ellipsis(item)); };
  if (!std::ranges::all_of(items, fits)) return false;
  return !could_be_grouped(cell, ",") && !could_be_grouped(cell, ".") && !is_number(cell);
}

std::optional<std::string> fault_of_list(std::string_view cell, const std::vector<std::string_view>& items) {
  if (std::ranges::any_of(items, is_ellipsis)) {
    return "has a vector that was printed with a part left out, as \"...\". Save vector.tolist(), or use npy or "
           "Parquet.";
  }
  if (is_unclosed(bare_numbers(cell))) return "has a vector that is cut short before its closing bracket.";
  return std::nullopt;
}

std::size_t length_of_list(std::string_view text) {
  constexpr std::size_t enough = 64;
  const std::size_t open = length_of_call(text);
  if (open == text.size() || bracket_step(text[open]) <= 0) return 0;
  std::string_view first = past_opening(text.substr(open, enough));
  if (const std::size_t call = length_of_call(first); call > 0) first = past_opening(first.substr(call));
  if (!is_number(first.substr(0, first.find_first_of(",; \t])}")))) return 0;
  const std::size_t close = closing_bracket(text, open);
  return close == nowhere ? nowhere : close + 1;
}

bool ends_inside_list(std::string_view line) {
  const std::size_t open = line.rfind('[');
  if (open == nowhere || (line.find(']', open) != nowhere && !line.ends_with("],"))) return false;
  return bracket_balance(line) > 0 && length_of_list(line.substr(open)) > 0;
}

std::ptrdiff_t bracket_balance(std::string_view text) {
  std::ptrdiff_t balance = 0;
  for (const char c : text) balance += bracket_step(c);
  return balance;
}

}  // namespace nearwalk
