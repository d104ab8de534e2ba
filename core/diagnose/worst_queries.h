#pragma once

#include <vector>

#include "core/measure/evaluation.h"

namespace nearwalk {

/// The positions of the measured queries: by recall, then by how far the first answer lies beyond the true nearest,
/// then the dearest first.
[[nodiscard]] std::vector<NodeId> worst_queries_first(const Evaluation& evaluation);

}  // namespace nearwalk
