#include "core/io/attribute_file.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <numeric>
#include <unordered_map>

#include "core/io/attribute_collector.h"
#include "core/io/binary/npy.h"
#include "core/io/columnar/column_source.h"
#include "core/io/limits.h"
#include "core/io/shards.h"
#include "core/io/text/records.h"
#include "core/io/text/table_layout.h"
#include "core/io/tree/frames.h"
#include "core/io/tree/json_parser.h"
#include "core/io/tree/tree_table.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// "labels" of "data/labels.npy".
std::string stem_of(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  const std::string_view stem = name.substr(0, name.find('.'));
  return stem.empty() ? "value" : std::string(stem);
}

/// Rows that are each a record, a list, or a single value.
class RecordAttributes {
 public:
  explicit RecordAttributes(const ByteInput& input) : input_(input), columns_(input.name()) {}

  void add(const Value& record) {
    if (rows_ == max_file_rows) input_.fail("it has more than the {} rows that can be read.", max_file_rows);
    const auto take = [this](const std::string& name, const Value& scalar) {
      if (places_.size() > 2 * max_attributes && !places_.contains(name)) return;
      const auto [place, added] = places_.try_emplace(name, 0);
      if (added) place->second = columns_.add_column(name.empty() ? stem_of(input_.name()) : name);
      columns_.set(place->second, rows_, scalar);
    };
    for (std::size_t at = 0; record.is_sequence() && at < record.size(); ++at) {
      for_each_field(record[at], name_ = record.size() == 1 ? "" : name_of_column("", at), take);
    }
    for_each_field(record, name_ = "", take);
    ++rows_;
  }

  void add_all(const Value& records) {
    for (std::size_t row = 0; row < records.size(); ++row) add(records[row]);
  }

  Attributes finish(std::vector<std::string>& warnings) { return columns_.finish(rows_, warnings); }

 private:
  const ByteInput& input_;
  AttributeCollector columns_;
  std::unordered_map<std::string, std::size_t> places_;
  std::string name_;
  std::size_t rows_ = 0;
};

Attributes attributes_of_json(ByteInput& input, std::vector<std::string>& warnings) {
  ValueStore store(input.name());
  JsonRecords records(input, store);
  RecordAttributes table(input);
  for (std::optional<Value> record = records.next(); record; store.clear(), record = records.next()) {
    if (records.was_the_only_one()) {
      table.add_all(records_of_table(*record, store, input.name()));
    } else {
      table.add(*record);
    }
  }
  return table.finish(warnings);
}

Attributes attributes_of_array(ByteInput& input, const ArrayLayout& layout, std::vector<std::string>& warnings) {
  double count = 1;
  for (const std::uint64_t extent : layout.shape) count *= static_cast<double>(extent);
  input.require(count * static_cast<double>(layout.type.bytes), "its array");
  const auto bytes =
      input.read_array<char>(static_cast<std::uint64_t>(std::min(count, 1e18)) * layout.type.bytes, "its array");
  ValueStore store(input.name());
  RecordAttributes table(input);
  table.add_all(dense_array(store, layout.type, layout.shape, layout.fortran_order, {bytes.data(), bytes.size()})
                    .value_or(Value()));
  return table.finish(warnings);
}

/// A text table as it stands, before it is known whether it has a header and what its empty rows are.
struct RawTable {
  std::vector<TextList> columns;
  std::vector<bool> empty;  ///< By row.
};

std::size_t usual_width(const std::vector<SampleRow>& rows) {
  std::map<std::size_t, std::size_t> rows_of_width;
  std::size_t usual = 0;
  for (const SampleRow& row : rows) {
    if (++rows_of_width[row.cells.size()] > rows_of_width[usual]) usual = row.cells.size();
  }
  return usual;
}

/// The delimiter that cuts most of the first rows into as many cells as each other. A comma in a file of lines is
/// often part of a text, so only a file named .csv may have rows that disagree.
char attribute_delimiter(ByteInput& sample) {
  const bool csv = extension_of(sample.name()) == "csv";
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    const std::vector<SampleRow> rows = sample_rows(sample, delimiter);
    const std::size_t width = usual_width(rows);
    const auto alike = static_cast<std::size_t>(
        std::ranges::count(rows, width, [](const SampleRow& row) { return row.cells.size(); }));
    const bool headed = std::ranges::any_of(std::span(rows).first(std::min<std::size_t>(rows.size(), 3)),
                                            [&](const SampleRow& row) { return row.cells.size() == width; });
    if (width > 1 && headed && (csv || delimiter == '\t' ? 2 * alike > rows.size() : alike == rows.size()))
      return delimiter;
  }
  return csv ? ',' : '\t';
}

RawTable read_raw_table(TextLines& lines, char delimiter, std::size_t width, std::size_t most_rows) {
  RawTable table{std::vector<TextList>(std::min(width, max_attributes + 1)), {}};
  LabelMemory memory;
  bool above = true;  // Only titles and empty rows have been met.
  for (Records records(lines, delimiter, Records::EmptyRows::keep); table.empty.size() < most_rows && records.next();) {
    std::span<const std::string_view> cells = records.cells();
    const std::size_t given = cells.size();
    while (!cells.empty() && cells.back().empty()) cells = cells.first(cells.size() - 1);
    if (width > 1 && given == 1 && (cells.empty() || records.remark() || above)) continue;
    if (width > 2 && above && cells.size() == 1 && cells[0].find(' ') != std::string_view::npos) continue;
    if (above && cells.size() == 1 && cells[0].starts_with("sep=")) continue;
    above = above && cells.empty();
    if (cells.size() > width || (given < width && !cells.empty())) {
      lines.fail("{} cells where the other rows have {}. Does a text hold the separator, without quotes?", given,
                 width);
    }
    table.empty.push_back(cells.empty());
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      const std::string_view cell = column < cells.size() ? cells[column] : "";
      memory.add(cell, lines.input());
      if (table.columns[column].bytes() > max_attribute_bytes) lines.fail("column {} has too much text.", column + 1);
      table.columns[column].push_back(cell);
    }
  }
  return table;
}

/// Whether the first row is plainly a header: a word above numbers, or a name that columns are given.
bool begins_with_names(const std::vector<SampleRow>& rows) {
  const std::vector<ColumnKind> kinds = column_kinds(std::span(rows).subspan(1), rows[0].cells.size(), {});
  for (std::size_t column = 0; column < kinds.size(); ++column) {
    const std::string& name = rows[0].cells[column];
    const auto again = [&](const SampleRow& row) { return column < row.cells.size() && row.cells[column] == name; };
    if (kind_of_cell(name, {}) != CellKind::text || std::ranges::any_of(std::span(rows).subspan(1), again)) continue;
    if (kinds[column] == ColumnKind::numbers || merit_as_label(name) > 0 || names_an_index(name)) return true;
  }
  return false;
}

Attributes attributes_of_text(TextLines& lines, const LabelledRows& wanted, std::vector<std::string>& warnings) {
  ByteInput sample = lines.sample();
  const char delimiter = attribute_delimiter(sample);
  std::vector<SampleRow> first = sample_rows(sample, delimiter);
  if (first.empty()) sample.fail("it holds no rows.");
  const std::size_t width = usual_width(first);
  if (first.size() > 1 && first[0].cells[0].starts_with("sep=")) first.erase(first.begin());
  std::erase_if(first, [&](const SampleRow& row) { return row.cells.size() != width; });
  if (first.empty()) sample.fail("it holds no rows.");
  const bool counted = wanted.count > 0 && !wanted.more;
  const RawTable table =
      read_raw_table(lines, delimiter, width, wanted.count > 0 ? 2 * wanted.count + 1000 : max_file_rows);

  // The count of the vectors tells a header from a row, and an empty row that is a null from one that is only a gap.
  std::vector<std::size_t> rows(table.empty.size());
  std::iota(rows.begin(), rows.end(), 0);
  const bool plainly_named = begins_with_names(first);
  const auto filled = static_cast<std::size_t>(std::count(table.empty.begin(), table.empty.end(), false));
  const auto is_empty = [&](std::size_t row) { return table.empty[row]; };
  const bool likely_named = plainly_named || width > 1;
  if (counted && filled >= wanted.count + (likely_named ? 1 : 0)) std::erase_if(rows, is_empty);
  if (plainly_named) rows.erase(rows.begin(), std::ranges::find_if_not(rows, is_empty));
  while (rows.size() > wanted.count + (likely_named ? 1 : 0) && is_empty(rows.back())) rows.pop_back();
  const bool header = !rows.empty() && (plainly_named || (counted ? rows.size() == wanted.count + 1 : width > 1));
  if (header && !plainly_named && (width == 1 || !counted)) {
    warnings.push_back(fmt::format("{}: its first line, with {}, was taken as a header.", sample.name(),
                                   excerpt(table.columns[0][rows[0]])));
  }

  AttributeCollector columns(sample.name());
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    const std::string_view name = header ? table.columns[column][rows[0]] : "";
    const bool unnamed = width == 1 && (name.empty() || name == "0");
    columns.add_column(unnamed ? stem_of(sample.name()) : name_of_column(name, column));
    for (std::size_t at = header ? 1 : 0; at < rows.size(); ++at)
      columns.set_cell(column, at - (header ? 1 : 0), table.columns[column][rows[at]]);
  }
  // A table is not refused for an amount that is ambiguous: such a column stays text.
  const bool commas = std::ranges::any_of(first, [](const SampleRow& row) {
    return std::ranges::any_of(row.cells, [](const std::string& cell) {
      return cell.rfind(',') != std::string::npos && cell.rfind(',') == cell.find_last_of(".,") && is_number(cell) &&
             !could_be_grouped(cell, ",");
    });
  });
  return columns.finish(rows.size() - (header ? 1 : 0), warnings, {commas ? ',' : '.'});
}

Attributes attributes_of_any(ByteInput& input, const LabelledRows& rows, const std::string& encoding,
                             std::vector<std::string>& warnings) {
  if (const auto layout = take_npy_layout(input)) return attributes_of_array(input, *layout, warnings);
  const ReadOptions plainly;
  const FileHead start{input.peek(4096), input.remaining(), plainly, input.name()};
  for (const auto& [name, open] : {std::pair("parquet", &open_parquet), std::pair("arrow", &open_arrow)}) {
    if (format_with_extension(name)->fit(start) < Fit::good) continue;
    return attributes_in_columns(*open(input), input, rows.more ? rows.count : 0, warnings);
  }
  if (!looks_like_text(input.peek(4096))) {
    AttributeCollector column(input.name());
    column.add_column(stem_of(input.name()));
    std::size_t row = 0;
    for (const std::string& label : labels_of_array(read_vector_file(input, {.role = FileRole::labels})))
      column.set_cell(0, row++, label);
    return column.finish(row, warnings);
  }
  TextLines lines(input, encoding);
  const std::string_view head = trimmed(lines.input().peek(4096));
  const bool opens_record = head.starts_with("{\"") || head.starts_with("[{");
  const bool json = opens_record || is_one_of(extension_of(input.name()), {"json", "jsonl", "ndjson"});
  return json ? attributes_of_json(lines.input(), warnings) : attributes_of_text(lines, rows, warnings);
}

Attributes fitted_to(const LabelledRows& rows, const Attributes& table, const std::string& file) {
  if (table.empty()) throw InputError("{}: none of its columns has a number or a text in it.", file);
  if (rows.count == 0 || table.rows() == rows.count) return table;
  if (table.rows() < rows.count || !rows.more) {
    throw InputError("{}: it has {} rows, but {} has {}.", file, table.rows(), rows.name, rows.count);
  }
  std::vector<std::uint32_t> first(rows.count);
  std::iota(first.begin(), first.end(), 0);
  return table.select(first);
}

}  // namespace

Attributes read_attributes(const std::string& path, const LabelledRows& rows, const std::string& encoding,
                           std::vector<std::string>& warnings, const Job& job) {
  if (std::error_code absent; std::filesystem::is_directory(path, absent)) {
    const auto read = [&](const std::string& shard) {
      ByteInput input = ByteInput::open(shard, job);
      return attributes_of_any(input, {}, encoding, warnings);
    };
    return fitted_to(rows, attributes_of_shards(path, rows.more ? rows.count : 0, warnings, read), path);
  }
  ByteInput input = ByteInput::open(path, job);
  return read_attributes(input, rows, encoding, warnings);
}

Attributes read_attributes(ByteInput& input, const LabelledRows& rows, const std::string& encoding,
                           std::vector<std::string>& warnings) {
  if (input.at_end()) input.fail("the file is empty.");
  return fitted_to(rows, attributes_of_any(input, rows, encoding, warnings), input.name());
}

Attributes attributes_by_id(const Attributes& table, const Dataset& elements, bool may_match_ids,
                            const std::string& file, std::vector<std::string>& warnings) {
  const Attribute* ids = may_match_ids ? table.find("id") : nullptr;
  std::unordered_map<std::string, std::uint32_t> row_with_id;
  for (std::uint32_t row = 0; ids != nullptr && row < table.rows(); ++row) row_with_id.emplace(ids->shown(row), row);
  std::vector<std::uint32_t> by_column(elements.size(), Attributes::no_row);
  std::vector<std::uint32_t> by_number = by_column;
  std::optional<std::string> not_in_column;
  std::optional<std::string> past_the_rows;
  for (NodeId node = 0; node < elements.size(); ++node) {
    const std::int64_t id = elements.id(node);
    if (const auto found = row_with_id.find(elements.id_text(node)); found != row_with_id.end())
      by_column[node] = found->second;
    if (static_cast<std::uint64_t>(id) < table.rows()) by_number[node] = static_cast<std::uint32_t>(id);
    if (elements.is_deleted(node)) continue;
    if (by_column[node] == Attributes::no_row) not_in_column = not_in_column.value_or(elements.id_text(node));
    if (by_number[node] == Attributes::no_row) past_the_rows = past_the_rows.value_or(elements.id_text(node));
  }
  if (!not_in_column) return table.select(by_column);
  if (past_the_rows) {
    throw InputError("{}: it has no row for the id {} of {}. Give it a column named id, or a row for each id from 0.",
                     file, ids != nullptr ? *not_in_column : *past_the_rows, elements.name);
  }
  if (ids != nullptr) {
    warnings.push_back(
        fmt::format("{}: its column id lacks {}, so the ids of {} were taken as the numbers of its rows.", file,
                    *not_in_column, elements.name));
  }
  return table.select(by_number);
}

}  // namespace nearwalk
