#include "core/io/tree/frames.h"

#include <algorithm>
#include <unordered_map>

#include "core/io/column_names.h"
#include "core/io/text/cell.h"
#include "core/io/text/list_cell.h"
#include "core/io/tree/tree_search.h"

namespace nearwalk {
namespace {

constexpr std::string_view index_key = "index";

std::vector<std::string> keys_of(const Value& dict) {
  std::vector<std::string> keys;
  for (const auto& entry : dict.entries()) keys.push_back(entry.first.shown());
  return keys;
}

ValueDict& new_record(ValueList& records, std::size_t fields, const Value& source, ValueStore& store) {
  store.count((fields + 2) * 2 * sizeof(Value));
  ValueDict& record = store.new_dict();
  record.reserve(fields + 1);
  records.push_back(Value(record).on_line(source.line()));
  return record;
}

bool is_split(const Value& root) {
  const Value names = root.find("columns");
  const Value first = root.find("data")[0];
  return names.is_sequence() && names[0].is_scalar() && first.is_sequence() && first.size() == names.size();
}

Value records_of_split(const Value& frame, ValueStore& store, const std::string& file) {
  const Value names = frame.find("columns");
  const Value index = frame.find(index_key);
  const Value rows = frame.find("data");
  ValueList& records = store.new_list();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row].size() != names.size()) {
      throw InputError("{}: row {} (counted from 0) has {} values for {} columns.", file, row, rows[row].size(),
                       names.size());
    }
    ValueDict& record = new_record(records, names.size(), rows[row], store);
    for (std::size_t column = 0; column < names.size(); ++column) record.emplace_back(names[column], rows[row][column]);
    if (index.size() == rows.size()) record.emplace_back(Value(index_key), index[row]);
  }
  return Value(records);
}

Value records_of_columns(const Value& frame, const Value& longest, ValueStore& store) {
  ValueDict columns;
  for (const auto& [name, column] : frame.entries()) {
    if (const Value aligned = aligned_with(longest, column, store); aligned.size() > 0)
      columns.emplace_back(name, aligned);
  }
  ValueList& records = store.new_list();
  for (std::size_t row = 0; row < longest.size(); ++row) {
    ValueDict& record = new_record(records, columns.size(), longest[row], store);
    for (const auto& [name, column] : columns) record.emplace_back(name, column[row]);
    if (longest.is(Value::Kind::dict)) record.emplace_back(Value(index_key), row_key(longest, row));
  }
  return Value(records);
}

Value records_of_index(const Value& frame, ValueStore& store) {
  ValueList& records = store.new_list();
  for (std::size_t row = 0; row < frame.size(); ++row) {
    ValueDict& record = new_record(records, frame[row].size(), frame[row], store);
    record.assign(frame[row].entries().begin(), frame[row].entries().end());
    if (frame[row].is_scalar()) record.emplace_back(Value(std::string_view("value")), frame[row]);
    record.emplace_back(Value(index_key), row_key(frame, row));
  }
  return Value(records);
}

/// Whether it is a dict of lists, or of dicts, of one length and with single numbers and words in them.
bool is_grid(const Value& root) {
  if (!root.is(Value::Kind::dict) || root.size() == 0 || root[0].size() == 0) return false;
  return std::ranges::all_of(root.entries(), [&](const auto& entry) {
    const Value& line = entry.second;
    if (line.size() != root[0].size() || line.is_sequence() != root[0].is_sequence() || line.rank() > 1) return false;
    for (std::size_t at = 0; line.rank() == 0 && at < line.size(); ++at) {
      if (!line[at].is_scalar() || looks_like_vector(line[at].text(), names_vectors(entry.first.text()))) return false;
    }
    return !names_vectors(entry.first.text());
  });
}

/// Whether lists under these keys are a frame's columns, and not each the vector of a word or an id.
bool lists_are_columns(const Value& grid, const std::string& file, std::vector<std::string>& warnings) {
  const std::vector<std::string> keys = keys_of(grid);
  const std::vector<std::size_t> series = numbered_columns(keys);
  if (series.empty()) return false;
  if (series.size() == keys.size() && keys[series[0]] != "x") {
    if (grid[0].size() < grid.size()) return false;
    warnings.push_back(
        fmt::format("{}: each key was taken as a row. --field columns takes each as a coordinate.", file));
    return false;
  }
  std::vector<bool> in_series(keys.size());
  for (const std::size_t at : series) in_series[at] = true;
  for (std::size_t at = 0; at < keys.size(); ++at) {
    const bool of_words = grid[at].is(Value::Kind::list) && !grid[at][0].is_number();
    if (!in_series[at] && !of_words && !names_an_index(keys[at]) && merit_as_label(keys[at]) == 0) return false;
  }
  return true;
}

bool dicts_are_columns(const Value& grid, const std::string& file, std::vector<std::string>& warnings) {
  const bool outer_series = !numbered_columns(keys_of(grid)).empty();
  const bool inner_series = !numbered_columns(keys_of(grid[0])).empty();
  const bool outer_numbers = has_numbers_as_keys(grid);
  const bool inner_numbers = has_numbers_as_keys(grid[0]);
  if (!inner_series) return outer_series || inner_numbers;
  if (outer_numbers && !inner_numbers) return false;
  if (outer_series) {
    if (outer_numbers == inner_numbers) {
      warnings.push_back(fmt::format(
          "{}: its outer keys were taken as columns, as pandas writes them unless told otherwise. --field index takes "
          "them as rows.",
          file));
    }
    return true;
  }
  if (!inner_numbers) return false;
  throw InputError("{}: its outer keys may name columns or rows. Give --field columns or --field index.", file);
}

/// The longest list or dict of rows in a value, with the dict that has it.
std::pair<Value, Value> longest_column(const Value& dict) {
  std::pair<Value, Value> longest;
  for (const auto& [name, child] : dict.entries()) {
    const bool holds_rows = child.is_sequence() || (child.size() > 0 && has_numbers_as_keys(child));
    const std::pair<Value, Value> found = holds_rows ? std::pair(child, dict) : longest_column(child);
    if (found.first.size() > longest.first.size() && name.text() != "schema") longest = found;
  }
  return longest;
}

}  // namespace

std::optional<Value> records_of_frame(const Value& root, std::string_view orient, ValueStore& store,
                                      const std::string& file, std::vector<std::string>& warnings) {
  if (is_split(root)) {
    const Value names = root.find("columns");
    bool plain = root.find("data")[0].is(Value::Kind::array);
    for (std::size_t at = 0; at < names.size(); ++at) {
      const std::string name = names[at].shown();
      plain = plain && !names_an_index(name) && merit_as_label(name) == 0 && !names_vectors(name);
    }
    return plain ? std::nullopt : std::optional(records_of_split(root, store, file));
  }
  if (!is_grid(root)) return std::nullopt;
  if (root[0].is_sequence()) {
    if (orient.empty() ? !lists_are_columns(root, file, warnings) : orient != "columns") return std::nullopt;
    return records_of_columns(root, root[0], store);
  }
  const bool by_column = orient.empty() ? dicts_are_columns(root, file, warnings) : orient == "columns";
  return by_column ? records_of_columns(root, root[0], store) : records_of_index(root, store);
}

Value records_of_table(const Value& root, ValueStore& store, const std::string& file) {
  if (!root.is(Value::Kind::dict)) return root;
  if (is_split(root)) return records_of_split(root, store, file);
  if (has_numbers_as_keys(root) && !has_numbers_as_keys(root[0])) return records_of_index(root, store);
  const auto [longest, frame] = longest_column(root);
  if (longest.size() == 0) {
    const bool by_column = root[0].size() > root.size();
    return by_column ? records_of_columns(root, root[0], store) : records_of_index(root, store);
  }
  const auto as_long = [&, rows = longest.size()](const auto& entry) {
    return entry.second.size() == rows && entry.first.text() != "schema";
  };
  const bool of_records = longest.is_sequence() && longest[0].is(Value::Kind::dict);
  return of_records && std::ranges::count_if(frame.entries(), as_long) == 1 ? longest
                                                                            : records_of_columns(frame, longest, store);
}

Value aligned_with(const Value& rows, const Value& column, ValueStore& store) {
  if (rows.is_sequence()) return column.is_sequence() && column.size() == rows.size() ? column : Value();
  if (!column.is(Value::Kind::dict)) return {};
  const auto same_key = [](const auto& a, const auto& b) { return a.first.shown() == b.first.shown(); };
  if (std::ranges::equal(rows.entries(), column.entries(), same_key)) return column;
  store.count((rows.size() + 4 * column.size()) * sizeof(Value));
  std::unordered_map<std::string, Value> by_key;
  for (const auto& [key, value] : column.entries()) by_key.emplace(key.shown(), value);
  ValueList& aligned = store.new_list();
  std::size_t shared = 0;
  for (const auto& entry : rows.entries()) {
    const auto found = by_key.find(entry.first.shown());
    shared += found == by_key.end() ? 0 : 1;
    aligned.push_back(found == by_key.end() ? Value() : found->second);
  }
  return 2 * shared > by_key.size() ? Value(aligned) : Value();
}

Value row_key(const Value& dict, std::size_t at) {
  const Value key = dict.entries()[at].first;
  std::int64_t number = 0;
  const bool whole = is_whole_number(key.text()) && parse_cell(key.text(), {}, number);
  return whole && std::to_string(number) == key.text() ? Value(number) : key;
}

}  // namespace nearwalk
