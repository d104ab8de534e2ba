// JSON Lines, one array of records, or one value that has a table somewhere in it.

#include "core/io/text/dialect.h"
#include "core/io/text/lines.h"
#include "core/io/tree/json_parser.h"
#include "core/io/tree/tree_table.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

Fit fit_json(const FileHead& head) {
  auto sample = text_of_head(head);
  std::string_view text = sample ? trimmed(sample->peek(4096)) : "";
  while (text.starts_with("null\n") || text.starts_with("null\r")) text = trimmed(text.substr(4));
  if (!text.starts_with('{') && !text.starts_with('[')) return Fit::no;
  // A word vector's word may be a bracket too, or [CLS].
  const std::string_view inside = trimmed(text.substr(1));
  if (text[0] == '{') return inside.starts_with('"') || inside.starts_with('\'') ? Fit::good : Fit::no;
  const std::string_view first = trimmed(inside.substr(0, inside.find_first_of(",]")));
  const bool numbers = first.find_first_of(" (") == std::string_view::npos && (is_number(first) || first == "null");
  // In a table whose first column holds the vectors, more cells follow on the line.
  const std::string_view after = text.substr(std::min(text.find(']'), text.size() - 1) + 1, 1);
  if (numbers) return is_one_of(after, {",", ";", "\t"}) && first != "null" && first != "NaN" ? Fit::no : Fit::good;
  return inside.starts_with('{') || inside.starts_with('[') ? Fit::good : Fit::no;
}

VectorFile read_json(ByteInput& input, const ReadOptions& options) {
  TextLines text(input, options.encoding);
  ValueStore store(input.name());
  JsonRecords records(text.input(), store);
  std::optional<Value> first = records.next();
  if (!first) input.fail("it holds no rows.");
  const auto next = [&] { return first ? std::exchange(first, std::nullopt) : records.next(); };
  std::optional<VectorFile> file = records.was_the_only_one() ? vectors_in_tree(*first, store, text.input(), options)
                                                              : vectors_in_records(next, store, text.input(), options);
  if (!file) input.fail("its records have no array of numbers. If each coordinate has a key, --columns names them.");
  return std::move(*file);
}

}  // namespace

std::vector<Format> json_formats() { return {{"jsonl", {"jsonl", "ndjson", "json"}, fit_json, read_json}}; }

}  // namespace nearwalk
