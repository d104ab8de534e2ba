#pragma once

#include "core/index/index_file.h"
#include "core/io/sealed_file.h"

namespace nearwalk {

// One reader a library. Each takes the input at its first byte, and all of it.
[[nodiscard]] IndexFile read_hnswlib_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_faiss_index(ByteInput& input, const IndexOptions& options);
[[nodiscard]] IndexFile read_saved_index(ByteInput& input, const IndexOptions& options);

/// Refuses a header's count and dimension if they are nothing, or beyond our limits.
void require_index_shape(const ByteInput& input, double count, double dim);

/// Refuses bytes after the end of the index, and vectors that hold nan or inf or are too long to be squared.
void require_sound_index(ByteInput& input, const Dataset& points);

/// Makes the points, with the labels and attributes that the options name, and the graph those of the index.
void fill_index(IndexFile& index, Dataset points, Graph graph, const IndexOptions& options, const Job& job);

/// hnswlib does not store its metric. This takes the one asked for, or else the one that the graph shows traces of, and
/// adds a warning that says which and why.
[[nodiscard]] Metric metric_of_hnswlib_index(const Dataset& points, const Edges& edges, std::optional<Metric> asked,
                                             std::vector<std::string>& warnings);

/// The stored metric, or the one asked for if that ranks these points alike; any other is an InputError.
[[nodiscard]] Metric metric_of_faiss_index(const Dataset& points, std::optional<Metric> asked);

/// The graph of a saved index, of any kind, and its rules. Its lowest layer comes back as StoredEdges.
void put_graph(const Index& index, SealedWriter& writer, const Job& job);
[[nodiscard]] Graph get_graph(SealedReader& reader, std::size_t nodes, const std::string& source, StopRules& rules,
                              std::size_t least_capacity = 0);

}  // namespace nearwalk
