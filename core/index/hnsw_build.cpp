#include "core/index/hnsw_build.h"

#include <algorithm>

#include "core/index/hnsw_layers.h"

// hnswlib's own kernels are fixed at compile time and define symbols in a header; key_between serves in their place.
// Its namespace is renamed so that a program may link this beside an hnswlib that was compiled with other flags.
#define NO_MANUAL_VECTORIZATION
#define hnswlib nearwalk_hnswlib
#include <hnswlib/hnswlib.h>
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

/// `nodes` gives the node of each of the library's elements.
Graph copy_layers(const LibraryGraph& built, std::span<const NodeId> nodes, std::size_t size, const Job& job) {
  HnswLayers layers("hnswlib's graph", size, built.maxM0_, built.maxlevel_);
  std::vector<NodeId> ends;
  for (NodeId element = 0; element < nodes.size(); ++element) {
    if (element % 4096 == 0) job.check();
    for (int layer = 0; layer <= built.element_levels_[element]; ++layer) {
      auto* list = built.get_linklist_at_level(element, layer);
      ends.resize(built.getListCount(list));
      std::transform(list + 1, list + 1 + ends.size(), ends.begin(), [&](NodeId end) { return nodes[end]; });
      layers.add(nodes[element], layer, ends);
    }
  }
  return std::move(layers).finish(nodes[built.enterpoint_node_], "HNSW graph");
}

}  // namespace

Graph build_hnsw(const Dataset& points, const Settings& settings, const Job& job) {
  const auto m = static_cast<std::size_t>(settings.hnsw_m);
  require_room_for_hnsw(points, m);
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < points.size(); ++node) {
    if (!points.is_deleted(node)) nodes.push_back(node);
  }
  if (nodes.empty()) throw InputError("An HNSW graph needs at least one point.");

  KeySpace space(points);
  LibraryGraph built(&space, nodes.size(), m, settings.ef_construction, settings.seed);
  for (std::size_t element = 0; element < nodes.size(); ++element) {
    if (element % 32 == 0) job.progress("Building the HNSW graph", element, nodes.size());
    built.addPoint(points[nodes[element]].data(), element);
  }
  return copy_layers(built, nodes, points.size(), job);
}

}  // namespace nearwalk
