#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"
#include "render/drawing/camera.h"

namespace nearwalk {

class Projection;
struct PointColours;

/// Every point of a view, in its world. It depends on no camera and no search, so OpenGL keeps one copy of it.
class Cloud {
 public:
  struct Speck {
    glm::vec3 place;
    float spacing = 0;  ///< About how far apart the points lie here, in units of the world.
    NodeId node = 0;
  };
  /// A run of points that lie together. Its lone ones come first, and then any first part is a fair sample.
  struct Tile {
    glm::vec3 centre;
    float radius = 0;
    float least_spacing = 0;
    float greatest_spacing = 0;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::uint32_t lone = 0;
  };

  Cloud(const Projection& projection, const Job& job);

  [[nodiscard]] std::span<const Speck> specks() const { return specks_; }
  [[nodiscard]] std::span<const Speck> specks(const Tile& tile) const {
    return specks().subspan(tile.first, tile.count);
  }
  /// How many points of a query-centred view lie beyond its outer ring.
  [[nodiscard]] std::size_t beyond_rings() const { return beyond_rings_; }

  /// Those that may have a point within `margin` pixels of the picture.
  [[nodiscard]] std::vector<Tile> tiles_in(const Viewport& viewport, float margin = 0) const;
  /// The same cut short to about `most` points in all, for a camera in motion. No lone point is left out.
  [[nodiscard]] std::vector<Tile> thinned_tiles_in(const Viewport& viewport, std::size_t most) const;
  /// The point that is drawn nearest to a pixel, if one is within `reach`.
  [[nodiscard]] std::optional<NodeId> node_at(const Viewport& viewport, glm::vec2 pixel, float reach) const;

 private:
  std::vector<Speck> specks_;
  std::vector<Tile> tiles_;
  std::size_t beyond_rings_ = 0;
};

/// Where a place of layer 0 is drawn. All that is beyond a query-centred view's outer ring goes into a band around it.
[[nodiscard]] glm::vec3 within_sight(const Projection& projection, glm::vec3 place);

/// The cloud of a projection, made when it is first asked for. Any thread may use it.
class LazyCloud {
 public:
  [[nodiscard]] std::shared_ptr<const Cloud> get(const Projection& projection, const Job& job);
  /// Takes the cloud of another projection with the same world, unless it has one. It never waits.
  void adopt(std::shared_ptr<const Cloud> cloud);

 private:
  std::mutex mutex_;
  std::shared_ptr<const Cloud> cloud_;
};

/// A cloud in a picture, with the rules by which both painters draw it; shaders/cloud.vert and density.frag repeat
/// them. Where points lie at least crowded_below() pixels apart each is a dot. The others are counted, pixel by pixel.
struct CloudView {
  std::shared_ptr<const Cloud> cloud;
  Viewport viewport;
  std::shared_ptr<const PointColours> colours;  ///< Null without them.
  float opacity = 0.8F;                         ///< Of a lone point, and of the densest crowd.

  // A colour needs more ink than a grey, to be told from the others.
  [[nodiscard]] float crowded_below() const;
  [[nodiscard]] float least_dot_scale() const;
  /// The strength of a pixel that holds one point.
  [[nodiscard]] float faintest() const;

  /// Sparse points are drawn larger and stronger, but never so much that they outweigh a crowd.
  [[nodiscard]] float dot_scale(float spacing) const;
  [[nodiscard]] float dot_strength(float spacing) const;
  /// Marks crowd together towards the limb, where they would make a bright rim.
  [[nodiscard]] static float facing(double depth) {
    return std::clamp(0.3F + 1.4F * static_cast<float>(depth), 0.25F, 1.0F);
  }

  /// How quickly a pixel gains strength with more points: slowly where all the picture is full, so that it recedes.
  [[nodiscard]] float contrast(float mark_scale) const;
  [[nodiscard]] float crowd_strength(float count, float contrast) const {
    return count <= 1 ? faintest() * count : 1 - (1 - faintest()) * std::pow(count, -contrast);
  }
};

}  // namespace nearwalk
