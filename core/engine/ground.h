#pragma once

#include <span>
#include <vector>

#include "core/engine/engine.h"

namespace nearwalk {

/// Replaces `walked` with the query as it lies among `engine.mapped`.
void place_query(const Engine& engine, Point query, std::vector<float>& walked);

/// What the plain walk walks on: an engine's edges, and exact keys among its mapped points. See Walk.
class PlainGround {
 public:
  /// The query has been through place_query(). All three must outlive the ground.
  PlainGround(const Engine& engine, Point query, const Job& job)
      : engine_(engine), points_(*engine.mapped), query_(query), job_(job) {}

  [[nodiscard]] NodeList neighbours(NodeId node, int layer) const {
    job_.check();
    return engine_.graph->layer(layer).of(node, job_);
  }
  [[nodiscard]] NodeList long_links(NodeId node) const {
    return engine_.links ? engine_.links->of(node, job_) : NodeList{};
  }
  [[nodiscard]] bool counts(NodeId node) const { return !engine_.points->is_deleted(node); }

  void measure(std::span<const NodeId> nodes, float* keys) const {
    constexpr std::size_t lookahead = 16;
    for (std::size_t i = 0; i < nodes.size() + lookahead; ++i) {
      if (i < nodes.size()) {
        __builtin_prefetch(&points_[nodes[i]].front());
        __builtin_prefetch(&points_[nodes[i]].back());
      }
      if (i >= lookahead) keys[i - lookahead] = points_.key(query_, nodes[i - lookahead]);
    }
  }

 private:
  const Engine& engine_;
  const Dataset& points_;
  Point query_;
  const Job& job_;
};

}  // namespace nearwalk
