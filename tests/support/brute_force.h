#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/space/dataset.h"

namespace nearwalk::test {

/// The `count` nearest points that are not deleted, by measuring all and sorting.
inline std::vector<Neighbour> nearest_by_sorting(const Dataset& points, Point query, std::size_t count) {
  std::vector<Neighbour> all;
  for (NodeId node = 0; node < points.size(); ++node) {
    if (!points.is_deleted(node)) all.push_back({points.key(query, node), node});
  }
  const auto end = all.begin() + static_cast<std::ptrdiff_t>(std::min(count, all.size()));
  std::partial_sort(all.begin(), end, all.end());
  return {all.begin(), end};
}

/// Points whose coordinate j of row i is `value(i, j)`.
template <class Value>
std::shared_ptr<Dataset> points_by_rule(std::size_t count, std::size_t dim, Metric metric, Value&& value) {
  BulkVector<float> values(count * dim);
  for (std::size_t at = 0; at < count * dim; ++at) values[at] = static_cast<float>(value(at / dim, at % dim));
  return std::make_shared<Dataset>(Dataset{{std::move(values), dim}, metric});
}

}  // namespace nearwalk::test
