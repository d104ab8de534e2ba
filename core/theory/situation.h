#pragma once

#include <cstdint>
#include <optional>

#include "core/engine/engine.h"

namespace nearwalk {

/// A search in the paper's terms.
struct Situation {
  PaperParameters given;
  std::int64_t n = 0;
  int d = 0;
  bool uniform = false;           ///< Whether the graph's points are uniform on S^d, as all of the theory assumes.
  Regime regime = Regime::dense;  ///< Of n and d, whichever formula was chosen for M.
  /// Of the threshold graph, or of the one whose expected degree is the kNN graph's k. Other graphs have none.
  std::optional<Threshold> threshold;

  /// The M of that threshold by the formula of `regime`.
  [[nodiscard]] std::optional<double> M() const;
  /// The radius of the cap in which as many points are expected as the beam holds, in units of n^(-1/d).
  [[nodiscard]] double L() const;
  /// The chance that a node at this angle from the query has a nearer neighbour. It needs a threshold.
  [[nodiscard]] double progress_chance(double distance) const;
  /// The distance within which so many of the points are expected.
  [[nodiscard]] double distance_holding(double points) const;
};

/// An M or a degree for which G(M) is undefined is an InputError.
[[nodiscard]] Situation situation_of(const PaperParameters& given);

}  // namespace nearwalk
