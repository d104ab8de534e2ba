#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/measure/evaluation.h"

namespace nearwalk {

/// HNSW at one value of ef.
struct BaselinePoint {
  int beam = 0;
  double recall = 0;
  Interval recall_interval;
  double distances = 0;  ///< A query, those of the upper layers included.
};

/// Plain HNSW search of `hnsw`, which build_hnsw() made of the engine's points, for the engine's queries and K. The
/// beam grows from K by about √2 at a time, until nothing is missed or it has passed 512 and 4 K.
[[nodiscard]] std::vector<BaselinePoint> hnsw_baseline(
    const Engine& engine, std::shared_ptr<const Graph> hnsw, const Job& job = {},
    const std::function<void(const std::vector<BaselinePoint>&)>& so_far = {});

}  // namespace nearwalk
