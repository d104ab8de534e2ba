#pragma once

#include <span>
#include <vector>

#include "core/engine/engine.h"
#include "core/space/keys.h"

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

  void measure(std::span<const NodeId> nodes, float* keys) const { keys_of(points_, query_, nodes, keys); }

 private:
  const Engine& engine_;
  const Dataset& points_;
  Point query_;
  const Job& job_;
};

}  // namespace nearwalk
