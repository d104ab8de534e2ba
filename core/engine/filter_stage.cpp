#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "core/engine/stages.h"
#include "core/io/labels.h"
#include "core/io/text/dialect.h"
#include "core/io/text/lines.h"
#include "core/io/text/records.h"
#include "core/io/vector_file.h"
#include "core/io/words.h"
#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

struct IdColumn {
  char delimiter = ',';
  std::size_t position = 0;
};

/// If the line is the header of a table: its column `id`, or the only one beside pandas's unnamed index.
std::optional<IdColumn> id_column_in(std::string_view line) {
  const auto delimiter = delimiter_of_header(line);
  if (!delimiter) return std::nullopt;
  ByteInput header = ByteInput::unpacked({"", memory_stream(std::string(line))});
  for (const SampleRow& row : sample_rows(header, *delimiter)) {
    if (row.cells.size() == 2 && row.cells[0].empty()) return IdColumn{*delimiter, 1};
    for (std::size_t position = 0; position < row.cells.size(); ++position) {
      if (const std::string name = lower_case(row.cells[position]); name == "id" || name == "ids")
        return IdColumn{*delimiter, position};
    }
  }
  return std::nullopt;
}

std::vector<std::string> ids_in_column(TextLines& lines, IdColumn column) {
  std::vector<std::string> ids;
  for (Records records(lines, column.delimiter); records.next();) {
    if (records.remark() || records.cells()[0].starts_with("```")) continue;
    if (column.position >= records.cells().size()) lines.fail("it has no cell in the column of ids.");
    ids.emplace_back(records.cells()[column.position]);
    if (ids.size() % 65536 == 0) require_memory(65536.0 * 200, lines.input().name());
  }
  return ids;
}

/// Text with an id on each line, or several split by commas or blanks, as a list of JSON or Python has them; a table;
/// or an array.
std::vector<std::string> listed_ids(const Settings& settings, const std::unordered_set<std::string>& known,
                                    const Job& job) {
  ByteInput input = ByteInput::open(settings.allow, job);
  if (input.at_end()) return {};
  if (!looks_like_text(input.peek(4096))) return labels_of_array(read_vector_file(input, {.role = FileRole::labels}));
  std::vector<std::string> ids;
  TextLines lines(input, settings.encoding);
  while (const auto whole = lines.next()) {
    const std::string_view line = trimmed(*whole);
    if (known.contains(std::string(line))) {
      ids.emplace_back(line);
      continue;
    }
    if (line.starts_with("sep=") || line.starts_with("```")) continue;
    if (const auto column = lines.number() <= 10 ? id_column_in(*whole) : std::nullopt)
      return ids_in_column(lines, *column);
    constexpr std::string_view between = " \t,;[]\"'";
    for (std::size_t at = line.find_first_not_of(between); at < line.size() && line[0] != '#';) {
      const bool quoted = at > 0 && (line[at - 1] == '"' || line[at - 1] == '\'');
      const std::size_t end = std::min(line.find_first_of(quoted ? line.substr(at - 1, 1) : between, at), line.size());
      ids.emplace_back(line.substr(at, end - at));
      at = line.find_first_not_of(between, end);
    }
    if (lines.number() % 65536 == 0) require_memory(65536.0 * 200, settings.allow);
  }
  return ids;
}

/// numpy.savetxt and spreadsheets write whole numbers as 17.0 or 1.7e+01.
std::string plain_id(const std::string& id) {
  const double number = id.find('.') == std::string::npos ? NAN : parse_decimal(id).value_or(NAN);
  return std::abs(number) < 0x1p53 && number == std::floor(number) ? shown_number(number) : id;
}

void keep_listed(std::vector<bool>& passes, const Settings& settings, const Dataset& points,
                 std::vector<std::string>& warnings, const Job& job) {
  std::unordered_set<std::string> known;
  for (NodeId node = 0; node < points.size(); ++node) known.insert(points.id_text(node));
  std::unordered_set<std::string> listed;
  std::vector<std::string> strangers;
  bool first = true;
  for (const std::string& given : listed_ids(settings, known, job)) {
    const std::string id = known.contains(given) ? given : plain_id(given);
    const bool heading = std::exchange(first, false) && !known.contains(id) && !parse_decimal(id);
    if (heading && !points.text_ids.empty() && lower_case(id) != "id" && lower_case(id) != "ids")
      warnings.push_back(
          fmt::format("{}: taking {} as a heading, since no point has this id.", settings.allow, excerpt(id)));
    if (heading) continue;
    if (!known.contains(id) && points.text_ids.empty() && id.find_first_not_of("-0123456789") != std::string::npos)
      throw InputError("{}: {} is no id, since those of these points are whole numbers.", settings.allow, excerpt(id));
    if (!known.contains(id)) strangers.push_back(id);
    listed.insert(id);
  }
  for (NodeId node = 0; node < points.size(); ++node)
    passes[node] = passes[node] && listed.contains(points.id_text(node));
  if (strangers.empty()) return;
  warnings.push_back(fmt::format("{}: {} of its ids, such as {}, are not among the points, and are passed over.",
                                 settings.allow, strangers.size(), excerpt(strangers[0])));
}

}  // namespace

FilterStage make_filter(const Settings& settings, const Dataset& points, const Job& job) {
  FilterStage stage;
  Allowed allowed{settings.filter.empty() ? std::vector(points.size(), true)
                                          : passing_filter(settings.filter, points, job)};
  for (NodeId node = 0; node < points.size(); ++node)
    allowed.passes[node] = allowed.passes[node] && !points.is_deleted(node);
  if (!settings.allow.empty()) keep_listed(allowed.passes, settings, points, stage.warnings, job);
  if (settings.selectivity < 1)
    keep_share(allowed.passes, settings.selectivity, settings.selection == Selection::region, points, settings.seed);
  for (NodeId node = 0; node < points.size(); ++node) {
    if (allowed.passes[node]) allowed.nodes.push_back(node);
  }
  Dataset among{.vectors = points.vectors, .metric = points.metric, .deleted = allowed.passes};
  among.deleted.flip();
  stage.exact = std::make_shared<ExactSearch>(std::make_shared<Dataset>(std::move(among)));
  stage.allowed = std::make_shared<Allowed>(std::move(allowed));
  return stage;
}

}  // namespace nearwalk
