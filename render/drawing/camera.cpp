#include "render/drawing/camera.h"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

namespace nearwalk {

glm::dvec3 heading(glm::dvec3 from, glm::dvec3 to) {
  const glm::dvec3 across = to - from * (glm::dot(from, to) / glm::dot(from, from));
  if (glm::length(across) > 1e-12) return glm::normalize(across);
  return glm::normalize(glm::cross(from, std::abs(from.x) < 0.9 ? glm::dvec3(1, 0, 0) : glm::dvec3(0, 1, 0)));
}

double angle_between(glm::dvec3 a, glm::dvec3 b) { return 2 * std::atan2(glm::length(a - b), glm::length(a + b)); }

glm::dvec3 towards(glm::dvec3 from, glm::dvec3 to, double angle) {
  return from * std::cos(angle) + heading(from, to) * std::sin(angle);
}

Viewport::Viewport(const Camera& camera, glm::vec2 size, bool spherical)
    : camera_(camera), size_(size), spherical_(spherical) {
  camera_.look = glm::normalize(camera.look);
  camera_.up = heading(camera_.look, camera.up);
  camera_.zoom = std::clamp(camera.zoom, Camera::least_zoom, Camera::greatest_zoom);
  camera_.wrap = spherical ? std::clamp(camera.wrap, 0.0, Camera::greatest_wrap) : 0;
  right_ = glm::cross(camera_.up, camera_.look);
  scale_ = camera_.zoom * 0.46 * std::max(1.0F, std::min(size.x, size.y));
}

glm::dvec3 Viewport::wrapped(glm::dvec3 eye, double wrap) {
  const double radius = glm::length(eye);
  const double across = std::sqrt(1 - wrap * wrap);
  return glm::dvec3(eye.x * across, eye.y * across, eye.z + wrap * radius) * (radius / (radius + wrap * eye.z));
}

std::optional<glm::dvec3> Viewport::to_world(glm::vec2 pixel) const {
  const glm::dvec2 eye((pixel.x - size_.x / 2) / scale_, (size_.y / 2 - pixel.y) / scale_);
  if (!spherical_) return glm::dvec3(eye + camera_.pan, 0);
  const double depth_squared = 1 - glm::dot(eye, eye);
  if (depth_squared < 0) return std::nullopt;
  glm::dvec3 plain(eye, std::sqrt(depth_squared));
  if (camera_.wrap != 0) plain = wrapped(plain, -camera_.wrap);
  return right_ * plain.x + camera_.up * plain.y + camera_.look * plain.z;
}

Camera Viewport::dragged(glm::vec2 by) const {
  Camera moved = camera_;
  const glm::dvec2 shift(-by.x / scale_, by.y / scale_);
  if (spherical_) {
    moved.look = towards(camera_.look, right_ * shift.x + camera_.up * shift.y, glm::length(shift) / stretch(1));
    moved.up = heading(moved.look, camera_.up);
  } else {
    moved.pan += shift;
  }
  return moved;
}

Camera Viewport::zoomed(double factor, glm::vec2 pixel) const {
  Camera closer = camera_;
  closer.zoom *= factor;
  Viewport result(closer, size_, spherical_);
  if (const auto anchor = to_world(pixel)) {
    // A drag moves a point near the limb less than it moves the middle, so it takes a few to bring it back.
    for (int i = 0; i < 4 && result.to_world(pixel); ++i) {
      result = Viewport(result.dragged(pixel - result.to_screen(*anchor)), size_, spherical_);
    }
  }
  return result.camera();
}

}  // namespace nearwalk
