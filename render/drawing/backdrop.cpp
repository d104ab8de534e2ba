#include "render/drawing/backdrop.h"

#include <array>
#include <cmath>
#include <glm/geometric.hpp>
#include <map>
#include <unordered_set>

#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

/// A number in [0, 1) for each node. A sample is the nodes below some share, so it stays put as the camera moves.
double lot_of(NodeId node) { return static_cast<double>((node * 0x9e3779b97f4a7c15) >> 11) * 0x1p-53; }

/// The most common labels, if labels are classes and not names.
std::vector<std::string> common_labels(const Dataset& points) {
  const std::size_t sample = std::min<std::size_t>(points.labels.size(), 5000);
  std::map<std::string_view, std::size_t> counts;
  for (std::size_t i = 0; i < sample; ++i) ++counts[points.labels[i * points.size() / sample]];
  counts.erase("");
  if (counts.size() > sample / 3) return {};
  std::vector<std::string> labels;
  labels.reserve(counts.size());
  for (const auto& [label, count] : counts) labels.emplace_back(label);
  std::ranges::stable_sort(labels, std::greater(), [&](const std::string& label) { return counts[label]; });
  labels.resize(std::min<std::size_t>(labels.size(), 10));
  std::ranges::sort(labels);
  return labels;
}

class BackdropMaker {
 public:
  BackdropMaker(const PlacedSearch& placed, const Viewport& viewport, const BackdropBudget& budget, const Job& job)
      : search_(placed.search),
        projection_(*placed.projection),
        viewport_(viewport),
        budget_(budget),
        job_(job),
        places_(projection_.all_places(job)) {}

  Backdrop make(const Layers& layers) {
    if (layers[Layer::classes]) backdrop_.classes = common_labels(*search_.points);
    choose_dots();
    std::vector<NodeId> nodes(backdrop_.dots.size());
    std::ranges::transform(backdrop_.dots, nodes.begin(), &Backdrop::Dot::node);
    if (layers[Layer::points] && thinned_) {
      say(fmt::format("Drawn: {} of the {} points in view{}.", with_commas(drawn_in_view_),
                      with_commas(backdrop_.in_view), projection_.query_centred() ? ", with all the nearest" : ""));
    }
    if (layers[Layer::points] && beyond_rings_ > 0)
      say(fmt::format("Beyond the outer ring: {}.", counted(beyond_rings_, "point")));
    if (layers[Layer::local_edges]) add_local_edges(nodes);
    if (layers[Layer::long_links] && search_.long_links && projection_.true_sphere() && viewport_.camera().zoom < 6)
      add_long_links(nodes);
    add_upper_layers(layers[Layer::local_edges]);
    return std::move(backdrop_);
  }

 private:
  [[nodiscard]] bool beyond_rings(glm::vec3 place) const {
    return projection_.query_centred() && glm::dot(place, place) > 1;
  }

  [[nodiscard]] bool seen(glm::vec3 place, float margin) const {
    if (beyond_rings(place)) return false;
    const glm::dvec3 eye = viewport_.to_eye(projection_.on_layer(place, 0));
    return eye.z > (margin > 0 ? -0.5 : 0) && viewport_.contains(viewport_.eye_to_screen(eye), margin);
  }

  void say(const std::string& sentence) { backdrop_.note += (backdrop_.note.empty() ? "" : " ") + sentence; }

  void add_dot(NodeId node, int layer) {
    const auto found = std::ranges::find(backdrop_.classes, search_.points->label(node));
    const int category = found == backdrop_.classes.end() ? -1 : static_cast<int>(found - backdrop_.classes.begin());
    backdrop_.dots.push_back({projection_.on_layer(places_[node], layer), node, category});
  }

  void choose_dots() {
    // The points nearest the query are few and matter most, so the query-centred view keeps all in its inner rings.
    std::array<std::size_t, 64> by_radius{};
    const auto band = [&](glm::vec3 place) {
      return std::min<std::size_t>(63, static_cast<std::size_t>(64 * glm::length(place)));
    };
    std::vector<NodeId> candidates;
    for (NodeId node = 0; node < places_.size(); ++node) {
      if (node % 65536 == 0) job_.check();
      beyond_rings_ += beyond_rings(places_[node]) ? 1 : 0;
      if (!seen(places_[node], budget_.margin)) continue;
      candidates.push_back(node);
      backdrop_.in_view += budget_.margin == 0 || seen(places_[node], 0) ? 1 : 0;
      if (projection_.query_centred()) ++by_radius[band(places_[node])];
    }
    // Projected points crowd together, and a smaller picture has room for fewer.
    const double room = std::min(1.0, viewport_.size().x * viewport_.size().y / 500000.0) *
                        static_cast<double>(budget_.dots) /
                        (projection_.true_sphere()                 ? 1
                         : projection_.kind() == ViewKind::stacked ? 6
                                                                   : 3);
    const double share =
        std::max(room, 1500.0) / static_cast<double>(std::max(backdrop_.in_view, candidates.size() / 3) + 1);
    std::size_t whole_bands = 0;
    for (std::size_t kept = 0; projection_.query_centred() && whole_bands < by_radius.size(); ++whole_bands) {
      kept += by_radius[whole_bands];
      if (kept > 600) break;
    }
    for (const NodeId node : candidates) {
      if (lot_of(node) >= share && (whole_bands == 0 || band(places_[node]) >= whole_bands)) continue;
      add_dot(node, 0);
      drawn_in_view_ += seen(places_[node], 0) ? 1 : 0;
    }
    thinned_ = drawn_in_view_ < backdrop_.in_view;
  }

  void add_edges(std::span<const NodeId> nodes, int layer) {
    const Edges& edges = search_.graph->layer(layer);
    edges.prepare(nodes, job_);
    std::unordered_set<std::uint64_t> drawn;
    for (const NodeId node : nodes) {
      for (const NodeId end : edges.of(node, job_)) {
        if (projection_.query_centred() && !seen(places_[end], budget_.margin)) continue;
        if (!drawn.insert(std::uint64_t{std::min(node, end)} << 32 | std::max(node, end)).second) continue;
        backdrop_.edges.push_back(
            {projection_.on_layer(places_[node], layer), projection_.on_layer(places_[end], layer)});
      }
    }
  }

  void add_local_edges(std::span<const NodeId> nodes) {
    // Edges of a projection cross at random, so only a small graph can be read there.
    const bool faithful = projection_.kind() == ViewKind::globe;
    const double affordable = static_cast<double>(budget_.edges) / (faithful ? 1 : 12);
    if (!thinned_ && static_cast<double>(backdrop_.in_view) <= affordable &&
        static_cast<double>(backdrop_.in_view) * search_.graph->local->mean_degree(job_) <= affordable) {
      add_edges(nodes, 0);
    } else {
      say(faithful ? "Zoom in for the local edges." : "Only the search's own edges are drawn.");
    }
  }

  void add_long_links(std::vector<NodeId> nodes) {
    const std::size_t count = std::min(nodes.size(), std::max<std::size_t>(1, 36 / search_.links_a_node));
    std::ranges::partial_sort(nodes, nodes.begin() + static_cast<std::ptrdiff_t>(count), {}, lot_of);
    nodes.resize(count);
    search_.long_links->prepare(nodes, job_);
    for (const NodeId node : nodes) {
      for (const NodeId end : search_.long_links->of(node, job_))
        backdrop_.links.push_back({places_[node], places_[end]});
    }
    if (count > 0 && count < places_.size())
      say(fmt::format("Faint arcs: the long links of {}.", counted(count, "node")));
  }

  void add_upper_layers(bool with_edges) {
    constexpr std::size_t most_dots = 1500;
    for (int layer = 1; layer <= std::min(projection_.top_layer(), static_cast<int>(search_.graph->upper.size()));
         ++layer) {
      std::vector<NodeId> members = search_.graph->upper[layer - 1].members;
      const double share = most_dots / static_cast<double>(members.size());
      if (share < 1) say(fmt::format("Layer {} is a sample.", layer));
      std::erase_if(members, [&](NodeId node) { return lot_of(node) >= share || glm::length(places_[node]) > 1; });
      for (const NodeId node : members) add_dot(node, layer);
      if (with_edges && members.size() <= 150) add_edges(members, layer);
    }
  }

  const SearchRecord& search_;
  const Projection& projection_;
  const Viewport& viewport_;
  const BackdropBudget& budget_;
  const Job& job_;
  std::span<const glm::vec3> places_;
  Backdrop backdrop_;
  std::size_t drawn_in_view_ = 0;
  std::size_t beyond_rings_ = 0;
  bool thinned_ = false;
};

}  // namespace

Backdrop make_backdrop(const PlacedSearch& placed, const Viewport& viewport, const Layers& layers,
                       const BackdropBudget& budget, const Job& job) {
  return BackdropMaker(placed, viewport, budget, job).make(layers);
}

}  // namespace nearwalk
