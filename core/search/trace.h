#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "core/graph/node_map.h"
#include "core/space/metric.h"

namespace nearwalk {

/// How the walk came to measure a node.
enum class Via : std::uint8_t { start, local_edge, long_link, two_hops };

/// One distance computation, and what became of the node.
struct Probe {
  static constexpr std::uint32_t never = std::numeric_limits<std::uint32_t>::max();

  NodeId node = 0;
  float key = 0;  ///< As the walk saw it: in the reduced space, or from codes, if it used them.
  Via via = Via::start;
  bool entered = false;           ///< Into the beam; else it was rejected.
  std::uint32_t step = 0;         ///< In which it was measured; 0 for a start.
  std::uint32_t evicted = never;  ///< The step in which it was pushed out of the beam.

  [[nodiscard]] bool in_beam_after(std::size_t at) const { return entered && step <= at && at < evicted; }
};

/// One expansion.
struct Step {
  NodeId node = 0;
  int layer = 0;                ///< Above 0 only on HNSW's way down.
  std::size_t first_probe = 0;  ///< Its probes run from here to the next step's first.
  std::size_t found_by = 0;     ///< The probe that brought this node into the beam.
  bool skipped_local = false;   ///< A long link entered the beam, so LLF left the local edges alone.
};

/// All that one search did. Steps are numbered from 1; step 0 is the start.
struct Trace {
  std::vector<float> query;
  std::vector<Probe> probes;
  std::vector<Step> steps;          ///< Step s is steps[s − 1].
  std::vector<Neighbour> reranked;  ///< Those of the last beam that were measured again, in their new order.
  std::vector<Neighbour> answers;   ///< The best K, with true keys.

  /// The number of distances computed by the end of a step.
  [[nodiscard]] std::size_t probes_after(std::size_t step) const {
    return step < steps.size() ? steps[step].first_probe : probes.size();
  }
  [[nodiscard]] std::span<const Probe> probes_of(std::size_t step) const {
    const std::size_t first = step == 0 ? 0 : probes_after(step - 1);
    return std::span(probes).subspan(first, probes_after(step) - first);
  }
  /// Nearest first.
  [[nodiscard]] std::vector<Neighbour> beam_after(std::size_t step) const;
  /// An InputError unless there is memory to list the beam after every step, at so many bytes a node.
  void require_room_for_beams(double bytes_a_node) const;
  /// The node at which the walk began: the nearest of its starts.
  [[nodiscard]] NodeId start() const { return steps.front().node; }
};

/// Sees nothing, and compiles to nothing.
struct NoObserver {
  void expand(NodeId /*node*/, int /*layer*/) {}
  void probe(Neighbour /*measured*/, Via /*via*/, bool /*entered*/) {}
  void evict(NodeId /*node*/) {}
  void skip_local_edges() {}
};

/// Writes down what a walk does.
class Recorder {
 public:
  explicit Recorder(Trace& trace) : trace_(trace) {}

  void expand(NodeId node, int layer) { trace_.steps.push_back({node, layer, trace_.probes.size(), entry_[node]}); }

  void probe(Neighbour measured, Via via, bool entered) {
    if (entered) entry_[measured.node] = trace_.probes.size();
    trace_.probes.push_back({measured.node, measured.key, via, entered, step()});
  }

  void evict(NodeId node) { trace_.probes[entry_[node]].evicted = step(); }
  void skip_local_edges() { trace_.steps.back().skipped_local = true; }

 private:
  [[nodiscard]] std::uint32_t step() const { return static_cast<std::uint32_t>(trace_.steps.size()); }

  Trace& trace_;
  NodeMap<std::size_t> entry_;  ///< The probe by which each node entered the beam.
};

}  // namespace nearwalk
