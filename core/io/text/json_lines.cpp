// JSON Lines, or one JSON array of records. A record is an array of numbers, or an object that has one.

#include <algorithm>

#include "core/io/parts.h"
#include "core/io/text/json_records.h"
#include "core/io/text/records.h"
#include "core/io/text/rows.h"
#include "core/io/text/table_layout.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

std::string_view last_key(std::string_view path) { return path.substr(path.rfind('.') + 1); }

/// The array of the first record that holds its vector.
const JsonArray& choose_json_array(const JsonRecords& records, const std::string& field) {
  std::vector<const JsonArray*> fitting;
  std::vector<std::string> paths;
  for (const JsonArray& array : records.arrays()) {
    // An array with a stray string in it, under a telling name, is a damaged vector rather than something else.
    if (!array.numeric && part_named(last_key(array.path)) != Part::points) continue;
    if (std::ranges::find(paths, array.path) != paths.end()) continue;
    paths.push_back(array.path);
    if (field.empty() || array.path == field || last_key(array.path) == field) fitting.push_back(&array);
  }
  if (fitting.size() > 1) {
    std::erase_if(fitting, [&](const JsonArray* array) {
      return field.empty() ? part_named(last_key(array->path)) != Part::points : array->path != field;
    });
  }
  if (fitting.size() == 1) return *fitting[0];
  if (paths.empty()) records.fail("the record has no array of numbers.");
  records.fail(fmt::format("--field must name one of the record's arrays of numbers: {}.", listed(paths)));
}

/// The key with the best name, else the first of the strings in alphabetical order, since keys have no order.
std::optional<std::string> choose_json_label(const JsonRecords& records) {
  std::optional<std::string> label;
  int best = 0;
  for (const JsonScalar& scalar : records.scalars()) {
    const int merit = std::max(merit_as_label(last_key(scalar.path)), scalar.is_string ? 1 : 0);
    if (merit > best || (merit == best && label && scalar.path < *label)) {
      best = merit;
      label = scalar.path;
    }
  }
  return label;
}

/// The record's numbers as cells. A vector that is null is a row of missing values.
void cells_of_record(const JsonRecords& records, const std::string& path, std::size_t dim,
                     std::vector<std::string_view>& cells) {
  const auto arrays = std::ranges::count(records.arrays(), path, &JsonArray::path);
  const std::string name = path.empty() ? "the record" : excerpt(path);
  if (arrays > 1) records.fail(fmt::format("{} holds {} vectors, where a record has one.", name, arrays));
  if (arrays == 0) {
    const auto scalar = std::ranges::find(records.scalars(), path, &JsonScalar::path);
    if (scalar == records.scalars().end() || !scalar->text.empty()) {
      records.fail(fmt::format("{} is missing, or is not an array of numbers as in the first record.", name));
    }
    return cells.assign(dim, "");
  }
  const JsonArray& array = *std::ranges::find(records.arrays(), path, &JsonArray::path);
  if (!array.numeric) records.fail(fmt::format("{} holds something other than numbers.", name));
  if (array.size != dim) records.fail(fmt::format("{} numbers where earlier rows have {}.", array.size, dim));
  split_at_blanks(array.numbers, cells);
}

Fit fit_json_lines(const FileHead& head) {
  auto sample = text_of_head(head);
  const std::string_view text = sample ? trimmed(sample->peek(4096)) : "";
  if (!text.starts_with('{') && !text.starts_with('[')) return Fit::no;
  // A word vector's word may be a bracket too, or [CLS].
  const std::string_view inside = trimmed(text.substr(1));
  if (text[0] == '{') return inside.starts_with('"') || inside.starts_with('\'') ? Fit::good : Fit::no;
  const std::string_view first = trimmed(inside.substr(0, inside.find_first_of(",]")));
  const bool numbers = first.find(' ') == std::string_view::npos && (is_number(first) || first == "null");
  return inside.starts_with('{') || inside.starts_with('[') || numbers ? Fit::good : Fit::no;
}

VectorFile read_json_lines(ByteInput& input, const ReadOptions& options) {
  TextLines text(input, options.encoding);
  JsonRecords records(text.input());
  if (!records.next()) input.fail("it holds no rows.");
  const JsonArray first = choose_json_array(records, options.field);
  const std::optional<std::string> label = choose_json_label(records);
  RowCollector rows(text.input(), options, first.size);
  std::vector<std::string_view> cells;
  bool more = true;
  for (; more && !rows.full(); more = records.next()) {
    cells_of_record(records, first.path, rows.dim(), cells);
    if (const auto bad = parse_row(cells, {}, rows)) records.fail(excerpt(cells[*bad]) + " is not a number.");
    rows.accept(1, records.line());
    if (!label) continue;
    const auto scalar = std::ranges::find(records.scalars(), *label, &JsonScalar::path);
    rows.label(scalar == records.scalars().end() ? std::string_view() : scalar->text);
  }
  VectorFile file = rows.finish(more);
  file.field = first.path;
  return file;
}

}  // namespace

std::vector<Format> json_formats() { return {{"jsonl", {"jsonl", "ndjson", "json"}, fit_json_lines, read_json_lines}}; }

}  // namespace nearwalk
