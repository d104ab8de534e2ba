#pragma once

#include <glm/vec2.hpp>
#include <vector>

namespace nearwalk {

/// Shares the full turn out evenly among the points at each radius of the query-centred view. In many dimensions far
/// points all lie to one side of a query, and their projected directions would crowd into a few. Points at one radius
/// keep their order around the ring.
class AngleSpread {
 public:
  struct Sample {
    float radius = 0;
    glm::vec2 way{0};  ///< Its direction from the query, projected.
  };

  /// Learns the crowding from some of the points.
  explicit AngleSpread(std::vector<Sample> samples);

  /// A unit vector.
  [[nodiscard]] glm::vec2 direction(const Sample& point) const;

 private:
  /// The points around one radius.
  struct Band {
    float radius = 0;
    glm::vec2 centre{0};
    std::vector<float> quantiles;  ///< Of their angles about the centre, rising.
    float offset = 0;              ///< Makes their mean turn zero, so that the bands do not twist.

    [[nodiscard]] float spread(float angle) const;
  };

  /// The bands on both sides of a radius, and how far it is from the first to the second.
  struct Between {
    const Band& inner;
    const Band& outer;
    float share;
  };

  [[nodiscard]] Between bands_around(float radius) const;
  [[nodiscard]] float angle_of(const Sample& point) const;

  std::vector<Band> bands_;
};

}  // namespace nearwalk
