#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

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

  /// One projection serves several searches for one query among the same points, so that they can be compared.
  Projection(std::span<const SearchRecord> searches, const View& view, const Job& job);

  /// Never `automatic`, and `globe` only where the points allow it.
  [[nodiscard]] ViewKind kind() const { return kind_; }
  [[nodiscard]] bool spherical() const { return kind_ == ViewKind::sphere || true_sphere(); }
  [[nodiscard]] bool true_sphere() const { return kind_ == ViewKind::globe && points_->dim() == 3; }
  [[nodiscard]] bool query_centred() const { return kind_ == ViewKind::query || kind_ == ViewKind::stacked; }
  /// What is true in this view and what is not; empty for the globe.
  [[nodiscard]] const std::string& note() const { return note_; }

  [[nodiscard]] glm::vec3 place(Point point) const;
  [[nodiscard]] glm::vec3 place(NodeId node) const { return place((*points_)[node]); }
  /// The place of every point, computed when it is first asked for.
  [[nodiscard]] std::span<const glm::vec3> all_places(const Job& job) const;

  /// Where a place is drawn for one layer of HNSW. Only the stacked view moves it.
  [[nodiscard]] glm::vec3 on_layer(glm::vec3 place, int layer) const;
  [[nodiscard]] int top_layer() const { return top_layer_; }

  /// The query, moved so that it lands on `world`; what the view does not show of it is kept.
  [[nodiscard]] std::optional<std::vector<float>> query_moved_to(glm::vec3 world) const;

  /// In a query-centred view, the radius at which a distance is drawn.
  [[nodiscard]] float radius_of(double distance) const;
  [[nodiscard]] std::vector<Ring> rings() const;

 private:
  void choose_axes(std::span<const SearchRecord> searches, Basis basis, const Job& job);
  void choose_radii(std::span<const SearchRecord> searches);
  [[nodiscard]] glm::vec3 along_axes(Point point) const;
  [[nodiscard]] double distance_at(float radius) const;

  std::shared_ptr<const Dataset> points_;
  std::vector<float> query_;
  ViewKind kind_;
  bool log_radius_;
  int top_layer_ = 0;
  std::string note_;

  std::vector<float> origin_;
  Matrix axes_;
  glm::vec3 lean_{0};  ///< The mean direction from the query, along the axes.
  float extent_ = 1;   ///< Of the projected plane.

  double zero_ = 0;   ///< The distance at the centre, which is below 0 only under the inner product.
  double inner_ = 1;  ///< Beyond zero_: the nearest node, and the farthest that a search measured.
  double outer_ = 1;

  mutable std::mutex places_mutex_;
  mutable std::vector<glm::vec3> places_;
};

/// Whether the points lie on a circle or an ordinary sphere, which can be drawn as they are.
[[nodiscard]] inline bool fits_globe(const Dataset& points) {
  return points.metric == Metric::angular && (points.dim() == 2 || points.dim() == 3);
}

}  // namespace nearwalk
