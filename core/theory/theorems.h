#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/theory/situation.h"

namespace nearwalk {

struct Condition {
  std::string text;  ///< What is needed, with the values that are given.
  bool holds = false;
  /// The paper asks for ≪ or Θ. At one n that can only be read as <, or with a constant of 1.
  bool asymptotic = false;
};

/// Parameters that meet those conditions of a theorem that do not concern the points.
struct Prescription {
  PaperParameters given;
  double degree = 0;  ///< Expected, at their M.
  std::optional<double> L;
  std::string summary;  ///< "M = 1.45, 20 links"
};

/// One of the paper's results, held against the parameters. Its costs are orders of growth, so they are text.
struct Theorem {
  std::string id;     ///< "theorem1"
  std::string title;  ///< "Theorem 1: greedy, dense"
  std::string claim;
  std::vector<Condition> conditions;
  std::string steps;
  std::string time;
  std::string space;
  std::optional<Prescription> calls_for;  ///< Absent in the other regime, and where that G(M) is undefined.
  std::string advice;                     ///< What that means for this n and d.

  [[nodiscard]] bool holds() const;
};

/// Theorems 1 to 4 and Corollaries 1 to 3, in the paper's order.
[[nodiscard]] std::vector<Theorem> theorems_for(const Situation& situation);

/// Whether long links can help at this dimension, in a sentence or two.
[[nodiscard]] std::string long_links_verdict(const Situation& situation);

}  // namespace nearwalk
