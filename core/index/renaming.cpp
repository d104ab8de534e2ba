#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "core/index/index_readers.h"
#include "core/io/limits.h"
#include "core/io/text/dialect.h"
#include "core/io/text/records.h"
#include "core/io/words.h"
#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

/// "{0.5,-1}" or "[0.5,-1]"; nothing of any other text.
std::vector<float> numbers_in_cell(std::string_view cell) {
  std::vector<float> numbers;
  if (cell.size() < 3 || (cell[0] != '{' && cell[0] != '[')) return numbers;
  for (std::size_t from = 1; from < cell.size() && numbers.size() < 8;) {
    const std::size_t end = std::min(cell.find(',', from), cell.size() - 1);
    const auto number = parse_decimal(trimmed(cell.substr(from, end - from)));
    if (!number) return {};
    numbers.push_back(static_cast<float>(*number));
    from = end + 1;
  }
  return numbers;
}

/// A ctid that was not put in quotes is cut at its comma.
std::vector<std::string> cells_with_whole_ctids(const std::vector<std::string_view>& cut) {
  std::vector<std::string> cells;
  for (const std::string_view cell : cut) {
    if (!cells.empty() && cells.back().starts_with('(') && !cells.back().ends_with(')') && cell.ends_with(')')) {
      cells.back().append(",").append(cell);
    } else {
      cells.push_back(valid_utf8(cell));
    }
  }
  return cells;
}

}  // namespace

std::vector<Renaming> read_renamings(const IndexOptions& options, const Job& job) {
  ByteInput input = ByteInput::open(options.ids, job);
  if (!looks_like_text(input.peek(4096))) input.fail("--ids takes a CSV file, and this is not text.");
  TextLines lines(input, options.encoding);
  std::vector<Renaming> table;
  const std::string_view head = trimmed(lines.input().peek(4096));
  for (Records records(lines, delimiter_of_header(head.substr(0, head.find('\n'))).value_or(',')); records.next();) {
    std::vector<std::string> cells = cells_with_whole_ctids(records.cells());
    // psql draws a line below its header, and counts the rows at the end.
    const bool ornament = cells[0].starts_with("--") || cells[0].starts_with("sep=") || cells[0].ends_with(" rows)");
    if (records.remark() || (ornament && (cells.size() == 1 || cells[1].empty()))) continue;
    if (cells.size() < 2 || cells[0].empty() || cells[1].empty())
      lines.fail("a line needs two cells: the id that the index has, and the one that it is to have.");
    if (table.size() == max_file_rows) lines.fail("there are more than the {} rows that can be read.", max_file_rows);
    if (table.size() % 65536 == 0) require_memory(65536.0 * 400, options.ids);
    if (cells[1].starts_with('(') && !cells[0].starts_with('(')) std::swap(cells[0], cells[1]);
    table.push_back({std::move(cells[0]), std::move(cells[1]), numbers_in_cell(cells.size() > 2 ? cells[2] : "")});
  }
  if (table.empty()) input.fail("it holds no rows.");
  return table;
}

void rename_elements(Dataset& points, const IndexOptions& options, const Job& job) {
  std::unordered_map<std::string, std::string> renamed;
  for (Renaming& row : read_renamings(options, job)) {
    if (const auto [at, is_new] = renamed.try_emplace(row.old_id, row.new_id); at->second != row.new_id)
      throw InputError("{}: it gives {} two ids.", options.ids, excerpt(row.old_id));
  }
  // A table that gives the ids which the elements have already, as one from Chroma's inner labels does, changes
  // nothing.
  std::unordered_set<std::string_view> given;
  for (const auto& [old_id, new_id] : renamed) given.insert(new_id);
  const auto all_live_in = [&](const auto& ids) {
    return std::ranges::all_of(first_nodes(points.size()), [&](NodeId node) {
      return points.is_deleted(node) || ids.contains(points.id_text(node));
    });
  };
  if (!all_live_in(renamed) && all_live_in(given)) return;
  std::vector<std::string> texts(points.size());
  for (NodeId node = 0; node < points.size(); ++node) {
    texts[node] = points.id_text(node);
    if (const auto found = renamed.find(texts[node]); found != renamed.end()) {
      texts[node] = found->second;
    } else if (!points.is_deleted(node)) {
      throw InputError("{}: its first column lacks the id {} of {}.", options.ids, excerpt(texts[node]), points.name);
    }
  }
  points.set_text_ids(std::move(texts));
  if (!points.ids.empty()) points.text_ids.clear();
}

}  // namespace nearwalk
