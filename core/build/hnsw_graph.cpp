#include <cmath>
#include <random>

#include "core/build/builders.h"
#include "core/build/hnsw_insertion.h"
#include "core/graph/hnsw_layers.h"

namespace nearwalk {
namespace {

void require_room_for_hnsw(const Dataset& points, std::size_t m) {
  // The vector as floats if it is not stored so, a few numbers, and the edges twice.
  const double vector = points.vectors.plain() ? 0 : 4.0 * static_cast<double>(points.dim());
  require_memory((vector + 48 + 16.0 * static_cast<double>(m + 1)) * static_cast<double>(points.size()),
                 fmt::format("An HNSW graph of {} points with --hnsw-m {}", points.size(), m));
}

/// The levels that hnswlib draws under libstdc++, which scenes depend on. Other standard libraries have another
/// default_random_engine, and make a real number from it in another way.
class Levels {
 public:
  Levels(std::int64_t seed, std::size_t m)
      : engine_(static_cast<std::uint32_t>(seed % std::minstd_rand0::modulus)), factor_(1 / std::log(m)) {}

  int draw() {
    constexpr double range = std::minstd_rand0::modulus - 1;
    const auto low = static_cast<double>(engine_() - 1);
    const auto high = static_cast<double>(engine_() - 1);
    return static_cast<int>(-std::log((low + high * range) / (range * range)) * factor_);
  }

 private:
  std::minstd_rand0 engine_;
  double factor_;
};

/// An insertion changes the new node's lists, and those of the nodes in them.
void tell_of_lists(const GrowingHnsw& built, NodeId node, BuildObserver& observer) {
  for (int layer = built.level(node); layer >= 0; --layer) {
    observer.link(node, layer, built.list(node, layer));
    for (const NodeId end : built.list(node, layer)) observer.link(end, layer, built.list(end, layer));
  }
}

}  // namespace

Graph hnsw_graph(const Dataset& points, const BuildOptions& options, const Job& job) {
  return extended_hnsw_graph({}, 0, points, options, job);
}

Graph extended_hnsw_graph(const Graph& begun, std::size_t count, const Dataset& points, const BuildOptions& options,
                          const Job& job) {
  const std::size_t m = options.degree;
  require_room_for_hnsw(points, m);
  GrowingHnsw built(points, m, options.beam);
  Levels levels(options.seed, m);
  if (count > 0) built.adopt(begun, count);
  for (auto node = static_cast<NodeId>(count); node < points.size(); ++node) {
    if (node % 32 == 0) job.progress("Building the HNSW graph", node, points.size());
    if (points.is_deleted(node)) continue;
    const int level = levels.draw();
    if (options.observer != nullptr) options.observer->insert(node, level);
    built.insert(node, level);
    if (options.observer != nullptr) tell_of_lists(built, node, *options.observer);
  }
  if (built.top_layer() < 0) throw InputError("An HNSW graph needs at least one point.");

  HnswLayers layers("The HNSW graph", points.size(), 2 * m, built.top_layer());
  for (NodeId node = 0; node < points.size(); ++node) {
    if (node % 4096 == 0) job.check();
    for (int layer = 0; layer <= built.level(node); ++layer) layers.add(node, layer, built.list(node, layer));
  }
  return std::move(layers).finish(built.entry(), "HNSW graph");
}

}  // namespace nearwalk
