#pragma once

#include <cstddef>

#include "core/engine/engine.h"

namespace nearwalk {

struct Rehearsal {
  Engine engine;          ///< The same engine, holding ready every list that the rehearsed searches need.
  std::size_t bytes = 0;  ///< Of those lists.
};

/// About the least memory that the rehearsal of one query takes: its starts, and the lists of a full beam.
/// If even that does not fit, it is an InputError.
[[nodiscard]] std::size_t least_bytes_to_rehearse(const Engine& engine, const Job& job);

/// Walks for the queries `first` … `last − 1` in lockstep, so that the lists which lazy edges must compute for a step
/// of all of them are computed in one pass. If they outgrow the memory, it is an InputError.
[[nodiscard]] Rehearsal rehearse(const Engine& engine, std::size_t first, std::size_t last, const Job& job);

}  // namespace nearwalk
