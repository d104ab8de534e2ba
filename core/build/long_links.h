#pragma once

#include <memory>

#include "core/graph/graph.h"
#include "core/space/dataset.h"

namespace nearwalk {

enum class LinkLaw { sampled, rank, distance, uniform };

struct LongLinkOptions {
  std::size_t count = 0;
  LinkLaw law = LinkLaw::sampled;
  double phi = 0.5;
  std::int64_t seed = 1;
  /// The rank and distance laws read a node's nearest and a sample of the others. The law is the same, the links
  /// others.
  bool quick = false;
};

/// How many of the other nodes the sampled law ranks: n^φ, but at least `links`, and at most all.
[[nodiscard]] std::size_t link_sample_size(std::size_t n, double phi, std::size_t links);

/// Each node's `count` distinct long links, or links to all others if there are fewer.
/// They are drawn one after another without replacement, when first asked for, and depend on the seed and node alone.
[[nodiscard]] std::shared_ptr<const Edges> long_links(std::shared_ptr<const Dataset> points,
                                                      const LongLinkOptions& options, std::size_t cache_bytes);

}  // namespace nearwalk
