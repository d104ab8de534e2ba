#include "core/index/chroma_tables.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <unordered_map>

#include "core/io/attribute_collector.h"
#include "core/io/byte_input.h"
#include "core/io/tree/json_parser.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

using Cells = SqliteFile::Cells;

/// Old releases store a position in the log as bytes, the highest first.
std::int64_t log_position(const Value& cell) {
  std::uint64_t position = 0;
  for (const char byte : cell.text()) position = position << 8 | static_cast<std::uint8_t>(byte);
  return cell.integer().value_or(static_cast<std::int64_t>(position));
}

void take_parameter(std::string_view name, const Value& value, ChromaCollection& collection) {
  if (name == "space" && value.is(Value::Kind::text)) collection.space = value.text();
  const auto number = static_cast<std::size_t>(std::clamp<std::int64_t>(value.integer().value_or(0), 0, 100'000));
  if (number == 0) return;
  if (name == "M" || name == "max_neighbors") collection.m = number;
  if (name == "construction_ef" || name == "ef_construction") collection.ef_construction = number;
  if (name == "search_ef" || name == "ef_search") collection.ef_search = number;
}

/// As much of a document as a label can show, on one line.
std::string label_of_document(std::string_view document) {
  constexpr std::size_t longest = 200;
  std::size_t length = std::min(document.size(), longest);
  while (length < document.size() && length > 0 && (document[length] & 0xc0) == 0x80) --length;
  std::string label(document.substr(0, length));
  std::ranges::replace_if(
      label, [](char letter) { return letter == '\n' || letter == '\r' || letter == '\t'; }, ' ');
  return length < document.size() ? label + "…" : label;
}

}  // namespace

ChromaTables::ChromaTables(const std::string& path, const Job& job) : path_(path), database_(path, job) {
  if (!database_.has_column("migrations", "version")) throw InputError("{}: it has none of Chroma's tables.", path);
  const std::map<std::string, std::int64_t, std::less<>> known{{"sysdb", 10}, {"metadb", 6}, {"embeddings_queue", 2}};
  database_.for_each_row("SELECT dir, max(version) FROM migrations GROUP BY dir", {}, [&](Cells row) {
    const auto latest = known.find(row[0].text());
    if (latest == known.end() || row[1].integer() <= latest->second) return;
    throw InputError("{}: its tables are of version {} of Chroma's {}, and those up to {} (Chroma 1.5) are known.",
                     path, row[1].shown(), latest->first, latest->second);
  });
}

std::vector<ChromaCollection> ChromaTables::collections() const {
  std::vector<ChromaCollection> all;
  database_.for_each_row(
      "SELECT c.id, c.name, v.id, m.id, (SELECT count(*) FROM embeddings WHERE segment_id = m.id) AS size "
      "FROM collections c JOIN segments v ON v.collection = c.id AND v.scope = 'VECTOR' "
      "JOIN segments m ON m.collection = c.id AND m.scope = 'METADATA' ORDER BY size DESC, c.name",
      {}, [&](Cells row) {
        all.push_back({row[0].shown(), valid_utf8(row[1].text()), row[2].shown(), row[3].shown(),
                       static_cast<std::size_t>(row[4].integer().value_or(0))});
      });
  for (ChromaCollection& collection : all) read_configuration(collection);
  return all;
}

/// Releases have kept it in three places. A later one overrides an earlier.
void ChromaTables::read_configuration(ChromaCollection& collection) const {
  database_.for_each_row(
      "SELECT substr(key, 6), coalesce(str_value, int_value) FROM segment_metadata WHERE segment_id = ? AND key LIKE "
      "'hnsw:%'",
      {collection.graph_folder}, [&](Cells row) { take_parameter(row[0].text(), row[1], collection); });
  for (const std::string column : {"config_json_str", "schema_str"}) {
    if (!database_.has_column("collections", column)) continue;
    database_.for_each_row("SELECT " + column + " FROM collections WHERE id = ?", {collection.id}, [&](Cells row) {
      if (row[0].text().empty()) return;
      ByteInput json(fmt::format("{}, the {} of {}", path_, column, excerpt(collection.name)),
                     memory_stream(std::string(row[0].text())));
      ValueStore store(json.name());
      const Value root = JsonRecords(json, store).next().value_or(Value());
      const Value index = root.find("keys").find("#embedding").find("float_list").find("vector_index").find("config");
      for (const Value& group : {root.find("vector_index").find("hnsw"), index, index.find("hnsw")}) {
        for (const auto& [name, value] : group.entries()) take_parameter(name.text(), value, collection);
      }
    });
  }
}

std::vector<ChromaChange> ChromaTables::unflushed(const ChromaCollection& collection, std::int64_t flushed) const {
  database_.for_each_row("SELECT seq_id FROM max_seq_id WHERE segment_id = ?", {collection.graph_folder},
                         [&](Cells row) { flushed = log_position(row[0]); });
  std::vector<ChromaChange> changes;
  database_.for_each_row(
      "SELECT operation, id, vector, encoding, seq_id FROM embeddings_queue WHERE seq_id > CAST(? AS INTEGER) AND "
      "substr(topic, -36) = ? ORDER BY seq_id",
      {std::to_string(flushed), collection.id}, [&](Cells row) {
        const std::string_view bytes = row[2].text();
        const std::int64_t kind = row[0].integer().value_or(-1);
        if (kind < 0 || kind > 3 || bytes.size() % 4 != 0 || (!bytes.empty() && row[3].text() != "FLOAT32")) {
          throw InputError("{}, embeddings_queue, seq_id {}: this is no known operation on a FLOAT32 vector.", path_,
                           row[4].shown());
        }
        ChromaChange& change = changes.emplace_back(ChromaChange{
            static_cast<ChromaChange::Kind>(kind), valid_utf8(row[1].shown()), std::vector<float>(bytes.size() / 4)});
        if (!bytes.empty()) std::memcpy(change.vector.data(), bytes.data(), bytes.size());
      });
  return changes;
}

void ChromaTables::describe(const ChromaCollection& collection, Dataset& points,
                            std::vector<std::string>& warnings) const {
  AttributeCollector columns(path_);
  std::map<std::string, std::size_t, std::less<>> places;
  std::unordered_map<std::string, std::uint32_t> row_of;
  const bool has_booleans = database_.has_column("embedding_metadata", "bool_value");
  const std::size_t document = columns.add_column("document");
  database_.for_each_row(
      fmt::format(
          "SELECT e.embedding_id, m.key, coalesce(m.string_value, m.int_value, m.float_value{}) "
          "FROM embeddings e JOIN embedding_metadata m ON m.id = e.id WHERE e.segment_id = ? ORDER BY e.embedding_id",
          has_booleans ? ", CASE m.bool_value WHEN 1 THEN 'true' WHEN 0 THEN 'false' END" : ""),
      {collection.rows_segment}, [&](Cells row) {
        const std::uint32_t at = row_of.emplace(valid_utf8(row[0].shown()), row_of.size()).first->second;
        if (row[1].text() == "chroma:document") return columns.set(document, at, row[2]);
        auto place = places.find(row[1].text());
        if (place == places.end()) place = places.emplace(row[1].text(), columns.add_column(row[1].text())).first;
        columns.set(place->second, at, row[2]);
      });
  std::vector<std::uint32_t> rows(points.size(), Attributes::no_row);
  for (NodeId node = 0; node < points.size(); ++node) {
    if (const auto found = row_of.find(points.text_ids[node]); found != row_of.end()) rows[node] = found->second;
  }
  points.attributes = columns.finish(row_of.size(), warnings).select(rows);
  const Attribute* documents = points.attributes.find("document");
  for (NodeId node = 0; documents != nullptr && node < points.size(); ++node)
    points.labels.push_back(label_of_document(documents->shown(node)));
}

}  // namespace nearwalk
