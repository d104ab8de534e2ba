#include "core/io/text/cell.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "core/io/text/list_cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

template <class Real>
bool parse_plain(std::string_view cell, char decimal, Real& number) {
  const fast_float::parse_options options(fast_float::chars_format::general, decimal);
  const auto [end, error] = fast_float::from_chars_advanced(cell.begin(), cell.end(), number, options);
  // Later versions of the library report a number that became 0 or inf; it is still that number.
  return error != std::errc::invalid_argument && end == cell.end();
}

bool means_missing(std::string_view cell) {
  return is_one_of(
      cell, {"", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "?", "\\n", "nil", "nat", "np.nan", "undefined"});
}

void replace_every(std::string& text, std::string_view old, std::string_view fresh) {
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + fresh.size())) {
    text.replace(at, old.size(), fresh);
  }
}

/// A number as people and spreadsheets write it, in the form that programs do.
std::string plain_spelling(std::string_view cell, Notation notation) {
  if (cell.size() > 2 && cell.starts_with('\'') && cell.ends_with('\'')) cell = cell.substr(1, cell.size() - 2);
  if (cell.starts_with('+') && !cell.starts_with("+-")) cell.remove_prefix(1);
  std::string text(cell);
  replace_every(text, "\u2212", "-");
  const std::string_view other_mark = notation.decimal == '.' ? "," : ".";
  const bool settled = notation.certain || text.find(notation.decimal) != std::string::npos;
  for (const std::string_view mark : {settled ? other_mark : " ", {" "}, {"\u00a0"}, {"\u202f"}, {"'"}, {"\u2019"}}) {
    if (could_be_grouped(text, mark)) replace_every(text, mark, "");
  }
  return text;
}

/// The number in np.float32(0.1), tensor(0.1, device='cuda:0') or Decimal('0.1'); empty in any other cell.
std::string_view printed_number(std::string_view cell) {
  const std::size_t open = cell.find('(');
  if (!cell.ends_with(')') || open == std::string_view::npos) return {};
  const std::string_view name = cell.substr(0, open);
  if (!name.starts_with("np.") && !name.starts_with("numpy.") && !name.starts_with("float") &&
      !is_one_of(name, {"tensor", "array", "decimal", "tf.tensor"})) {
    return {};
  }
  std::string_view number = cell.substr(open + 1, cell.find_first_of(",)", open) - open - 1);
  const std::string_view options = cell.substr(open + 1 + number.size());
  if (options != ")" && (options.find('=') == std::string_view::npos ||
                         options.substr(1, options.find('=')).find(',') != std::string_view::npos))
    return {};
  const bool enclosed =
      number.size() > 2 && (number[0] == '\'' ? number.back() == '\'' : number[0] == '[' && number.back() == ']');
  return enclosed ? number.substr(1, number.size() - 2) : number;
}

template <class Real>
bool parse_any_spelling(std::string_view cell, Notation notation, Real& number) {
  constexpr std::size_t longest_spelling = 100;
  if (parse_plain(cell, notation.decimal, number)) return true;
  if (cell.size() > longest_spelling) return false;
  if (const std::string_view printed = printed_number(cell); !printed.empty()) return parse_plain(printed, '.', number);
  return parse_plain(plain_spelling(cell, notation), notation.decimal, number);
}

/// Digits among marks, signs, per cent and currency: an amount, where a date or a name would be a label.
bool is_amount(std::string_view cell) {
  std::string text(cell);
  for (const std::string_view sign : {"\u2212", "\u2013", "€", "£", "\u00a0", "\u202f"}) replace_every(text, sign, "");
  const std::size_t first = text.find_first_of(decimal_digits);
  const std::size_t last = text.find_last_of(decimal_digits);
  if (first == std::string::npos) return false;
  const std::string digits = text.substr(first, last + 1 - first);
  const bool is_date = std::ranges::count(digits, '.') == 2 && !could_be_grouped(digits, ".");
  const bool fortran = digits.find("D+") != std::string::npos || digits.find("D-") != std::string::npos;
  return text.find_first_not_of(" +-.,($<>~='\"") == first && text.find_last_not_of(" -.,)%$*\"") == last &&
         (fortran || digits.find_first_not_of("0123456789.,' _") == std::string::npos) && !is_date;
}

}  // namespace

bool parse_cell(std::string_view cell, Notation notation, float& number) {
  if (parse_any_spelling(cell, notation, number)) return true;
  number = std::numeric_limits<float>::quiet_NaN();
  return means_missing(cell);
}

bool parse_cell(std::string_view cell, Notation notation, double& number) {
  if (parse_any_spelling(cell, notation, number)) return true;
  number = std::numeric_limits<double>::quiet_NaN();
  return means_missing(cell);
}

bool parse_cell(std::string_view cell, Notation notation, std::int64_t& number) {
  if (const auto [end, error] = std::from_chars(cell.begin(), cell.end(), number);
      error == std::errc() && end == cell.end()) {
    return true;
  }
  // numpy.savetxt writes 3 as 3.000000000000000000e+00.
  double real = 0;
  if (!parse_any_spelling(cell, notation, real) || !(std::abs(real) < 0x1p53) || real != std::floor(real)) return false;
  number = static_cast<std::int64_t>(real);
  return true;
}

bool means_no_vector(std::string_view cell) {
  return means_missing(cell) || is_one_of(cell, {"nan", "[]", "{}", "()"});
}

CellKind kind_of_cell(std::string_view cell, Notation notation) {
  if (float number = 0; parse_any_spelling(cell, notation, number)) return CellKind::number;
  if (means_no_vector(cell)) return CellKind::missing;
  if (looks_like_vector(cell, false)) return CellKind::list;
  return cell.size() < 100 && is_amount(cell) ? CellKind::odd_number : CellKind::text;
}

bool is_number(std::string_view cell) {
  float number = 0;
  return parse_any_spelling(cell, {'.'}, number) || parse_any_spelling(cell, {','}, number);
}

bool is_whole_number(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  return !cell.empty() && cell.find_first_not_of(decimal_digits) == std::string_view::npos;
}

bool could_be_grouped(std::string_view cell, std::string_view mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const auto take_digits = [&] {
    const std::size_t count = std::min(cell.find_first_not_of(decimal_digits), cell.size());
    cell.remove_prefix(count);
    return count;
  };
  if (cell.starts_with('0')) return false;
  if (const std::size_t leading = take_digits(); leading < 1 || leading > 3 || !cell.starts_with(mark)) return false;
  while (cell.starts_with(mark)) {
    cell.remove_prefix(mark.size());
    if (take_digits() != 3) return false;
  }
  return cell.empty() || ((cell[0] == '.' || cell[0] == ',') && is_whole_number(cell.substr(1)));
}

}  // namespace nearwalk
