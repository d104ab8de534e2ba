#pragma once

#include <cmath>
#include <glm/ext/vector_double2.hpp>
#include <glm/ext/vector_double3.hpp>
#include <glm/ext/vector_float2.hpp>
#include <glm/ext/vector_float3.hpp>
#include <optional>

namespace nearwalk {

/// An orthographic camera. A view of a sphere uses `look` and `up`, and a flat view uses `pan`.
struct Camera {
  static constexpr double least_zoom = 0.5;
  static constexpr double greatest_zoom = 20000;
  static constexpr double greatest_wrap = 0.6;

  glm::dvec3 look{0, 0, 1};  ///< The point of the sphere that is in the middle of the picture.
  glm::dvec3 up{0, 1, 0};
  glm::dvec2 pan{0, 0};
  double zoom = 1;  ///< At 1 the unit sphere, or the unit disc, fills the picture.
  /// Above 0, more than half of the sphere is drawn round to the front: the limb is where the cosine from `look` is
  /// minus this. It is a Möbius map, so angles stay true and caps stay round.
  double wrap = 0;

  bool operator==(const Camera&) const = default;
};

/// A camera and a picture's size: takes the world to device-independent pixels, with y down, and back.
class Viewport {
 public:
  Viewport(const Camera& camera, glm::vec2 size, bool spherical);

  [[nodiscard]] glm::vec2 size() const { return size_; }
  [[nodiscard]] bool spherical() const { return spherical_; }
  [[nodiscard]] const Camera& camera() const { return camera_; }
  /// Pixels to a unit of the world.
  [[nodiscard]] double scale() const { return scale_; }

  /// x to the right, y up, and z towards the eye, in units of the world.
  [[nodiscard]] glm::dvec3 to_eye(glm::dvec3 world) const {
    if (!spherical_) return {world.x - camera_.pan.x, world.y - camera_.pan.y, 1};
    const auto along = [&](const glm::dvec3& axis) { return axis.x * world.x + axis.y * world.y + axis.z * world.z; };
    const glm::dvec3 eye(along(right_), along(camera_.up), along(camera_.look));
    return camera_.wrap == 0 ? eye : wrapped(eye, camera_.wrap);
  }
  /// How much the wrap enlarges the sphere where the cosine from `look` is this.
  [[nodiscard]] double stretch(double cosine) const {
    return std::sqrt(1 - camera_.wrap * camera_.wrap) / (1 + camera_.wrap * cosine);
  }
  [[nodiscard]] glm::vec2 eye_to_screen(glm::dvec3 eye) const {
    return {static_cast<float>(size_.x / 2 + scale_ * eye.x), static_cast<float>(size_.y / 2 - scale_ * eye.y)};
  }
  [[nodiscard]] glm::vec2 to_screen(glm::dvec3 world) const { return eye_to_screen(to_eye(world)); }
  [[nodiscard]] static bool behind_globe(glm::dvec3 eye) { return eye.z < 0 && eye.x * eye.x + eye.y * eye.y < 1.0001; }
  [[nodiscard]] bool contains(glm::vec2 pixel, float margin = 0) const {
    return pixel.x >= -margin && pixel.y >= -margin && pixel.x <= size_.x + margin && pixel.y <= size_.y + margin;
  }

  /// What is under a pixel: nothing beside the sphere.
  [[nodiscard]] std::optional<glm::dvec3> to_world(glm::vec2 pixel) const;
  /// The camera after the picture is dragged by so many pixels.
  [[nodiscard]] Camera dragged(glm::vec2 by) const;
  /// The camera after zooming, with what is under `pixel` kept there.
  [[nodiscard]] Camera zoomed(double factor, glm::vec2 pixel) const;

 private:
  [[nodiscard]] static glm::dvec3 wrapped(glm::dvec3 eye, double wrap);

  Camera camera_;
  glm::dvec3 right_;
  glm::vec2 size_;
  double scale_;
  bool spherical_;
};

/// A unit vector at right angles to the unit vector `from`, pointing as nearly at `to` as it can.
[[nodiscard]] glm::dvec3 heading(glm::dvec3 from, glm::dvec3 to);

/// The angle between unit vectors, precise when it is small.
[[nodiscard]] double angle_between(glm::dvec3 a, glm::dvec3 b);

/// The point of the unit sphere that lies `angle` from `from`, on the great circle to `to`.
[[nodiscard]] glm::dvec3 towards(glm::dvec3 from, glm::dvec3 to, double angle);

}  // namespace nearwalk
