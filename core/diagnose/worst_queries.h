#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/diagnose/explanation.h"
#include "core/measure/evaluation.h"

namespace nearwalk {

/// The positions of the measured queries: by recall, then by how far the first answer lies beyond the true nearest,
/// then the dearest first.
[[nodiscard]] std::vector<NodeId> worst_queries_first(const Evaluation& evaluation);

struct ExplainedMiss {
  NodeId query = 0;
  Explanation explanation;  ///< Without its path.
};

/// Why recall is what it is.
struct MissSurvey {
  std::size_t queries = 0;
  std::size_t misses = 0;            ///< Queries that lack one of their true neighbours.
  std::vector<ExplainedMiss> worst;  ///< Worst first.

  /// The least beam that is enough for this share of those in `worst` that a beam can mend.
  [[nodiscard]] std::optional<std::size_t> beam_for(int percent) const;
  /// The commonest first.
  [[nodiscard]] std::vector<std::pair<Cause, std::size_t>> causes() const;
  [[nodiscard]] std::string in_words() const;
};

/// Explains the `most` worst misses of an evaluation of this engine.
[[nodiscard]] MissSurvey survey_misses(const Engine& engine, const Evaluation& evaluation, std::size_t most,
                                       const Job& job = {}, const std::function<void(const MissSurvey&)>& so_far = {});

}  // namespace nearwalk
