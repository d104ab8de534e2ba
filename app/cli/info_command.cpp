#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/engine/options.h"
#include "core/index/index_file.h"
#include "core/io/attribute_file.h"
#include "core/io/file_kind.h"
#include "core/io/labels.h"
#include "core/io/vector_file.h"
#include "core/measure/evaluation.h"

namespace nearwalk {
namespace {

using InfoJson = nlohmann::ordered_json;

/// Columns as --columns takes them: "2-4,7".
std::string column_ranges(const std::vector<std::size_t>& columns) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < columns.size(); first = ++last) {
    while (last + 1 < columns.size() && columns[last + 1] == columns[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ",", columns[first] + 1);
    if (last > first) text += fmt::format("-{}", columns[last] + 1);
  }
  return text;
}

InfoJson describe_columns(const ColumnUse& use) {
  std::vector<bool> used(use.count);
  for (const std::size_t column : use.coordinates) used[column] = true;
  if (use.label) used[*use.label] = true;
  std::vector<std::size_t> ignored;
  for (std::size_t column = 0; column < use.count; ++column) {
    if (!used[column]) ignored.push_back(column);
  }
  InfoJson json = {{"coordinates", column_ranges(use.coordinates)},
                   {"label", use.label ? InfoJson(*use.label + 1) : InfoJson()},
                   {"ignored", column_ranges(ignored)},
                   {"header", use.header}};
  if (use.header) json["names"] = use.names;
  return json;
}

InfoJson describe_attribute(const Attribute& column) {
  std::size_t nulls = 0;
  for (std::size_t row = 0; row < column.size(); ++row) nulls += column.is_null(row) ? 1 : 0;
  return {{"name", column.name()}, {"type", column.is_numeric() ? "number" : "text"}, {"nulls", nulls}};
}

InfoJson describe_vectors(const VectorFile& file) {
  const Dataset& data = file.data;
  InfoJson json = {{"n", data.size()}, {"dim", data.dim()}, {"format", file.format}};
  if (file.shards > 0) json["shards"] = file.shards;
  if (!file.field.empty()) json["field"] = file.field;
  if (file.columns) json["columns"] = describe_columns(*file.columns);
  for (const Attribute& column : file.attributes.columns()) json["attributes"].push_back(describe_attribute(column));
  if (!file.distance.empty()) json["distance"] = file.distance;
  if (file.queries) json["queries"] = file.queries->data.size();
  if (file.truth) json["neighbours"] = file.truth->dim;
  if (file.rows > data.size()) json["skipped"] = file.rows - data.size();
  if (const auto& image = data.image) {
    json["image"] = {{"width", image->width}, {"height", image->height}, {"channels", image->channels}};
  }
  for (NodeId node = 0; node < std::min<std::size_t>(data.size(), 3); ++node) {
    if (!data.labels.empty()) json["labels"].push_back(data.labels[node]);
    InfoJson row = InfoJson::array();
    // By way of its shortest digits, so that the float nearest to 0.1 shows as 0.1.
    for (const float value : data[node]) {
      const bool whole = std::abs(value) < 0x1p53F && value == std::floor(value);
      row.push_back(whole ? InfoJson(static_cast<double>(value)) : InfoJson::parse(fmt::format("{}", value)));
    }
    json["head"].push_back(std::move(row));
  }
  return json;
}

InfoJson describe_index(const std::string& path, const Invocation& invocation) {
  const IndexFile index = read_index_file(path, index_options(invocation.settings), invocation.job);
  print_warnings(index.warnings);
  const IndexFacts& facts = index.facts;
  InfoJson about = {{"metric", metric_flag(facts.original_metric.value_or(index.points->metric))},
                    {"graph", index.graph->name},
                    {"degree", mean_degree_of(index, invocation.job)},
                    {"layers", InfoJson::array({index.points->size()})},
                    {"deleted", std::ranges::count(index.points->deleted, true)},
                    {"repeated_ids", index.points->repeated_ids().size()}};
  for (const UpperLayer& layer : index.graph->upper) about["layers"].push_back(layer.members.size());
  if (index.graph->entry) about["entry"] = id_json(*index.points, *index.graph->entry);
  if (facts.m > 0) about["hnsw_m"] = facts.m;
  if (facts.ef_construction > 0) about["ef_construction"] = facts.ef_construction;
  if (facts.ef_search) about["ef_search"] = *facts.ef_search;
  if (index.reranking.of == Reranking::Of::best) about["k_factor"] = index.reranking.factor;
  if (!facts.storage.empty()) about["storage"] = facts.storage;
  if (!facts.collection.empty())
    about.update(
        {{"collection", facts.collection}, {"collections", facts.collections}, {"unflushed", facts.unflushed}});
  VectorFile stored{.format = facts.format, .data = *index.points};
  stored.attributes = index.points->attributes;
  InfoJson json = describe_vectors(stored);
  json.update(about);
  return json;
}

void run_info(const Invocation& invocation) {
  Settings settings = invocation.settings;
  if (!invocation.operands.empty()) settings.data = invocation.operands.front();
  if (settings.data.empty() && !settings.index.empty()) return print_json(describe_index(settings.index, invocation));
  if (settings.data.empty()) throw InputError("Name a file of vectors or an index: nearwalk info FILE.");
  // Looking into a device would use up its first bytes.
  if (std::error_code absent; settings.format.empty() && !std::filesystem::is_other(settings.data, absent) &&
                              kind_of_file(settings.data) == FileKind::index) {
    return print_json(describe_index(settings.data, invocation));
  }
  VectorFile file = read_vector_file(settings.data, read_options(settings, FileRole::points), invocation.job);
  if (!settings.labels.empty()) {
    ByteInput input = ByteInput::open(settings.labels, invocation.job);
    attach_labels(file,
                  read_labels(input, {file.rows, file.limited, file.data.name}, settings.encoding, file.warnings));
  }
  if (!settings.attributes.empty()) {
    const Attributes table = read_attributes(settings.attributes, {file.rows, file.limited, file.data.name},
                                             settings.encoding, file.warnings, invocation.job);
    for (const Attribute& column : table.columns()) file.attributes.add(column);
  }
  print_warnings(file.warnings);
  print_json(describe_vectors(file));
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "Say what a file of vectors or an index holds, as JSON.",
          .operand = "[FILE]",
          .run = run_info};
}

}  // namespace nearwalk
