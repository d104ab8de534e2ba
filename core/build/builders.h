#pragma once

#include "core/graph/lazy_edges.h"
#include "core/reduce/reduction.h"
#include "core/search/trace.h"
#include "core/space/exact_search.h"

namespace nearwalk {

// The lazy graphs. They have no building to watch: a node's list is computed when a walk first asks for it.

/// Each node points to its k nearest others, nearest first, or to all if there are fewer. Graphs on the same points may
/// share a cache whatever their k, since a longer list begins with a shorter one.
[[nodiscard]] Graph knn_graph(std::shared_ptr<const ExactSearch> exact, std::size_t k,
                              std::shared_ptr<ListCache> cache);

/// G(M): each node is joined to all others within the distance `threshold`, nearest first.
[[nodiscard]] Graph threshold_graph(std::shared_ptr<const ExactSearch> exact, double threshold,
                                    std::size_t cache_bytes);

/// The threshold at which a sample of the nodes has this mean degree, for points whose law is not known.
[[nodiscard]] double measured_threshold(const ExactSearch& exact, double degree, const Job& job);

/// Watches a graph being built, as an observer watches a walk. A watched build runs on one thread, and gives the same
/// graph. Without an observer nothing is recorded.
class BuildObserver {
 public:
  virtual ~BuildObserver() = default;
  /// A node is about to join the layers from `level` down.
  virtual void insert(NodeId /*node*/, int /*level*/) {}
  /// The walk that found the candidates for its edges.
  virtual void search(NodeId /*node*/, const Trace& /*trace*/) {}
  /// A candidate was kept, or else dropped because a kept one covers it.
  virtual void judge(NodeId /*node*/, Neighbour /*candidate*/, std::optional<NodeId> /*covered_by*/) {}
  /// A node's list is now this one.
  virtual void link(NodeId /*node*/, int /*layer*/, std::span<const NodeId> /*ends*/) {}
};

struct BuildOptions {
  std::size_t degree = 10;  ///< k, or HNSW's M.
  std::size_t beam = 200;   ///< HNSW's efConstruction.
  std::int64_t seed = 1;
  double alpha = 0;  ///< Vamana's; 0 for any other graph.
  BuildObserver* observer = nullptr;
};

/// A graph of diversified edges and their reverses, at most `degree` a node, in which every node can be reached from
/// every other. Its edges are StoredEdges, and its entry is the point nearest the mean.
[[nodiscard]] Graph pruned_graph(const Dataset& points, BuildOptions options, const Job& job);

/// The same in two passes: a quick draft, and then every list anew from a search of it with the options' beam. Its
/// searches begin at the nearest of several starts. It cannot be watched.
[[nodiscard]] Graph refined_graph(const Dataset& points, const BuildOptions& options, const Job& job);

/// A kNN graph of all the points at once, each list found by a search of a pruned graph that begins at the node itself.
/// Its accuracy is measured against exact search on random nodes, and stands in its name.
[[nodiscard]] Graph approximate_knn_graph(const ExactSearch& exact, const BuildOptions& options, const Job& job);

/// The graph that hnswlib builds when the points are added in order. Deleted points get no edges. See growth.h.
[[nodiscard]] Graph hnsw_graph(const Dataset& points, const BuildOptions& options, const Job& job);
/// The same, going on from an HNSW graph of the first `count` points.
[[nodiscard]] Graph extended_hnsw_graph(const Graph& begun, std::size_t count, const Dataset& points,
                                        const BuildOptions& options, const Job& job);

/// What --preset fast chooses for some points, beside a pruned graph.
struct FastChoice {
  int k = 0;
  int reduce_dim = 0;  ///< Of PCA; 0 for no reduction.
  int code_bits = 0;   ///< 0 for no codes.
  int refine = 0;      ///< The beam of the second pass; 0 for none.
};

/// Tries PCA to ever more dimensions, then codes, on the true neighbourhoods of a few points, and takes the cheapest
/// that leaves them nearly in order. The degree and the build's beam go by how much of them outlasts pruning. The
/// first edition has k = 31, one pass and no codes of 4 bits.
[[nodiscard]] FastChoice choose_fast(const ExactSearch& exact, std::int64_t seed, Edition edition, const Job& job);

}  // namespace nearwalk
