#include "render/drawing/cloud.h"

#include <array>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <utility>

#include "render/drawing/projection.h"

namespace nearwalk {
namespace {

using Specks = std::span<Cloud::Speck>;

constexpr std::size_t most_in_a_tile = 2048;
constexpr std::size_t most_in_a_leaf = 32;

struct Bounds {
  glm::vec3 low{HUGE_VALF};
  glm::vec3 high{-HUGE_VALF};

  explicit Bounds(Specks specks) {
    for (const Cloud::Speck& speck : specks) {
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] = std::min(low[axis], speck.place[axis]);
        high[axis] = std::max(high[axis], speck.place[axis]);
      }
    }
  }

  [[nodiscard]] int longest_axis() const {
    const glm::vec3 sides = high - low;
    return sides.x >= sides.y && sides.x >= sides.z ? 0 : sides.y >= sides.z ? 1 : 2;
  }
  [[nodiscard]] float length() const { return (high - low)[longest_axis()]; }
  /// Of a patch of surface that fills them. Points along a line still need some width.
  [[nodiscard]] float area() const {
    const glm::vec3 sides = high - low;
    const float across = std::max(sides[(longest_axis() + 1) % 3], sides[(longest_axis() + 2) % 3]);
    return length() * std::max(across, length() / 8);
  }
};

/// A part of a kd-tree whose boxes are halved in the middle, which sets a lone point apart in a few cuts.
struct Branch {
  Specks specks;
  float room = 4;   ///< The area that it has to itself: half of its parent's, or the whole picture.
  float apart = 0;  ///< If it begins with a tight clump far from the rest, the spacing of that clump as one point.
};

/// Gives the two halves, or nothing for points that coincide.
std::optional<std::array<Branch, 2>> halves_of(Branch branch) {
  const Specks specks = branch.specks;
  const Bounds bounds(specks);
  const int axis = bounds.longest_axis();
  const float middle = bounds.low[axis] / 2 + bounds.high[axis] / 2;
  std::size_t below = 0;
  // Always swapping takes a third of the time of std::partition, whose branch cannot be predicted.
  for (Cloud::Speck& speck : specks) {
    const bool is_below = speck.place[axis] < middle;
    std::swap(speck, specks[below]);
    below += is_below ? 1 : 0;
  }
  if (below == 0 || below == specks.size()) return std::nullopt;
  if (bounds.area() < branch.room / 400) branch.apart = std::max(branch.apart, std::sqrt(branch.room) / 2);
  return {{{{specks.first(below), bounds.area() / 2, branch.apart}, {specks.subspan(below), bounds.area() / 2}}}};
}

void set_spacings(const Branch& branch) {
  const bool small = branch.specks.size() <= most_in_a_leaf;
  if (const auto halves = small ? std::nullopt : halves_of(branch)) {
    for (const Branch& half : *halves) set_spacings(half);
    return;
  }
  const float spacing = small ? std::sqrt(branch.room / static_cast<float>(branch.specks.size())) : 0;
  for (Cloud::Speck& speck : branch.specks) speck.spacing = spacing;
  // A clump that is smaller than a pixel would be harder to see than one point, so one point stands for it.
  branch.specks.front().spacing = std::max(small ? spacing : std::sqrt(branch.room), branch.apart);
}

/// A leaf's few points give a rough spacing, which would show as blotches in an even cloud. So each moves towards what
/// is usual in its tile, by a factor of up to 1.5, and by little if it stands far out.
void smooth_spacings(Specks specks) {
  std::vector<float> some;
  for (std::size_t i = specks.size() / 2 % 8; i < specks.size(); i += 8) some.push_back(specks[i].spacing);
  const auto middle = some.begin() + std::ssize(some) / 2;
  std::ranges::nth_element(some, middle);
  for (Cloud::Speck& speck : specks)
    speck.spacing =
        std::clamp(*middle, std::max(speck.spacing / 1.5F, speck.spacing - 2 * *middle), speck.spacing * 1.5F);
}

/// Cuts branches until each fits a tile, one depth at a time.
std::vector<Branch> tile_branches(Specks specks, const Job& job) {
  std::vector<Branch> done;
  std::vector<Branch> open;
  if (!specks.empty()) open.push_back({specks});
  while (!open.empty()) {
    std::vector<std::optional<std::array<Branch, 2>>> halves(open.size());
    parallel_for(open.size(), 1, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
      for (std::size_t i = begin; i < end; ++i) {
        if (open[i].specks.size() > most_in_a_tile) halves[i] = halves_of(open[i]);
      }
    });
    std::vector<Branch> next;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if (halves[i]) {
        next.insert(next.end(), halves[i]->begin(), halves[i]->end());
      } else {
        done.push_back(open[i]);
      }
    }
    open = std::move(next);
  }
  return done;
}

Cloud::Tile tile_of(Specks specks, bool spherical) {
  const Bounds bounds(specks);
  Cloud::Tile tile{.centre = bounds.low / 2.0F + bounds.high / 2.0F, .least_spacing = HUGE_VALF};
  if (spherical) tile.centre = glm::length(tile.centre) > 0.1F ? glm::normalize(tile.centre) : specks.front().place;
  std::uint64_t state = 1;
  for (std::size_t i = 0; i < specks.size(); ++i) {
    tile.radius = std::max(tile.radius, glm::distance(tile.centre, specks[i].place));
    tile.least_spacing = std::min(tile.least_spacing, specks[i].spacing);
    tile.greatest_spacing = std::max(tile.greatest_spacing, specks[i].spacing);
    state = state * 6364136223846793005 + 1442695040888963407;
    std::swap(specks[i], specks[((state >> 32) * (i + 1)) >> 32]);
  }
  const auto is_lone = [&](const Cloud::Speck& speck) { return speck.spacing > tile.radius / 8; };
  tile.lone = static_cast<std::uint32_t>(std::partition(specks.begin(), specks.end(), is_lone) - specks.begin());
  tile.count = static_cast<std::uint32_t>(specks.size());
  return tile;
}

/// No point of a tile is drawn more pixels than this from its centre.
float reach_of(const Cloud::Tile& tile, const Viewport& viewport) {
  return tile.radius * static_cast<float>(viewport.scale() * viewport.stretch(-1)) + 1;
}

std::size_t points_in(std::span<const Cloud::Tile> tiles) {
  std::size_t count = 0;
  for (const Cloud::Tile& tile : tiles) count += tile.count;
  return count;
}

}  // namespace

glm::vec3 within_sight(const Projection& projection, glm::vec3 place) {
  if (const float radius = glm::length(place); projection.query_centred() && radius > 1) {
    const float band = projection.top_layer() > 0 ? 0.03F : 0.07F;
    place *= (1 + band * (radius - 1) / (radius - 0.75F)) / radius;
  }
  return projection.on_layer(place, 0);
}

Cloud::Cloud(const Projection& projection, const Job& job) {
  const std::span<const glm::vec3> places = projection.all_places(job);
  specks_.reserve(places.size());
  for (NodeId node = 0; node < places.size(); ++node) {
    if (node % 65536 == 0) job.check();
    const float squared = glm::dot(places[node], places[node]);
    if (!std::isfinite(squared)) continue;
    beyond_rings_ += projection.query_centred() && squared > 1 ? 1 : 0;
    specks_.push_back({within_sight(projection, places[node]), 0, node});
  }
  const std::vector<Branch> branches = tile_branches(specks_, job);
  tiles_.resize(branches.size());
  parallel_for(branches.size(), 8, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    for (std::size_t i = begin; i < end; ++i) {
      set_spacings(branches[i]);
      smooth_spacings(branches[i].specks);
      tiles_[i] = tile_of(branches[i].specks, projection.spherical());
      tiles_[i].first = static_cast<std::uint32_t>(branches[i].specks.data() - specks_.data());
    }
  });
}

std::vector<Cloud::Tile> Cloud::tiles_in(const Viewport& viewport, float margin) const {
  std::vector<Tile> seen;
  for (const Tile& tile : tiles_) {
    const double depth = glm::dot(glm::dvec3(tile.centre), viewport.camera().look) + tile.radius;
    if (viewport.spherical() && depth < -viewport.camera().wrap - (margin > 0 ? 0.5 : 0)) continue;
    if (viewport.contains(viewport.to_screen(tile.centre), margin + reach_of(tile, viewport))) seen.push_back(tile);
  }
  return seen;
}

std::vector<Cloud::Tile> Cloud::thinned_tiles_in(const Viewport& viewport, std::size_t most) const {
  std::vector<Tile> tiles = tiles_in(viewport);
  const auto share = static_cast<float>(most) / static_cast<float>(points_in(tiles) + 1);
  float owed = 0;
  for (Tile& tile : tiles) {
    // The fair share of a tile is rarely whole. One that is wide for its points also keeps enough to look as it does.
    owed += share * static_cast<float>(tile.count);
    const float fair = std::floor(owed);
    owed -= fair;
    const float sparse = std::pow(tile.radius * static_cast<float>(viewport.scale()) / 16, 2.0F);
    const float kept = std::max({fair, sparse, static_cast<float>(tile.lone)});
    tile.count = static_cast<std::uint32_t>(std::min(kept, static_cast<float>(tile.count)));
  }
  return tiles;
}

std::optional<NodeId> Cloud::node_at(const Viewport& viewport, glm::vec2 pixel, float reach) const {
  std::optional<NodeId> found;
  for (const Tile& tile : tiles_in(viewport)) {
    if (glm::distance(viewport.to_screen(tile.centre), pixel) > reach + reach_of(tile, viewport)) continue;
    for (const Speck& speck : specks(tile)) {
      const glm::dvec3 eye = viewport.to_eye(speck.place);
      const float distance = glm::distance(viewport.eye_to_screen(eye), pixel);
      if (eye.z < 0 || distance >= reach) continue;
      reach = distance;
      found = speck.node;
    }
  }
  return found;
}

std::shared_ptr<const Cloud> LazyCloud::get(const Projection& projection, const Job& job) {
  const std::scoped_lock lock(mutex_);
  if (!cloud_) cloud_ = std::make_shared<const Cloud>(projection, job);
  return cloud_;
}

void LazyCloud::adopt(std::shared_ptr<const Cloud> cloud) {
  if (const std::unique_lock lock(mutex_, std::try_to_lock); lock && !cloud_) cloud_ = std::move(cloud);
}

float CloudView::crowded_below() const { return colours ? 1.6F : 3; }
float CloudView::least_dot_scale() const { return colours ? 0.58F : 0.36F; }
float CloudView::faintest() const { return colours ? 0.68F : 0.34F; }

float CloudView::dot_scale(float spacing) const {
  // Near a crowd a dot has no more ink than a point within it, or the crowd's border would show.
  return std::min({least_dot_scale() + spacing * spacing / 700, 0.17F * spacing, 1.5F});
}
float CloudView::dot_strength(float spacing) const { return std::min(faintest() - 0.13F + spacing / 20, 1.0F); }

float CloudView::contrast(float mark_scale) const {
  const glm::vec2 size = viewport.size() / mark_scale;
  const float mean = static_cast<float>(points_in(cloud->tiles_in(viewport))) / (size.x * size.y);
  return (colours ? 0.5F : 0.3F) / (1 + 1.5F * std::log(std::max(1.0F, 2 * mean)));
}

}  // namespace nearwalk
