#pragma once

#include <string_view>
#include <vector>

namespace nearwalk {

/// One choice of --graph. core/engine/graph_stage.cpp makes it, in a row at the same position.
struct GraphChoice {
  std::string_view name;
  std::string_view words;               ///< For a window's list.
  std::string_view edges;               ///< For the help of --graph: which local edges a node has.
  std::vector<std::string_view> reads;  ///< The graph settings that shape it; the others are without effect.
};

/// A GraphKind is a position in it.
[[nodiscard]] inline const std::vector<GraphChoice>& graph_choices() {
  static const std::vector<GraphChoice> choices = {
      {"knn", "Nearest neighbours", "to its k nearest", {"k", "approximate"}},
      {"threshold", "All within a distance", "to all within a threshold", {"M", "degree", "regime"}},
      {"pruned", "Pruned, spread out", "a pruned choice", {"k", "refine"}},
      {"hnsw", "Layers (HNSW)", "HNSW", {"hnsw-m", "ef-construction", "inserted", "insert", "order", "deleted"}},
      {"vamana",
       "Vamana (DiskANN)",
       "Vamana",
       {"k", "alpha", "ef-construction", "inserted", "insert", "order", "deleted"}},
  };
  return choices;
}

}  // namespace nearwalk
