#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/measure/evaluation.h"

namespace nearwalk {

/// Many searches with one beam.
struct BeamPoint {
  int beam = 0;
  double recall = 0;
  Interval recall_interval;
  double distances = 0;  ///< A query, those of the upper layers included.
};

using CurveListener = std::function<void(const std::vector<BeamPoint>& so_far)>;

/// Measures an engine at beams that grow from K by about √2 at a time, until nothing is missed or they have passed 512
/// and 4 K.
[[nodiscard]] std::vector<BeamPoint> beam_curve(Engine engine, const Job& job = {}, const CurveListener& so_far = {});

/// The same for plain HNSW search of `hnsw`, which hnsw_graph() made of the engine's points, with its queries and K.
[[nodiscard]] std::vector<BeamPoint> hnsw_baseline(const Engine& engine, std::shared_ptr<const Graph> hnsw,
                                                   const Job& job = {}, const CurveListener& so_far = {});

}  // namespace nearwalk
