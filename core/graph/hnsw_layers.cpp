#include "core/graph/hnsw_layers.h"

#include <algorithm>

namespace nearwalk {

/// The edges of an upper layer, which few nodes belong to.
class HnswLayers::Sparse final : public Edges {
 public:
  void append(NodeId node, std::span<const NodeId> ends) {
    members_.push_back(node);
    ends_.insert(ends_.end(), ends.begin(), ends.end());
    first_.push_back(ends_.size());
  }

  [[nodiscard]] NodeList of(NodeId node, const Job& /*job*/) const override {
    const auto member = std::ranges::lower_bound(members_, node);
    if (member == members_.end() || *member != node) return {};
    const auto at = static_cast<std::size_t>(member - members_.begin());
    return {std::span(ends_).subspan(first_[at], first_[at + 1] - first_[at]), nullptr};
  }

  [[nodiscard]] double mean_degree(const Job& /*job*/) const override {
    return members_.empty() ? 0 : static_cast<double>(ends_.size()) / static_cast<double>(members_.size());
  }

  [[nodiscard]] bool holds(NodeId node) const { return std::ranges::binary_search(members_, node); }
  [[nodiscard]] const std::vector<NodeId>& members() const { return members_; }
  [[nodiscard]] const std::vector<NodeId>& ends() const { return ends_; }

 private:
  std::vector<NodeId> members_;
  std::vector<std::size_t> first_{0};
  std::vector<NodeId> ends_;
};

HnswLayers::HnswLayers(std::string source, std::size_t nodes, std::size_t capacity, int top_layer)
    : source_(std::move(source)) {
  if (top_layer < 0 || top_layer >= most_layers) {
    throw InputError("{}: its top layer is {}, where 0 to {} are possible. The file is damaged.", source_, top_layer,
                     most_layers - 1);
  }
  lowest_ = std::make_shared<StoredEdges>(nodes, capacity);
  listed_.resize(nodes);
  for (int layer = 1; layer <= top_layer; ++layer) upper_.push_back(std::make_shared<Sparse>());
}

HnswLayers::~HnswLayers() = default;

void HnswLayers::add(NodeId node, int layer, std::span<const NodeId> ends) {
  if (static_cast<std::size_t>(layer) > upper_.size()) {
    throw InputError("{}, element {}: it lies in layer {}, above the top layer {}. The file is damaged.", source_, node,
                     layer, upper_.size());
  }
  distinct_.clear();
  for (const NodeId end : ends) {
    if (end >= listed_.size()) {
      throw InputError("{}, element {}, layer {}: an edge points to {}, outside the index of {}. The file is damaged.",
                       source_, node, layer, end, listed_.size());
    }
    if (end == node || listed_[end]) continue;
    listed_[end] = true;
    distinct_.push_back(end);
  }
  for (const NodeId end : distinct_) listed_[end] = false;
  if (layer == 0) {
    lowest_->set(node, distinct_);
  } else {
    upper_[layer - 1]->append(node, distinct_);
  }
}

Graph HnswLayers::finish(NodeId entry, std::string name) && {
  if (entry >= listed_.size() || (!upper_.empty() && !upper_.back()->holds(entry))) {
    throw InputError("{}: its entry point, {}, is no element of the top layer. The file is damaged.", source_, entry);
  }
  Graph graph{.local = std::move(lowest_), .entry = entry, .name = std::move(name)};
  for (const auto& layer : upper_) {
    const auto stray = std::ranges::find_if_not(layer->ends(), [&](NodeId end) { return layer->holds(end); });
    if (stray != layer->ends().end()) {
      throw InputError("{}, layer {}: an edge points to element {}, which is outside that layer. The file is damaged.",
                       source_, graph.upper.size() + 1, *stray);
    }
    graph.upper.push_back({layer->members(), layer});
  }
  return graph;
}

}  // namespace nearwalk
