#pragma once

#include <mutex>

#include "core/build/builders.h"

// The graphs that are built by inserting one point after another: HNSW and Vamana.

namespace nearwalk {

enum class InsertionOrder { given, shuffled, clusters };

/// Which points a graph has, and how it came by them.
struct GrowthPlan {
  std::vector<NodeId> order;   ///< Of all that are not deleted to begin with.
  std::size_t inserted = 0;    ///< The first so many of them; at least 1.
  bool watches_next = false;   ///< The one after them is inserted too, into a copy, and that is written down.
  bool watches_first = false;  ///< The first is, which meets no graph.
  std::vector<bool> removed;   ///< By node, or empty: taken out after the insertions.
  bool repairs = false;        ///< Those that had an edge to one search for new ones.

  /// By node; empty if the graph has every one of the points.
  [[nodiscard]] std::vector<bool> absent(std::size_t nodes) const;
};

/// All of the points in an order. Vamana begins with the one nearest the mean, which is its entry.
[[nodiscard]] GrowthPlan growth_plan(const Dataset& points, InsertionOrder order, bool centre_first, std::int64_t seed,
                                     const Job& job);

/// Removes a share of the inserted points, at random, but never all. A greater share removes the same ones and more.
void remove_share(GrowthPlan& plan, double share, std::size_t nodes, std::int64_t seed);

/// All that one insertion did.
struct Insertion {
  struct Judgement {
    Neighbour candidate;
    std::optional<NodeId> covered_by;  ///< The kept neighbour for whose sake it was dropped.
  };
  struct Reverse {
    NodeId from = 0;
    bool kept = true;
    std::vector<NodeId> displaced;
  };
  struct Layer {
    int layer = 0;
    std::vector<Judgement> judgements;  ///< Nearest first, until the list was full.
    std::vector<NodeId> kept;
    std::vector<Reverse> reverses;
  };

  NodeId node = 0;
  std::size_t position = 0;  ///< How many came before it.
  std::optional<NodeId> next;
  int level = 0;
  std::size_t degree = 0;  ///< The most edges that it may choose in a layer.
  double alpha = 0;
  Trace trace;                ///< Its searches, from the top layer down; without steps for the first point.
  std::vector<Layer> layers;  ///< Likewise.
};

class LayeredLists;

/// The lists after some insertions, from which a later build of the same graph goes on. Threads may share it.
struct GrowthMemory {
  std::mutex mutex;
  std::shared_ptr<const LayeredLists> lists;
  std::size_t inserted = 0;
};

/// HNSW, or with an alpha Vamana. It takes one thread, since on more the graph would depend on their timing.
[[nodiscard]] Graph grown_graph(const Dataset& points, const BuildOptions& options, const GrowthPlan& plan,
                                GrowthMemory* memory, const Job& job);

}  // namespace nearwalk
