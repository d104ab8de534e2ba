#pragma once

#include "core/index/index_file.h"
#include "core/io/sealed_file.h"

namespace nearwalk {

// One reader a library. Each takes the input at its first byte, and all of it.
[[nodiscard]] IndexFile read_hnswlib_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_voyager_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_faiss_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_usearch_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_pgvector_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_saved_index(ByteInput& input, const IndexOptions& options);
/// `path` is the store's folder, its database, or the folder or a file of one collection's graph.
[[nodiscard]] IndexFile read_chroma_store(const std::string& path, const IndexOptions& options, const Job& job);

/// Refuses a header's count and dimension if they are nothing, or beyond our limits.
void require_index_shape(const ByteInput& input, double count, double dim);

/// Refuses vectors that hold nan or inf or are too long to be squared, and an index whose every element is deleted.
void require_sound_vectors(const Dataset& stored, const Job& job);
/// The same, and bytes after the end of the index.
void require_sound_index(ByteInput& input, const Dataset& stored);

/// Makes the points, with the ids, labels and attributes that the options name, and the graph those of the index.
void fill_index(IndexFile& index, Dataset points, Graph graph, const IndexOptions& options, const Job& job);

/// The same for an index that holds `codes` in place of its vectors, and ranks by them. Its points are what the codes
/// stand for, under `metric`.
void fill_coded_index(IndexFile& index, Dataset codes, Metric metric, Graph graph, const IndexOptions& options,
                      const Job& job);

/// The rows at length 1, and zero vectors as they are.
[[nodiscard]] Vectors unit_rows(const Vectors& rows);

/// What a table of --ids says: a line for each element, with the id that it has and the one that it is to have.
struct Renaming {
  std::string old_id;
  std::string new_id;
  std::vector<float> beginning;  ///< A third column may give the first coordinates of its vector.
};
[[nodiscard]] std::vector<Renaming> read_renamings(const IndexOptions& options, const Job& job);
/// Every live element must be in the table. If all the new ids are numbers, they are no longer texts.
void rename_elements(Dataset& points, const IndexOptions& options, const Job& job);

/// For a library that does not store its metric. This takes the one asked for, or else the one that the graph shows
/// traces of, and adds a warning that says which and why. The nodes must be in the order of their insertion.
[[nodiscard]] Metric metric_shown_by_graph(const Dataset& points, const Edges& edges, std::optional<Metric> asked,
                                           IndexFile& index);

/// The metric of `stored`, or the one asked for if that ranks alike; any other is an InputError.
[[nodiscard]] Metric metric_as_stored(const Dataset& stored, std::optional<Metric> asked, const IndexFacts& facts);

/// Under the cosine: `angular`, or the inner product if some of the rows are zero and the others have length 1.
[[nodiscard]] Metric metric_of_cosine(const Dataset& points, std::vector<std::string>& warnings);

/// The graph of a saved index, of any kind, and its rules. Its lowest layer comes back as StoredEdges.
void put_graph(const Index& index, SealedWriter& writer, const Job& job);
[[nodiscard]] Graph get_graph(SealedReader& reader, std::size_t nodes, const std::string& source, SearchRules& rules,
                              std::size_t least_capacity = 0);
/// What follows the graph from version 2 on.
void get_starts(SealedReader& reader, std::size_t nodes, Graph& graph);

}  // namespace nearwalk
