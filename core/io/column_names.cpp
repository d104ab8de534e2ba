#include "core/io/column_names.h"

#include <algorithm>
#include <charconv>
#include <map>

#include "core/io/words.h"

namespace nearwalk {
namespace {

std::optional<std::size_t> column_called(std::string_view word, const ColumnUse& use) {
  std::size_t number = 0;
  if (const auto [end, error] = std::from_chars(word.begin(), word.end(), number);
      error == std::errc() && end == word.end()) {
    return number >= 1 && number <= use.count ? std::optional(number - 1) : std::nullopt;
  }
  const auto named = std::ranges::find(use.names, word);
  if (word.empty() || named == use.names.end()) return std::nullopt;
  return static_cast<std::size_t>(named - use.names.begin());
}

/// One item of --columns: a column, or a range of them that may be open at its end.
std::optional<std::pair<std::size_t, std::size_t>> column_range(std::string_view item, const ColumnUse& use) {
  if (const auto column = column_called(item, use)) return std::pair(*column, *column);
  for (std::size_t dash = item.find('-'); dash != std::string_view::npos; dash = item.find('-', dash + 1)) {
    const auto first = column_called(item.substr(0, dash), use);
    const auto last = dash + 1 == item.size() ? use.count - 1 : column_called(item.substr(dash + 1), use);
    if (first && last && *first <= *last) return std::pair(*first, *last);
  }
  return std::nullopt;
}

}  // namespace

int merit_as_label(std::string_view name) {
  if (is_one_of(name, {"label", "labels"})) return 7;
  if (is_one_of(name, {"name", "word", "token", "title"})) return 6;
  if (is_one_of(name, {"class", "category", "target", "cluster"})) return 5;
  if (is_one_of(name, {"text", "document"})) return 4;
  return is_one_of(name, {"id", "_id", "key"}) ? 1 : 0;
}

bool names_an_index(std::string_view name) {
  return is_one_of(name, {"", "#", "id", "ids", "idx", "index", "row", "key", "no", "no.", "nr", "level_0"}) ||
         name.starts_with("Unnamed: ") || name.starts_with("__index_level_") || lower_case(name).ends_with("_id") ||
         lower_case(name).ends_with(" id");
}

bool names_vectors(std::string_view name) {
  const std::string words = lower_case(name.substr(0, name.find_last_not_of("0123456789_- ") + 1));
  const std::string_view last = std::string_view(words).substr(words.find_last_of("_-. ") + 1);
  return is_one_of(last, {"emb", "embs", "embed", "embeds", "vec", "vecs"}) || last.ends_with("embedding") ||
         last.ends_with("embeddings") || last.ends_with("vector") || last.ends_with("vectors");
}

std::vector<std::size_t> numbered_columns(const std::vector<std::string>& names) {
  std::map<std::string_view, std::map<std::size_t, std::size_t>> by_stem;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string_view name = names[column];
    const std::size_t stem = name.find_last_not_of("0123456789") + 1;
    std::size_t number = 0;
    if (std::from_chars(name.data() + stem, name.data() + name.size(), number).ec != std::errc()) continue;
    by_stem[name.substr(0, stem)].emplace(number, column);
  }
  std::vector<std::size_t> longest;
  for (const auto& [stem, series] : by_stem) {
    const std::size_t first = series.begin()->first;
    const bool unbroken = first <= 1 && series.rbegin()->first + 1 == first + series.size();
    if (!unbroken || series.size() <= std::max<std::size_t>(longest.size(), 1)) continue;
    longest.clear();
    for (const auto& [number, column] : series) longest.push_back(column);
  }
  if (!longest.empty()) return longest;
  for (const std::string_view axis : {"x", "y", "z"}) {
    const auto found = std::ranges::find(names, axis);
    if (found == names.end()) break;
    longest.push_back(static_cast<std::size_t>(found - names.begin()));
  }
  return longest.size() > 1 ? longest : std::vector<std::size_t>();
}

std::string name_of_column(std::string_view name, std::size_t column) {
  return name.empty() ? fmt::format("column_{}", column + 1) : std::string(name);
}

std::vector<std::size_t> columns_asked_for(std::string_view text, const ColumnUse& use, const std::string& file) {
  std::vector<std::size_t> columns;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.find(',', at), text.size());
    const std::string_view item = trimmed(text.substr(at, end - at));
    const auto range = column_range(item, use);
    if (!range) {
      throw InputError("{}: --columns has {}, but its columns are 1 to {}{}.", file, excerpt(item), use.count,
                       use.header ? ", named " + listed(use.names) : "");
    }
    for (std::size_t column = range->first; column <= range->second; ++column) columns.push_back(column);
    at = end + 1;
  }
  return columns;
}

}  // namespace nearwalk
