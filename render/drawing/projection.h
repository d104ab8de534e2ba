#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "render/drawing/angle_spread.h"
#include "render/drawing/search_record.h"
#include "render/drawing/view.h"

namespace nearwalk {

/// Gives a vector of any dimension its place in a view's world: on the unit sphere, or in the plane near the unit disc.
class Projection {
 public:
  /// A ring of the query-centred view.
  struct Ring {
    float radius;
    std::string label;
  };

  /// Where on a map the points are mostly of one class.
  struct ClassPlace {
    glm::vec3 place;
    std::uint8_t entry;  ///< Among the classes of the colours.
  };

  /// One projection serves several searches for one query among the same points, so that they can be compared.
  Projection(std::span<const SearchRecord> searches, const View& view, const Job& job);

  /// Never `automatic`, and `globe` only where the points allow it.
  [[nodiscard]] ViewKind kind() const { return kind_; }
  [[nodiscard]] bool spherical() const {
    return kind_ == ViewKind::sphere || kind_ == ViewKind::map_sphere || true_sphere();
  }
  [[nodiscard]] bool true_sphere() const { return kind_ == ViewKind::globe && points_->dim() == 3; }
  [[nodiscard]] bool query_centred() const { return kind_ == ViewKind::query || kind_ == ViewKind::stacked; }
  [[nodiscard]] bool is_map() const { return layout_ != nullptr; }
  /// Whether this is the plane of points that have two coordinates, and so is not projected at all.
  [[nodiscard]] bool own_axes() const { return own_axes_; }
  /// Whether neighbours are drawn near each other, so that their edges are short enough to read.
  [[nodiscard]] bool faithful() const { return kind_ == ViewKind::globe || own_axes_ || is_map(); }
  /// Whether every point has the same place in both.
  [[nodiscard]] bool same_world(const Projection& other) const;
  /// What is true in this view and what is not; empty for the globe.
  [[nodiscard]] const std::string& note() const { return note_; }

  /// On a map, any vector but the query takes a search of all the points.
  [[nodiscard]] glm::vec3 place(Point point) const;
  [[nodiscard]] glm::vec3 place(NodeId node) const;
  /// On the points' own axes: the coordinates that are drawn at a place.
  [[nodiscard]] glm::dvec2 coordinates_at(glm::dvec2 world) const {
    return glm::dvec2(origin_[0], origin_[1]) + world * double{extent_};
  }
  /// The place of every point, computed when it is first asked for.
  [[nodiscard]] std::span<const glm::vec3> all_places(const Job& job) const;

  /// Where a place is drawn for one layer of HNSW. Only the stacked view moves it.
  [[nodiscard]] glm::vec3 on_layer(glm::vec3 place, int layer) const;
  [[nodiscard]] int top_layer() const { return top_layer_; }

  /// The query, moved so that it lands on `world`; what the view does not show of it is kept. On a map, where
  /// only the points have places, it becomes the nearest of them.
  [[nodiscard]] std::optional<std::vector<float>> query_moved_to(glm::vec3 world) const;

  /// In a query-centred view, the radius at which a distance is drawn.
  [[nodiscard]] float radius_of(double distance) const;
  [[nodiscard]] std::vector<Ring> rings() const;
  /// A few for each class that has any, the fullest first.
  [[nodiscard]] std::span<const ClassPlace> class_places() const { return class_places_; }

 private:
  void choose_axes(std::span<const SearchRecord> searches, Basis basis, const Job& job);
  void choose_own_axes();
  void find_class_places(const PointColours& colours);
  void choose_radii(std::span<const SearchRecord> searches);
  void magnify_lowest_layer(std::span<const SearchRecord> searches);
  void spread_angles(std::span<const SearchRecord> searches);
  [[nodiscard]] AngleSpread::Sample seen_from_query(Point point) const;
  [[nodiscard]] NodeId dot_nearest(glm::vec3 world) const;
  [[nodiscard]] glm::vec3 along_axes(Point point) const;
  [[nodiscard]] double distance_at(float radius) const;

  std::shared_ptr<const Dataset> points_;
  std::vector<float> query_;
  ViewKind kind_;
  bool log_radius_;
  int edition_;
  int top_layer_ = 0;
  bool own_axes_ = false;
  std::string note_;

  std::vector<float> origin_;
  Matrix axes_;
  glm::vec3 lean_{0};  ///< The mean direction from the query, along the axes.
  float extent_ = 1;   ///< Of the projected plane.

  double zero_ = 0;   ///< The distance at the centre, which is below 0 only under the inner product.
  double inner_ = 1;  ///< Beyond zero_: the nearest node, and the farthest that a search measured.
  double outer_ = 1;
  float lowest_reach_ = 1;  ///< The radius, in the upper layers, of what fills the plate of layer 0.
  std::optional<AngleSpread> spread_;

  std::shared_ptr<const Layout> layout_;
  glm::vec3 query_on_map_{0};
  std::vector<ClassPlace> class_places_;

  mutable std::mutex places_mutex_;
  mutable std::vector<glm::vec3> places_;
};

/// Whether the points lie on a circle or an ordinary sphere, which can be drawn as they are.
[[nodiscard]] inline bool fits_globe(const Dataset& points) {
  return points.metric == Metric::angular && (points.dim() == 2 || points.dim() == 3);
}

}  // namespace nearwalk
