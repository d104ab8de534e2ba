#pragma once

#include <optional>
#include <queue>
#include <vector>

#include "core/diagnose/explanation.h"
#include "core/runtime/once.h"

// What a search could have reached, and with how wide a beam.

namespace nearwalk {

/// The beam is a sorted array, which grows slow beyond this.
inline constexpr std::size_t widest_trial = 16384;
/// An unbounded walk that has not arrived after so many steps may be about to cover the whole graph in vain.
inline constexpr std::size_t steps_before_doubt = 2000;
/// How many nodes' incoming edges are worth looking for, at a pass over the points each, to spare it that.
inline constexpr std::size_t most_backward_steps = 12;

/// A search in layer 0 continued with a beam of no limit: always expand the nearest node seen.
///
/// A walk with beam B takes the same steps, and stops at the first node that has B nearer ones before it. So one
/// unbounded walk tells how wide a beam must be to get as far. It is also Prim's algorithm with the distance to the
/// query as the weight, so the way by which it first meets a node is a minimax path: no other stays nearer to the
/// query.
class UnboundedWalk {
 public:
  struct Seen {
    Neighbour at;        ///< With its true key.
    std::size_t parent;  ///< Its own position, for a start.
  };

  /// Begins where the search, which must outlive it, began in layer 0.
  /// With `plainly` it follows every edge, also where a filter's rule does not.
  explicit UnboundedWalk(const OneSearch& search, bool plainly = false);

  /// Takes one step; false when all that can be reached has been expanded.
  bool expand(const Job& job);
  /// Goes on until it has met the node, and gives its position in seen(); or until it has taken `most_steps` in all.
  std::optional<std::size_t> walk_to(NodeId node, std::size_t most_steps, const Job& job);
  [[nodiscard]] bool exhausted() const { return frontier_.empty(); }
  [[nodiscard]] const NodeSet& met() const { return visited_; }

  /// In the order of their coming.
  [[nodiscard]] const std::vector<Seen>& seen() const { return seen_; }
  /// The positions in seen() of the nodes that count as true neighbours.
  [[nodiscard]] const std::vector<std::size_t>& goals() const { return goals_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  /// The least beam with which a walk takes all the steps so far.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// From a start to the node at this position of seen().
  [[nodiscard]] std::vector<Neighbour> path_to(std::size_t position) const;

 private:
  /// A key and a position in seen(): the order of the beam, where the earlier of two equals comes first.
  using Place = std::pair<float, std::size_t>;
  using NearestFirst = std::priority_queue<Place, std::vector<Place>, std::greater<>>;

  void meet(NodeId node, std::size_t parent);
  void widen_for(Place next);
  void prepare_ahead(const Job& job);
  [[nodiscard]] bool may_use_links(NodeId node) const;

  const OneSearch& search_;
  const Engine& engine_;
  Filtering rule_;
  bool lazy_;
  std::size_t steps_above_ = 0;
  std::size_t steps_ = 0;
  std::size_t width_ = 1;
  NodeSet visited_;
  std::vector<Seen> seen_;
  std::vector<std::size_t> goals_;
  std::vector<NodeId> linked_;  ///< The nodes whose long links the search itself used, in ascending order.
  NearestFirst frontier_;
  std::priority_queue<Place> kept_;  ///< The width() nearest expanded nodes.
  NearestFirst spilt_;               ///< The other expanded nodes.
  NearestFirst unprepared_;
  std::size_t prepared_at_ = 0;  ///< The step at which lists were last asked for.
};

/// Whether any way leads from where a search began in layer 0 to a node. Threads may share it.
class Reachability {
 public:
  explicit Reachability(const Engine& engine) : engine_(engine) {}
  [[nodiscard]] bool leads_to(const OneSearch& search, NodeId node, const Job& job) const;

 private:
  [[nodiscard]] bool is_cut_off(const UnboundedWalk& begun, NodeId node, const Job& job) const;

  const Engine& engine_;
  /// In a stored graph, all that some node reaches. No edge leaves it, so that no search need walk through it.
  Once<std::vector<bool>> closed_;
};

/// Whether following edges backwards from `node` ends, within the `passes` left, without touching any that was met.
[[nodiscard]] bool is_walled_off(const Engine& engine, NodeId node, const NodeSet& met, std::size_t& passes,
                                 const Job& job);

/// The first true neighbour beyond the last of K answers. Only a truth that leaves out nearer points can have one.
[[nodiscard]] std::optional<Neighbour> displaced_by_unlisted(const OneSearch& search);

/// Whether a wider beam takes the same steps as a narrower one and then more, so that it can only do better.
[[nodiscard]] bool wider_is_never_worse(const OneSearch& search);

/// For such a search: read off an unbounded walk that has just met the last of the true neighbours.
[[nodiscard]] NeededBeam beam_from_unbounded(const OneSearch& search, const UnboundedWalk& unbounded, const Job& job);

/// For any search: tries each beam in turn while that is cheap, then doubles and bisects.
[[nodiscard]] NeededBeam beam_by_trial(const OneSearch& search, const Job& job);

/// The nodes with a local edge or a long link to `node`, in ascending order, found without building a lazy graph.
/// Nothing for the kinds of lazy edges where that cannot be done.
[[nodiscard]] std::optional<std::vector<NodeId>> nodes_pointing_to(const Index& index, NodeId node, const Job& job);

}  // namespace nearwalk
