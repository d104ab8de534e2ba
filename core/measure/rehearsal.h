#pragma once

#include <cstddef>

#include "core/engine/engine.h"

namespace nearwalk {

struct Rehearsal {
  Engine engine;          ///< The same engine, holding ready every list that the rehearsed searches need.
  std::size_t bytes = 0;  ///< Of those lists.
};

/// Walks for the queries `first` … `last − 1` in lockstep, so that the lists which lazy edges must compute for a step
/// of all of them are computed in one pass.
[[nodiscard]] Rehearsal rehearse(const Engine& engine, std::size_t first, std::size_t last, const Job& job);

}  // namespace nearwalk
