#include "core/engine/source.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "core/engine/stages.h"
#include "core/io/attribute_file.h"
#include "core/io/disk_cache.h"
#include "core/io/labels.h"
#include "core/io/text/lines.h"
#include "core/io/vector_file.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

void take_warnings(VectorFile& file, std::vector<std::string>& warnings) {
  warnings.insert(warnings.end(), file.warnings.begin(), file.warnings.end());
  file.warnings.clear();
}

Metric metric_of_source(const Settings& settings, const VectorFile& file) {
  if (const auto asked = metric_asked_for(settings)) return *asked;
  if (const auto named = metric_named(file.distance)) return *named;
  if (file.distance.empty()) return Metric::l2;
  throw InputError(
      "{}: it was made for the distance {}, which Nearwalk does not have. --metric l2, angular or ip "
      "searches it all the same.",
      settings.data, excerpt(file.distance));
}

/// Scales rows to length 1, and leaves out those that have no direction.
void normalise_rows(Dataset& data, std::vector<std::string>& warnings, const Job& job) {
  std::vector<double> factors(data.size());
  std::vector<NodeId> kept;
  std::optional<NodeId> first_zero;
  for (NodeId node = 0; node < data.size(); ++node) {
    if (node % 4096 == 0) job.progress("Normalising", node, data.size());
    double square = 0;
    for (const double value : data.vectors.peek(node)) square += value * value;
    if (square == 0) {
      first_zero = first_zero.value_or(node);
      continue;
    }
    factors[node] = 1 / std::sqrt(square);
    if (!data.lengths.empty()) data.lengths[node] = std::sqrt(square);
    kept.push_back(node);
  }
  data.vectors = data.vectors.scaled(std::move(factors));
  if (!first_zero) return;
  if (kept.empty())
    throw InputError("{}: every vector is zero, and has no direction for the angular metric.", data.name);
  const std::size_t zeros = data.size() - kept.size();
  warnings.push_back(
      fmt::format("{}: left out {} zero vector{} (the first is row {}), having no direction for the "
                  "angular metric; the others keep their ids.",
                  data.name, zeros, zeros == 1 ? "" : "s", data.id(*first_zero)));
  data = data.select(kept);
}

void warn_of_underflow(const Dataset& data, std::vector<std::string>& warnings) {
  float largest = 0;
  for (NodeId node = 0; node < data.size(); ++node) {
    for (const float value : data.vectors.peek(node)) largest = std::max(largest, std::abs(value));
    if (largest > 1e-18F) return;
  }
  if (largest == 0) return;
  warnings.push_back(
      fmt::format("{}: every number is below 1e-18, so squared distances round to zero. Scale the "
                  "vectors up, or check --format.",
                  data.name));
}

/// The file's rows with their labels, as the metric needs them.
Dataset ready_to_search(VectorFile& file, const std::string& labels, Metric metric, const Settings& settings,
                        std::vector<std::string>& warnings, const Job& job) {
  take_warnings(file, warnings);
  if (!labels.empty()) {
    ByteInput input = ByteInput::open(labels, job);
    attach_labels(file, read_labels(input, {file.rows, file.limited, file.data.name}, settings.encoding, warnings));
  }
  Dataset data = std::move(file.data);
  const std::vector<NodeId> rows(data.ids.begin(), data.ids.end());
  data.attributes = rows.empty() ? file.attributes : file.attributes.select(rows);
  data.metric = metric;
  if (metric == Metric::angular) normalise_rows(data, warnings, job);
  warn_of_underflow(data, warnings);
  if (metric == Metric::angular || data.vectors.layout().type.bytes > sizeof(float))
    data.vectors = data.vectors.quick_to_read();
  return data;
}

Dataset as_queries(VectorFile& file, const Dataset& points, const Settings& settings,
                   std::vector<std::string>& warnings, const Job& job) {
  if (file.dim != points.dim()) {
    throw InputError("{}: its queries have dimension {}, but the points{}{} have dimension {}.", file.data.name,
                     file.dim, points.name.empty() ? "" : " of ", points.name, points.dim());
  }
  if (points.metric == Metric::angular) file.data.lengths.resize(file.data.size());
  Dataset queries = ready_to_search(file, settings.query_labels, points.metric, settings, warnings, job);
  if (!queries.image) queries.image = points.image;
  require_memory(4.0 * static_cast<double>(queries.size() * queries.dim()), queries.name + ": its queries");
  std::exchange(queries.vectors, queries.vectors.floats()).require_intact();
  return queries;
}

std::vector<std::string> coordinate_names(const VectorFile& file) {
  std::vector<std::string> names;
  if (!file.columns || !file.columns->header) return names;
  for (const std::size_t column : file.columns->coordinates) names.push_back(file.columns->names[column]);
  return names;
}

/// Where two tables have the same named columns in different orders, puts the queries' in the order of the points'.
void match_column_order(VectorFile& queries, const Settings& settings, const Job& job) {
  const std::vector<std::string> names = coordinate_names(queries);
  std::error_code ignored;
  if (names.size() < 2 || !std::filesystem::is_regular_file(settings.data, ignored) ||
      !looks_like_text(ByteInput::open(settings.data).peek(4096))) {
    return;
  }
  ReadOptions options = read_options(settings, FileRole::points);
  if (!options.skip_bad_rows) options.limit = 1;
  const std::vector<std::string> wanted = coordinate_names(read_vector_file(settings.data, options, job));
  std::map<std::string_view, std::size_t> place;
  for (std::size_t i = 0; i < names.size(); ++i) place[names[i]] = i;
  if (wanted == names || place.size() != names.size() || !std::ranges::is_permutation(wanted, names)) return;
  Matrix ordered(queries.data.size(), wanted.size());
  for (std::size_t row = 0; row < ordered.size(); ++row) {
    for (std::size_t i = 0; i < wanted.size(); ++i) ordered[row][i] = queries.data.vectors.peek(row)[place[wanted[i]]];
  }
  queries.data.vectors = std::move(ordered);
  queries.warnings.push_back(
      fmt::format("{}: its columns were put in the order of the points', by name.", queries.data.name));
}

/// Libraries pad with -1 where they found too few neighbours.
std::vector<std::vector<std::int64_t>> rows_of_ids(const VectorFile& file) {
  std::vector<std::vector<std::int64_t>> truth(file.rows);
  for (std::size_t row = 0; row < file.rows; ++row) {
    const auto ids = std::span(file.integers).subspan(row * file.dim, file.dim);
    truth[row].assign(ids.begin(), ids.end());
    while (!truth[row].empty() && truth[row].back() == -1) truth[row].pop_back();
  }
  return truth;
}

/// Why the neighbours that a file lists are not those of this search, if they are not.
std::optional<std::string> fault_of_own_truth(const VectorFile& file, const Dataset& points, const Dataset& queries) {
  if (file.limited) return "--limit leaves out rows that they may name";
  if (points.size() != file.rows || queries.size() != file.queries->rows) return "rows were left out";
  if (!file.distance.empty() && metric_named(file.distance) != points.metric) {
    return fmt::format("they were found under the distance {}", excerpt(file.distance));
  }
  if (file.truth->rows != queries.size()) return "there is not one row of them for each query";
  return std::nullopt;
}

}  // namespace

Source read_source(const Settings& settings, const Job& job, bool hold_out) {
  const ReadOptions options = read_options(settings, FileRole::points);
  VectorFile file = read_through_cache(disk_cache_of(settings).get(), settings.data, options, job);
  Source source;
  if (!settings.attributes.empty()) {
    const LabelledRows rows{file.rows, file.limited, file.data.name};
    const Attributes table = read_attributes(settings.attributes, rows, settings.encoding, source.warnings, job);
    for (const Attribute& column : table.columns()) file.attributes.add(column);
  }
  Dataset points =
      ready_to_search(file, settings.labels, metric_of_source(settings, file), settings, source.warnings, job);
  if (file.queries) {
    source.own_queries = std::make_shared<Dataset>(as_queries(*file.queries, points, settings, source.warnings, job));
  } else if (options.with_test_set && hold_out) {
    source.own_queries = std::make_shared<Dataset>(hold_out_queries(points, settings, source.warnings));
  }
  if (file.queries && file.truth && settings.truth.empty()) {
    if (const auto fault = fault_of_own_truth(file, points, *source.own_queries)) {
      source.warnings.push_back(
          fmt::format("{}: its own true neighbours are not used, because {}. Exact search finds "
                      "them instead.",
                      points.name, *fault));
    } else {
      source.own_truth = rows_of_ids(*file.truth);
    }
  }
  source.mapped = source.points = std::make_shared<Dataset>(std::move(points));
  return source;
}

Dataset read_queries(const Settings& settings, const Dataset& points, std::vector<std::string>& warnings,
                     const Job& job) {
  VectorFile file = read_through_cache(disk_cache_of(settings).get(), settings.queries,
                                       read_options(settings, FileRole::queries), job);
  match_column_order(file, settings, job);
  return as_queries(file, points, settings, warnings, job);
}

std::vector<std::vector<std::int64_t>> read_truth(const Settings& settings, const Job& job) {
  return rows_of_ids(read_vector_file(settings.truth, read_options(settings, FileRole::truth), job));
}

}  // namespace nearwalk
