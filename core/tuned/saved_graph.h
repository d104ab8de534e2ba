#pragma once

#include "core/graph/graph.h"
#include "core/io/sealed_file.h"

namespace nearwalk {

/// A graph of any kind as a part of a saved index.
void put_graph(const Graph& graph, std::size_t nodes, SealedWriter& writer, const Job& job);

/// Its lowest layer comes back as StoredEdges. `source` names the file in messages.
[[nodiscard]] Graph get_graph(SealedReader& reader, std::size_t nodes, const std::string& source);

}  // namespace nearwalk
