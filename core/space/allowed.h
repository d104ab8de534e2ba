#pragma once

#include <string_view>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// The points that a filter lets be answers. None of them is deleted.
struct Allowed {
  std::vector<bool> passes;   ///< By node.
  std::vector<NodeId> nodes;  ///< In ascending order.
};

/// Which points pass a test on their attributes, `label` and `id`, written as in SQL's WHERE:
/// year >= 2020 and not (lang in ('de', 'fr') or title contains "draft"). A test on a null does not pass.
/// What cannot be read is an InputError that points at the place.
[[nodiscard]] std::vector<bool> passing_filter(std::string_view expression, const Dataset& points, const Job& job);

/// Keeps a share of the points that pass: at random, or those around a random point. A greater share keeps the same
/// ones and more.
void keep_share(std::vector<bool>& passes, double share, bool in_one_region, const Dataset& points, std::int64_t seed);

}  // namespace nearwalk
