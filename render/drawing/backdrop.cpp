#include "render/drawing/backdrop.h"

#include <array>
#include <cmath>
#include <glm/geometric.hpp>
#include <unordered_set>

#include "render/drawing/picture.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

/// A number in [0, 1) for each node. A sample is the nodes below some share, so it stays put as the camera moves.
double lot_of(NodeId node) { return static_cast<double>((node * 0x9e3779b97f4a7c15) >> 11) * 0x1p-53; }

class BackdropMaker {
 public:
  BackdropMaker(const PlacedSearch& placed, const Viewport& viewport, const BackdropBudget& budget, const Job& job)
      : placed_(placed),
        search_(placed.search),
        projection_(*placed.projection),
        viewport_(viewport),
        budget_(budget),
        job_(job),
        places_(projection_.all_places(job)) {}

  Backdrop make(const Layers& layers) {
    const std::vector<NodeId> nodes = placed_.edition >= 2 ? take_cloud() : choose_dots();
    if (layers[Layer::points] && thinned_) {
      say(fmt::format("Drawn: {} of the {} points in view{}.", with_commas(drawn_in_view_),
                      with_commas(backdrop_.in_view), projection_.query_centred() ? ", with all the nearest" : ""));
    }
    if (layers[Layer::points] && beyond_rings_ > 0)
      say(fmt::format("Beyond the outer ring{}: {}.", backdrop_.cloud ? ", not to scale" : "",
                      counted(beyond_rings_, "point")));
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
    return !beyond_rings(place) && seen_at(viewport_.to_eye(projection_.on_layer(place, 0)), margin);
  }

  [[nodiscard]] bool seen_at(glm::dvec3 eye, float margin) const {
    return eye.z > (margin > 0 ? -0.5 : 0) && viewport_.contains(viewport_.eye_to_screen(eye), margin);
  }

  void say(const std::string& sentence) { backdrop_.note += (backdrop_.note.empty() ? "" : " ") + sentence; }

  void add_dot(NodeId node, int layer) { backdrop_.dots.push_back({projection_.on_layer(places_[node], layer), node}); }

  /// Gives the nodes that the camera sees, or may soon.
  std::vector<NodeId> take_cloud() {
    backdrop_.cloud = placed_.cloud->get(projection_, job_);
    beyond_rings_ = backdrop_.cloud->beyond_rings();
    const std::vector<Cloud::Tile> tiles = backdrop_.cloud->tiles_in(viewport_, budget_.margin);
    std::size_t most = 1;
    for (const Cloud::Tile& tile : tiles) most += tile.count;
    // Of more than can have their edges drawn, only a few are wanted, for their long links.
    const double share = 4e5 / static_cast<double>(most);
    std::vector<NodeId> nodes;
    for (const Cloud::Tile& tile : tiles) {
      job_.check();
      for (const Cloud::Speck& speck : backdrop_.cloud->specks(tile)) {
        const glm::dvec3 eye = viewport_.to_eye(speck.place);
        if (!seen_at(eye, budget_.margin) || (beyond_rings_ > 0 && beyond_rings(places_[speck.node]))) continue;
        backdrop_.in_view += seen_at(eye, 0) ? 1 : 0;
        if (lot_of(speck.node) < share) nodes.push_back(speck.node);
      }
    }
    all_listed_ = share >= 1;
    return nodes;
  }

  /// Edition 1 draws a sample. Gives its nodes.
  std::vector<NodeId> choose_dots() {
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
    all_listed_ = !thinned_;
    std::vector<NodeId> nodes(backdrop_.dots.size());
    std::ranges::transform(backdrop_.dots, nodes.begin(), &Backdrop::Dot::node);
    return nodes;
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
    const bool faithful = projection_.faithful();
    const double affordable = static_cast<double>(budget_.edges) / (faithful ? 1 : 12);
    if (all_listed_ && static_cast<double>(backdrop_.in_view) <= affordable &&
        static_cast<double>(backdrop_.in_view) * search_.graph->local->mean_degree(job_) <= affordable) {
      add_edges(nodes, 0);
      backdrop_.nodes_with_edges = nodes.size();
    } else if (backdrop_.cloud) {
      say("Only the search's own edges are drawn.");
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

  const PlacedSearch& placed_;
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
  bool all_listed_ = false;
};

}  // namespace

Backdrop make_backdrop(const PlacedSearch& placed, const Viewport& viewport, const Layers& layers,
                       const BackdropBudget& budget, const Job& job) {
  Backdrop backdrop = BackdropMaker(placed, viewport, budget, job).make(layers);
  if (const auto lens = layers[Layer::lens] ? lens_viewport(placed, viewport) : std::nullopt) {
    Layers close = layers;
    close.set(Layer::long_links, false);
    if (!placed.projection->faithful() || placed.projection->is_map()) close.set(Layer::local_edges, false);
    // Each node's edges may cost a pass over all the points, and the lens has room for few.
    const BackdropBudget small{.dots = budget.dots, .edges = budget.edges / 8};
    backdrop.lens = std::make_shared<const Backdrop>(BackdropMaker(placed, *lens, small, job).make(close));
  }
  return backdrop;
}

}  // namespace nearwalk
