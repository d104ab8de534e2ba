#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/edges.h"

namespace nearwalk {

/// One of HNSW's sparser layers above the graph proper.
struct UpperLayer {
  std::vector<NodeId> members;         ///< In ascending order.
  std::shared_ptr<const Edges> edges;  ///< A node that is not a member has none.
};

/// When a search of the graph ends. An imported index keeps its library's rule.
enum class StopRule {
  beam,         ///< When all of the beam is expanded, as in the paper and in hnswlib.
  faiss,        ///< As `beam`, but asking for more answers than ef does not widen the search.
  faiss_1_7_3,  ///< As `faiss`, and after max(ef, K) steps at the latest, since it miscounts its candidates.
};

/// The local edges of the points. Long links are a stage of their own.
struct Graph {
  std::shared_ptr<const Edges> local;
  std::vector<UpperLayer> upper;    ///< Layers 1, 2, …; empty but for HNSW.
  std::optional<NodeId> entry;      ///< Where its searches are meant to begin, if it has such a node.
  std::optional<double> threshold;  ///< The distance within which G(M) joins two nodes.
  std::optional<double> accuracy;   ///< For an approximate kNN graph, the measured share of true neighbours.
  std::string name;                 ///< For captions and the status line: "exact kNN graph".
  StopRule stop_rule = StopRule::beam;

  [[nodiscard]] const Edges& layer(int level) const { return level == 0 ? *local : *upper[level - 1].edges; }
};

}  // namespace nearwalk
