#include "core/build/builders.h"

#include <algorithm>

#include "core/graph/hnsw_layers.h"

// hnswlib's own kernels are fixed at compile time and define symbols in a header; key_between serves in their place.
// Its namespace is renamed so that a program may link this beside an hnswlib that was compiled with other flags.
#define NO_MANUAL_VECTORIZATION
#define hnswlib nearwalk_hnswlib
#include <hnswlib/hnswlib.h>
#include <cmath>
#include <random>
#undef hnswlib

namespace nearwalk {
namespace {

using LibraryGraph = nearwalk_hnswlib::HierarchicalNSW<float>;

/// Our keys as an hnswlib space, so that a seed gives the same graph on every processor.
class KeySpace final : public nearwalk_hnswlib::SpaceInterface<float> {
 public:
  explicit KeySpace(const Dataset& points) : metric_(points.metric), dim_(points.dim()) {}

  std::size_t get_data_size() override { return dim_ * sizeof(float); }
  nearwalk_hnswlib::DISTFUNC<float> get_dist_func() override { return key; }
  void* get_dist_func_param() override { return this; }

 private:
  static float key(const void* a, const void* b, const void* space) {
    const auto& self = *static_cast<const KeySpace*>(space);
    return key_between(self.metric_, {static_cast<const float*>(a), self.dim_},
                       {static_cast<const float*>(b), self.dim_});
  }

  Metric metric_;
  std::size_t dim_;
};

void require_room_for_hnsw(const Dataset& points, std::size_t m) {
  // The library's copy of a vector, its label, lock and look-up entry, and the edges twice.
  const double each = 4.0 * static_cast<double>(points.dim()) + 120 + 16.0 * static_cast<double>(m + 1);
  require_memory(each * static_cast<double>(points.size()),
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

std::span<const NodeId> elements_listed(const LibraryGraph& built, NodeId element, int layer) {
  auto* list = built.get_linklist_at_level(element, layer);
  return {list + 1, built.getListCount(list)};
}

/// `nodes` gives the node of each of the library's elements.
std::vector<NodeId> list_of(const LibraryGraph& built, NodeId element, int layer, std::span<const NodeId> nodes) {
  std::vector<NodeId> ends;
  for (const NodeId end : elements_listed(built, element, layer)) ends.push_back(nodes[end]);
  return ends;
}

/// An insertion changes the new element's lists, and those of the elements in them.
void tell_of_lists(const LibraryGraph& built, NodeId element, std::span<const NodeId> nodes, BuildObserver& observer) {
  for (int layer = built.element_levels_[element]; layer >= 0; --layer) {
    observer.link(nodes[element], layer, list_of(built, element, layer, nodes));
    for (const NodeId end : elements_listed(built, element, layer)) {
      observer.link(nodes[end], layer, list_of(built, end, layer, nodes));
    }
  }
}

Graph copy_layers(const LibraryGraph& built, std::span<const NodeId> nodes, std::size_t size, const Job& job) {
  HnswLayers layers("hnswlib's graph", size, built.maxM0_, built.maxlevel_);

  for (NodeId element = 0; element < nodes.size(); ++element) {
    if (element % 4096 == 0) job.check();
    for (int layer = 0; layer <= built.element_levels_[element]; ++layer) {
      layers.add(nodes[element], layer, list_of(built, element, layer, nodes));
    }
  }
  return std::move(layers).finish(nodes[built.enterpoint_node_], "HNSW graph");
}

}  // namespace

Graph hnsw_graph(const Dataset& points, const BuildOptions& options, const Job& job) {
  const std::size_t m = options.degree;
  require_room_for_hnsw(points, m);
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < points.size(); ++node) {
    if (!points.is_deleted(node)) nodes.push_back(node);
  }
  if (nodes.empty()) throw InputError("An HNSW graph needs at least one point.");

  KeySpace space(points);
  LibraryGraph built(&space, nodes.size(), m, options.beam);
  built.mult_ = 0;  // The library then draws level 0, and takes any higher one that it is given.
  Levels levels(options.seed, m);
  for (std::size_t element = 0; element < nodes.size(); ++element) {
    if (element % 32 == 0) job.progress("Building the HNSW graph", element, nodes.size());
    const int level = levels.draw();
    if (options.observer != nullptr) options.observer->insert(nodes[element], level);
    built.addPoint(points[nodes[element]].data(), element, level);
    if (options.observer != nullptr) tell_of_lists(built, static_cast<NodeId>(element), nodes, *options.observer);
  }
  return copy_layers(built, nodes, points.size(), job);
}

}  // namespace nearwalk
