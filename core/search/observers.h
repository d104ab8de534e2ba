#pragma once

#include <unordered_map>

#include "core/search/trace.h"

namespace nearwalk {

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

  void expand(NodeId node, int layer) { trace_.steps.push_back({node, layer, trace_.probes.size(), entry_.at(node)}); }

  void probe(Neighbour measured, Via via, bool entered) {
    if (entered) entry_[measured.node] = trace_.probes.size();
    trace_.probes.push_back({measured.node, measured.key, via, entered, step()});
  }

  void evict(NodeId node) { trace_.probes[entry_.at(node)].evicted = step(); }
  void skip_local_edges() { trace_.steps.back().skipped_local = true; }

 private:
  [[nodiscard]] std::uint32_t step() const { return static_cast<std::uint32_t>(trace_.steps.size()); }

  Trace& trace_;
  std::unordered_map<NodeId, std::size_t> entry_;  ///< The probe by which each node entered the beam.
};

}  // namespace nearwalk
