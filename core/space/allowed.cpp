#include "core/space/allowed.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <compare>
#include <utility>

#include "core/runtime/decimal.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

/// In this order `and` is the least, `or` the greatest, and `not` the mirror image.
enum class Verdict : std::uint8_t { no, unknown, yes };
using Verdicts = std::vector<Verdict>;

struct FilterToken {
  enum Kind { end, word, name, text, sign };
  Kind kind = end;
  std::string letters;
  std::size_t at = 0;

  [[nodiscard]] bool is(std::string_view lower) const {
    const auto same = [](unsigned char a, char b) { return std::tolower(a) == b; };
    return (kind == word || kind == sign) && std::ranges::equal(letters, lower, same);
  }
};

/// Evaluates as it parses, a column at a time.
class FilterParser {
 public:
  FilterParser(std::string_view source, const Dataset& points, const Job& job)
      : source_(source), points_(points), job_(job) {
    advance();
  }

  Verdicts whole() {
    Verdicts verdicts = either(0);
    if (next_.kind != FilterToken::end) fail(next_, "\"and\", \"or\" or the end is expected here");
    return verdicts;
  }

 private:
  [[noreturn]] void fail(const FilterToken& token, std::string_view fault) const {
    const auto begins_letter = [](char byte) { return (byte & 0xc0) != 0x80; };
    const auto column = static_cast<std::size_t>(std::ranges::count_if(source_.substr(0, token.at), begins_letter));
    std::string shown(source_);
    std::ranges::replace_if(
        shown, [](unsigned char byte) { return byte < ' '; }, ' ');
    throw InputError("--filter, character {}: {}.\n  {}\n  {}^", column + 1, fault, shown, std::string(column, ' '));
  }

  FilterToken advance() {
    constexpr std::string_view signs = "<>=!&|";
    constexpr std::string_view stops = " \t\r\n<>=!&|()[],'\"`";
    const std::size_t from = std::min(source_.find_first_not_of(" \t\r\n", read_), source_.size());
    FilterToken token{.at = from};
    const char first = from < source_.size() ? source_[from] : '\0';
    if (from == source_.size()) {
      read_ = from;
    } else if (first == '\'' || first == '"' || first == '`') {
      token.kind = first == '`' ? FilterToken::name : FilterToken::text;
      // Two quotes in a row stand for one.
      for (read_ = from; read_ < source_.size() && source_[read_] == first;) {
        const std::size_t close = source_.find(first, read_ + 1);
        if (close == std::string_view::npos) fail(token, "this quote is not closed");
        token.letters += source_.substr(read_ + (read_ == from ? 1 : 0), close - read_ - (read_ == from ? 1 : 0));
        read_ = close + 1;
      }
    } else {
      const bool is_word = stops.find(first) == std::string_view::npos;
      const bool pair =
          first == '!' ? source_.substr(from).starts_with("!=") : signs.find(first) != std::string_view::npos;
      read_ = std::min(source_.size(), is_word ? source_.find_first_of(stops, from)
                                       : pair  ? std::min(from + 2, source_.find_first_not_of(signs, from))
                                               : from + 1);
      token = {is_word ? FilterToken::word : FilterToken::sign, std::string(source_.substr(from, read_ - from)), from};
    }
    return std::exchange(next_, std::move(token));
  }

  bool take(std::initializer_list<std::string_view> words) {
    if (std::ranges::none_of(words, [&](std::string_view word) { return next_.is(word); })) return false;
    advance();
    return true;
  }

  static Verdicts negated(Verdicts verdicts, bool really = true) {
    for (Verdict& one : verdicts) one = really ? static_cast<Verdict>(2 - static_cast<int>(one)) : one;
    return verdicts;
  }

  static Verdicts joined(Verdicts a, const Verdicts& b, bool by_and) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] = by_and ? std::min(a[i], b[i]) : std::max(a[i], b[i]);
    return a;
  }

  Verdicts either(int depth) {
    Verdicts verdicts = both(depth);
    while (take({"or", "||", "|"})) verdicts = joined(std::move(verdicts), both(depth), false);
    return verdicts;
  }

  Verdicts both(int depth) {
    Verdicts verdicts = single(depth);
    while (take({"and", "&&", "&"})) verdicts = joined(std::move(verdicts), single(depth), true);
    return verdicts;
  }

  Verdicts single(int depth) {
    if (depth > 64) fail(next_, "it is nested more than 64 deep");
    if (take({"not", "!"})) return negated(single(depth + 1));
    if (!take({"("})) return test();
    Verdicts verdicts = either(depth + 1);
    if (!take({")"})) fail(next_, "a closing bracket is expected here");
    return verdicts;
  }

  Attribute column_named(const FilterToken& token) const {
    if (token.kind == FilterToken::end || token.kind == FilterToken::sign)
      fail(token, "the name of a column is expected here");
    if (const Attribute* column = points_.attributes.find(token.letters)) return *column;
    std::vector<std::string> names = points_.attributes.names();
    if (!points_.labels.empty()) names.emplace_back("label");
    names.emplace_back("id");
    if (std::ranges::count(names, token.letters) == 0) {
      std::string known;
      for (const std::string& name : names) known += (known.empty() ? "" : ", ") + name;
      fail(token, fmt::format("there is no column {}. There are: {}", token.letters, known));
    }
    TextList texts;
    for (NodeId node = 0; node < points_.size(); ++node)
      texts.push_back(token.letters == "id" ? points_.id_text(node) : points_.labels[node]);
    return {token.letters, std::move(texts)};
  }

  template <class Holds>
  Verdicts for_each_row(const Attribute& column, Holds holds) const {
    job_.check();
    Verdicts verdicts(points_.size());
    for (std::size_t row = 0; row < verdicts.size(); ++row)
      verdicts[row] = column.is_null(row) ? Verdict::unknown : holds(row) ? Verdict::yes : Verdict::no;
    return verdicts;
  }

  FilterToken value() {
    if (next_.kind != FilterToken::word && next_.kind != FilterToken::text)
      fail(next_, "a number or a text in quotes is expected here");
    if (next_.is("and") || next_.is("or")) fail(next_, "a value is missing before this");
    if (next_.is("null")) fail(next_, "a null is tested for by \"is null\"");
    return advance();
  }

  /// A number is compared with numbers, also where a column of texts holds them.
  Verdicts compared(const Attribute& column, bool (*holds)(std::partial_ordering)) {
    const FilterToken token = value();
    const bool truth = token.is("true") || token.is("false");
    double number = parse_decimal(token.letters).value_or(NAN);
    if (truth && column.is_numeric()) number = token.is("true") ? 1 : 0;
    if (column.is_numeric() && std::isnan(number))
      fail(token, fmt::format("the column {} holds numbers, and this is none", column.name()));
    if (column.is_numeric())
      return for_each_row(column, [&](std::size_t row) { return holds(column.number(row) <=> number); });
    if (token.kind == FilterToken::text) number = NAN;
    return for_each_row(column, [&](std::size_t row) {
      const std::string_view cell = column.text(row);
      if (truth && FilterToken{FilterToken::word, std::string(cell)}.is(token.is("true") ? "true" : "false"))
        return holds(std::partial_ordering::equivalent);
      if (std::isnan(number)) return holds(cell <=> token.letters);
      const std::partial_ordering order = parse_decimal(cell).value_or(NAN) <=> number;
      // Ids beyond 2^53 differ in digits that a double lacks.
      return holds(order == 0 && std::abs(number) >= 0x1p53 ? cell <=> token.letters : order);
    });
  }

  Verdicts test() {
    using Order = std::partial_ordering;
    const Attribute column = column_named(next_);
    advance();
    const auto equal = [](Order order) { return order == 0; };
    if (take({"=", "=="})) return compared(column, equal);
    if (take({"!=", "<>"})) return negated(compared(column, equal));
    if (take({"<"})) return compared(column, [](Order order) { return order < 0; });
    if (take({"<="})) return compared(column, [](Order order) { return order <= 0; });
    if (take({">"})) return compared(column, [](Order order) { return order > 0; });
    if (take({">="})) return compared(column, [](Order order) { return order >= 0; });
    if (take({"is"})) {
      const bool is_not = take({"not"});
      if (!take({"null"})) fail(next_, "\"null\" is expected here");
      Verdicts verdicts(points_.size());
      for (std::size_t row = 0; row < verdicts.size(); ++row)
        verdicts[row] = column.is_null(row) != is_not ? Verdict::yes : Verdict::no;
      return verdicts;
    }
    const bool is_not = take({"not"});
    if (take({"contains"})) {
      const std::string part = value().letters;
      return negated(
          for_each_row(column, [&](std::size_t row) { return column.shown(row).find(part) != std::string::npos; }),
          is_not);
    }
    if (!take({"in"})) fail(next_, "one of =, !=, <, <=, >, >=, in, contains and is null is expected here");
    if (!take({"(", "["})) fail(next_, "a list in brackets is expected here");
    Verdicts verdicts = compared(column, equal);
    while (take({","})) verdicts = joined(std::move(verdicts), compared(column, equal), false);
    if (!take({")", "]"})) fail(next_, "a comma or a closing bracket is expected here");
    return negated(std::move(verdicts), is_not);
  }

  std::string_view source_;
  const Dataset& points_;
  const Job& job_;
  std::size_t read_ = 0;
  FilterToken next_;
};

}  // namespace

std::vector<bool> passing_filter(std::string_view expression, const Dataset& points, const Job& job) {
  std::vector<bool> passing;
  for (const Verdict verdict : FilterParser(expression, points, job).whole())
    passing.push_back(verdict == Verdict::yes);
  return passing;
}

void keep_share(std::vector<bool>& passes, double share, bool in_one_region, const Dataset& points, std::int64_t seed) {
  const Row centre = points[Random(seed, Purpose::selection, ~std::uint64_t{0}).below(points.size())];
  std::vector<std::pair<double, NodeId>> order;
  for (NodeId node = 0; node < points.size(); ++node) {
    if (!passes[node]) continue;
    order.emplace_back(in_one_region ? key_between(Metric::l2, centre, points.vectors.peek(node))
                                     : Random(seed, Purpose::selection, node).uniform(),
                       node);
  }
  const auto first_out = order.begin() + std::lround(share * static_cast<double>(order.size()));
  std::ranges::nth_element(order, first_out);
  std::for_each(first_out, order.end(), [&](const auto& out) { passes[out.second] = false; });
}

}  // namespace nearwalk
