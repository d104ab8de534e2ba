#include "core/index/index_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <limits>
#include <numeric>

#include "core/index/index_readers.h"
#include "core/io/attribute_file.h"
#include "core/io/file_kind.h"
#include "core/io/labels.h"
#include "core/io/limits.h"

namespace nearwalk {
namespace {

struct IndexReader {
  IndexKind kind;
  IndexFile (*read)(ByteInput&, const IndexOptions&);
};

/// A new kind of index needs a row here, and its signature in core/io/file_kind.cpp.
constexpr std::array index_readers = {
    IndexReader{IndexKind::hnswlib, read_hnswlib_index},   IndexReader{IndexKind::voyager, read_voyager_index},
    IndexReader{IndexKind::faiss, read_faiss_index},       IndexReader{IndexKind::usearch, read_usearch_index},
    IndexReader{IndexKind::pgvector, read_pgvector_index}, IndexReader{IndexKind::saved, read_saved_index},
};

/// Reads a file that describes the elements, by calling `read`, and gives each element's row in it. Row i is about id
/// i. Where the ids are too scattered for that, the file has a row an element, by ascending id.
std::vector<NodeId> rows_by_id(const Dataset& points, const std::string& path, std::vector<std::string>& warnings,
                               const std::function<void(const LabelledRows&)>& read) {
  std::vector<NodeId> by_id = first_nodes(points.size());
  std::ranges::stable_sort(by_id, {}, [&](NodeId node) { return points.id(node); });
  const std::int64_t highest = points.id(by_id.back());
  std::vector<NodeId> rows(points.size());
  if (points.id(by_id.front()) >= 0 && highest < static_cast<std::int64_t>(max_file_rows)) {
    try {
      read({static_cast<std::size_t>(highest) + 1, true, points.name});
      for (NodeId node = 0; node < points.size(); ++node) rows[node] = static_cast<NodeId>(points.id(node));
      return rows;
    } catch (const InputError&) {
      if (static_cast<std::size_t>(highest) < points.size()) throw;
    }
  }
  read({points.size(), false, points.name});
  for (NodeId row = 0; row < rows.size(); ++row) rows[by_id[row]] = row;
  warnings.push_back(
      fmt::format("{} has no row for the id {}, so its rows are taken in ascending order of id.", path, highest));
  return rows;
}

void describe_elements(Dataset& points, const IndexOptions& options, std::vector<std::string>& warnings,
                       const Job& job) {
  if (!options.labels.empty()) {
    std::vector<std::string> labels;
    const auto read = [&](const LabelledRows& rows) {
      ByteInput input = ByteInput::open(options.labels, job);
      labels = read_labels(input, rows, options.encoding, warnings);
    };
    points.labels.clear();
    for (const NodeId row : rows_by_id(points, options.labels, warnings, read)) points.labels.push_back(labels[row]);
  }
  if (options.attributes.empty()) return;
  Attributes table;
  const std::vector<NodeId> order = rows_by_id(points, options.attributes, warnings, [&](const LabelledRows& rows) {
    table = read_attributes(options.attributes, rows, options.encoding, warnings, job);
  });
  table = table.select(order);
  for (const Attribute& column : table.columns()) points.attributes.add(column);
}

}  // namespace

IndexFile read_index_file(ByteInput& input, const IndexOptions& options) {
  if (input.at_end()) input.fail("the file is empty.");
  const IndexKind kind = kind_of_index(input);
  for (const IndexReader& reader : index_readers) {
    if (reader.kind == kind) return reader.read(input, options);
  }
  if (const auto advice = foreign_file_advice(input.peek(64))) input.fail("{}", *advice);
  input.fail(
      "this is no index of hnswlib, faiss, USearch, Voyager, Chroma, pgvector or nearwalk build. A file of vectors "
      "is opened with --data.");
}

IndexFile read_index_file(const std::string& path, const IndexOptions& options, const Job& job) {
  if (chroma_folder_of(path)) return read_chroma_store(path, options, job);
  if (std::error_code absent; std::filesystem::is_directory(path, absent))
    throw InputError(
        "{}: this folder has no chroma.sqlite3, so it is no index. A folder of vectors is opened with --data.", path);
  ByteInput input = ByteInput::open(path, job);
  return read_index_file(input, options);
}

void require_index_shape(const ByteInput& input, double count, double dim) {
  if (count == 0) input.fail("the index is empty. Was it saved before its vectors were added?");
  if (count < 0 || count > max_file_rows) {
    input.fail("its header claims {:.0f} elements, where 1 to {} are possible.", count, max_file_rows);
  }
  if (dim < 1 || dim > max_file_dim) {
    input.fail("its header claims {:.0f} dimensions, where 1 to {} are possible.", dim, max_file_dim);
  }
}

void require_sound_vectors(const Dataset& stored, const Job& job) {
  const std::vector<float> origin(stored.dim());
  for (NodeId node = 0; node < stored.size(); ++node) {
    if (node % 16384 == 0) job.check();
    if (key_between(Metric::l2, origin, stored.vectors.peek(node)) < std::numeric_limits<float>::max() / 4) continue;
    throw InputError(
        "{}: the vector with id {} holds nan, inf or a number too large to square, so it has no distances.",
        stored.name, stored.id_text(node));
  }
  if (static_cast<std::size_t>(std::ranges::count(stored.deleted, true)) == stored.size())
    throw InputError("{}: every element is marked as deleted, so there is nothing to find.", stored.name);
}

void require_sound_index(ByteInput& input, const Dataset& stored) {
  if (!input.at_end()) input.fail("the index ends at byte {}, but the file goes on. It is damaged.", input.position());
  require_sound_vectors(stored, input.job());
}

Vectors unit_rows(const Vectors& rows) {
  std::vector<double> factors(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    double square = 0;
    for (const double value : rows.peek(row)) square += value * value;
    factors[row] = square > 0 ? 1 / std::sqrt(square) : 0;
  }
  return rows.scaled(std::move(factors));
}

void fill_coded_index(IndexFile& index, Dataset codes, Metric metric, Graph graph, const IndexOptions& options,
                      const Job& job) {
  Dataset points = codes;
  points.metric = metric;
  if (metric == Metric::angular) points.vectors = unit_rows(points.vectors);
  points.vectors = points.vectors.quick_to_read();
  fill_index(index, std::move(points), std::move(graph), options, job);
  index.codes = std::make_shared<Dataset>(std::move(codes));
  index.reranking.of = Reranking::Of::nothing;
  index.facts.points_decoded = true;
}

void fill_index(IndexFile& index, Dataset points, Graph graph, const IndexOptions& options, const Job& job) {
  if (!options.ids.empty()) rename_elements(points, options, job);
  if (const std::vector<NodeId> repeats = points.repeated_ids(); !repeats.empty()) {
    index.warnings.push_back(fmt::format(
        "{}: several vectors share an id, such as {}; where an id is asked for, it means the first of them.",
        points.name, points.id_text(repeats.front())));
  }
  describe_elements(points, options, index.warnings, job);
  points.vectors.require_intact();
  index.mapped = index.points = std::make_shared<Dataset>(std::move(points));
  index.graph = std::make_shared<Graph>(std::move(graph));
}

}  // namespace nearwalk
