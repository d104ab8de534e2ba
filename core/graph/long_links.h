#pragma once

#include <memory>

#include "core/graph/edges.h"
#include "core/settings/settings.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// How many of the other nodes the sampled law ranks: n^φ, but at least `links`, and at most all.
[[nodiscard]] std::size_t link_sample_size(std::size_t n, double phi, std::size_t links);

/// Each node's `links` distinct long links by the settings' law, or links to all others if there are fewer.
/// They are drawn one after another without replacement, when first asked for, and depend on the seed and node alone.
[[nodiscard]] std::shared_ptr<const Edges> long_links(std::shared_ptr<const Dataset> points, const Settings& settings,
                                                      std::size_t cache_bytes);

}  // namespace nearwalk
