#include "render/drawing/projection.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/geometric.hpp>
#include <numeric>

#include "core/reduce/layout.h"
#include "core/runtime/job.h"
#include "core/space/linear_algebra.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

/// Where the log scale puts the nearest node, which leaves the query's marker some room.
constexpr double innermost_radius = 0.14;

/// The share of its plate's radius that the search in layer 0 is given. All farther points share the rest.
constexpr float lowest_layer_room = 0.86F;

ViewKind kind_that_works(const View& view, std::span<const SearchRecord> searches) {
  if (const auto& layout = searches.front().layout)
    return layout->surface == LayoutSurface::sphere ? ViewKind::map_sphere : ViewKind::map;
  const bool layered = std::ranges::any_of(searches, [](const SearchRecord& s) { return !s.graph->upper.empty(); });
  const bool globe = fits_globe(*searches.front().points);
  const bool flat = searches.front().points->dim() == 2 && view.edition > 1;
  switch (view.kind) {
    case ViewKind::automatic:
      return layered ? ViewKind::stacked : globe ? ViewKind::globe : flat ? ViewKind::plane : ViewKind::query;
    case ViewKind::globe:
    case ViewKind::map_sphere:
      return globe ? ViewKind::globe : ViewKind::sphere;
    case ViewKind::stacked:
      return layered ? ViewKind::stacked : ViewKind::query;
    case ViewKind::map:
      return ViewKind::plane;
    default:
      return view.kind;
  }
}

std::string note_on(const Layout& layout) {
  if (!layout.kept) return "The map has not settled yet.";
  return fmt::format(
      "{}{} keeps {:.0f}% of each point's {} nearest; distances are not true, and the query is placed by its "
      "neighbours.",
      layout.file.empty() ? "The map" : "The map in " + shortened(layout.file, 40),
      layout.depth_lost ? ", pushed onto a sphere," : "", 100 * *layout.kept,
      std::min(Layout::neighbourhood, layout.places.size() - 1));
}

/// Moves the radius `from` to `to`, and the others in proportion between it and 0 or 1.
float bent(float radius, float from, float to) {
  return radius <= from ? radius * to / from : to + (radius - from) * (1 - to) / (1 - from);
}

glm::vec3 vector_of(std::span<const float> place) { return {place[0], place[1], place[2]}; }

/// The nodes whose principal components become the axes.
std::vector<NodeId> basis_nodes(std::span<const SearchRecord> searches, Basis basis) {
  const Dataset& points = *searches.front().points;
  std::vector<NodeId> nodes;
  for (const SearchRecord& search : searches) {
    for (const Probe& probe : search.trace.probes) {
      if (basis == Basis::search && (probe.entered || search.trace.steps.size() < 12)) nodes.push_back(probe.node);
    }
  }
  const bool from_data = nodes.size() < 4;
  const std::size_t available = from_data ? points.size() : nodes.size();
  const std::size_t count = std::min(available, std::clamp<std::size_t>(800000 / points.dim(), 64, 1500));
  std::vector<NodeId> spread(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t at = i * available / count;
    spread[i] = from_data ? static_cast<NodeId>(at) : nodes[at];
  }
  return spread;
}

float dot_product(Point a, Point b) { return 1 - key_between(Metric::inner_product, a, b); }

void scale_to_unit(std::span<float> vector) {
  const double length = std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
  for (float& value : vector) value = length > 0 ? static_cast<float>(value / length) : 0;
}

/// The direction of each node from `origin`, and its opposite: with both, the mean is zero, and the principal
/// components are those about the origin. On a sphere, a direction from the query is taken along the surface.
Matrix directions_from(Point origin, const Dataset& points, std::span<const NodeId> nodes) {
  Matrix directions(2 * nodes.size(), points.dim());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Row point = points[nodes[i]];
    const float share = points.metric == Metric::angular ? dot_product(point, origin) : 1;
    for (std::size_t j = 0; j < point.size(); ++j) directions[2 * i][j] = point[j] - share * origin[j];
    scale_to_unit(directions[2 * i]);
    std::ranges::transform(directions[2 * i], directions[2 * i + 1].begin(), std::negate());
  }
  return directions;
}

}  // namespace

std::span<const Choice> view_choices() {
  static constexpr Choice choices[] = {
      {"auto", "Automatic",
       "The map of --layout, stacked layers for HNSW, the globe or the plane for points that fit it, else "
       "query-centred."},
      {"globe", "Globe", "The sphere itself, where d is 1 or 2."},
      {"query", "Query-centred",
       "A node's radius is its true distance to the query; its angle comes from a projection."},
      {"sphere", "Projected sphere", "Three principal components, scaled onto a sphere. Distances are not true."},
      {"plane", "Projected plane",
       "Two principal components, on which distances are not true; or the points' own axes, if they have two."},
      {"stacked", "Stacked layers", "The query-centred view of each layer of HNSW, one above another."},
      {"map", "Map", "A map of the plane that keeps neighbours together. Distances are not true."},
      {"map-sphere", "Map on the globe", "The same on a sphere, which has no edge and no middle."},
  };
  return choices;
}

Projection::Projection(std::span<const SearchRecord> searches, const View& view, const Job& job)
    : points_(searches.front().points),
      query_(searches.front().trace.query),
      kind_(kind_that_works(view, searches)),
      log_radius_(view.log_radius),
      edition_(view.edition),
      layout_(searches.front().layout) {
  if (kind_ == ViewKind::globe) return;
  if (layout_) {
    query_on_map_ = vector_of(place_among(*layout_, searches.front().around_query));
    note_ = note_on(*layout_);
    if (searches.front().colours && layout_->kept) find_class_places(*searches.front().colours);
    return;
  }
  if (kind_ == ViewKind::plane && points_->dim() == 2 && edition_ > 1) {
    choose_own_axes();
    return;
  }
  choose_axes(searches, view.basis, job);
  if (query_centred()) {
    choose_radii(searches);
    note_ = fmt::format("Radius is the true distance to the query{}; the angle is projected.",
                        log_radius_ ? ", on a log scale" : "");
  }
  for (const SearchRecord& search : searches) {
    if (kind_ == ViewKind::stacked) top_layer_ = std::max(top_layer_, static_cast<int>(search.graph->upper.size()));
  }
  if (edition_ > 1 && top_layer_ > 0) magnify_lowest_layer(searches);
  if (edition_ > 1 && query_centred() && points_->dim() > 3) spread_angles(searches);
}

bool Projection::same_world(const Projection& other) const {
  return faithful() && other.faithful() && kind_ == other.kind_ && points_ == other.points_ &&
         layout_ == other.layout_ && origin_ == other.origin_ && extent_ == other.extent_;
}

void Projection::choose_own_axes() {
  glm::vec2 low(HUGE_VALF);
  glm::vec2 high(-HUGE_VALF);
  for (NodeId node = 0; node < points_->size(); ++node) {
    const Point point = points_->vectors.peek(node);
    low = glm::min(low, {point[0], point[1]});
    high = glm::max(high, {point[0], point[1]});
  }
  const glm::vec2 middle = low / 2.0F + high / 2.0F;
  const auto reach = [&](glm::vec2 to) { return std::max(std::abs(to.x - middle.x), std::abs(to.y - middle.y)); };
  // Only a query that would be out of the picture changes the scale.
  extent_ = std::max(1.05F * reach(high), reach({query_[0], query_[1]}));
  if (extent_ == 0) extent_ = 1;
  origin_ = {middle.x, middle.y};
  axes_ = zero_matrix(2, 2);
  axes_[0][0] = axes_[1][1] = 1;
  own_axes_ = true;
  note_ = points_->metric == Metric::l2 ? "Drawn on the points' own axes: distances are true."
                                        : "Drawn on the points' own axes.";
}

void Projection::magnify_lowest_layer(std::span<const SearchRecord> searches) {
  std::vector<float> radii;
  for (const SearchRecord& search : searches) {
    for (const Probe& probe : search.trace.probes) {
      if (probe.step > 0 && search.trace.steps[probe.step - 1].layer == 0)
        radii.push_back(radius_of(points_->distance(query_, probe.node)));
    }
  }
  if (radii.empty()) return;
  // A few long edges, which the search measures and rejects, should not decide the scale.
  const auto nearly_all = radii.begin() + static_cast<std::ptrdiff_t>(radii.size() * 9 / 10);
  std::ranges::nth_element(radii, nearly_all);
  if (*nearly_all > 0.9F * lowest_layer_room || *nearly_all < 1e-4F) return;
  lowest_reach_ = *nearly_all;
  note_ += " Layer 0 is magnified about the query.";
}

void Projection::spread_angles(std::span<const SearchRecord> searches) {
  std::vector<AngleSpread::Sample> samples;
  const auto take = [&](std::size_t available, std::size_t most, const auto& node_at) {
    const std::size_t count = std::min(available, most);
    for (std::size_t i = 0; i < count; ++i) {
      const AngleSpread::Sample sample = seen_from_query((*points_)[node_at(i * available / count)]);
      if (sample.radius > 0 && sample.radius <= 1) samples.push_back(sample);
    }
  };
  const std::size_t affordable = std::clamp<std::size_t>(2'000'000 / points_->dim(), 256, 3000);
  take(points_->size(), affordable, [](std::size_t at) { return at; });
  for (const SearchRecord& search : searches) {
    const std::vector<Probe>& probes = search.trace.probes;
    take(probes.size(), affordable / 3 / searches.size(), [&](std::size_t at) { return probes[at].node; });
  }
  // A handful of points do not crowd.
  if (samples.size() < 32) return;
  spread_.emplace(std::move(samples));
  note_.replace(note_.find("projected"), std::string_view("projected").size(), "projected, then spread out");
}

AngleSpread::Sample Projection::seen_from_query(Point point) const {
  const float key = key_between(points_->metric, query_, point);
  const float away = std::sqrt(points_->metric == Metric::inner_product ? key_between(Metric::l2, query_, point) : key);
  if (away == 0) return {};
  return {radius_of(distance_of_key(points_->metric, key)), glm::vec2(along_axes(point)) / away};
}

void Projection::choose_axes(std::span<const SearchRecord> searches, Basis basis, const Job& job) {
  const std::vector<NodeId> nodes = basis_nodes(searches, basis);
  const bool about_origin = query_centred() || (kind_ == ViewKind::sphere && points_->name.empty());
  // Real data lies mostly to one side of a query, so there the angle is taken about the mean direction.
  const bool one_sided = query_centred() && points_->dim() > 3;
  Matrix directions;
  Rows rows;
  if (about_origin) {
    origin_ = query_centred() ? query_ : std::vector<float>(query_.size(), 0);
    directions = directions_from(origin_, *points_, nodes);
    for (std::size_t i = 0; i < directions.size(); i += one_sided ? 2 : 1) rows.emplace_back(directions[i]);
  } else {
    rows = points_->vectors.rows(nodes);
  }
  Components components = principal_components(rows, kind_ == ViewKind::sphere ? 3 : 2, job.quietly());
  if (!about_origin) origin_ = std::move(components.mean);
  axes_ = std::move(components.axes);
  for (std::size_t axis = 0; one_sided && axis < axes_.size(); ++axis)
    lean_[static_cast<int>(axis)] = dot_product(axes_[axis], components.mean);

  float extent = glm::length(along_axes(query_));
  for (const NodeId node : nodes) extent = std::max(extent, glm::length(along_axes((*points_)[node])));
  extent_ = extent > 0 ? extent : 1;

  const double kept = std::accumulate(components.variances.begin(), components.variances.end(), 0.0);
  note_ = fmt::format("Projected on {} principal components of {} ({:.0f}% of the variance): distances are not true.",
                      axes_.size(), basis == Basis::data ? "the data" : "this search",
                      components.total_variance > 0 ? 100 * kept / components.total_variance : 100);
}

void Projection::choose_radii(std::span<const SearchRecord> searches) {
  std::vector<double> distances;
  for (const SearchRecord& search : searches) {
    for (const Probe& probe : search.trace.probes) distances.push_back(points_->distance(query_, probe.node));
    for (const Neighbour& nearest : search.nearest) distances.push_back(points_->distance(query_, nearest.node));
  }
  const auto [least, greatest] = std::ranges::minmax(distances);
  if (least < 0) zero_ = least - 0.1 * (greatest - least);
  outer_ = greatest > zero_ ? 1.03 * (greatest - zero_) : 1;
  inner_ = outer_ / 1.2;
  for (const double distance : distances) {
    if (distance - zero_ > outer_ * 1e-7) inner_ = std::min(inner_, distance - zero_);
  }
}

glm::vec3 Projection::along_axes(Point point) const {
  // Eight sums side by side let the compiler use its vector registers.
  glm::vec3 along(0);
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    const float* direction = axes_[axis].data();
    std::array<float, 8> sums{};
    std::size_t i = 0;
    for (; i + 8 <= point.size(); i += 8) {
      for (std::size_t j = 0; j < 8; ++j) sums[j] += (point[i + j] - origin_[i + j]) * direction[i + j];
    }
    for (; i < point.size(); ++i) sums[0] += (point[i] - origin_[i]) * direction[i];
    along[static_cast<int>(axis)] = std::accumulate(sums.begin(), sums.end(), 0.0F);
  }
  return along;
}

glm::vec3 Projection::place(Point point) const {
  const auto direction_of = [](glm::vec3 along) {
    const float length = glm::length(along);
    return length > 0 ? along / length : glm::vec3(1, 0, 0);
  };
  switch (kind_) {
    case ViewKind::automatic:
    case ViewKind::globe:
      break;
    case ViewKind::map:
    case ViewKind::map_sphere: {
      if (std::ranges::equal(point, query_)) return query_on_map_;
      Neighbour nearest{HUGE_VALF};
      for (NodeId node = 0; node < points_->size(); ++node)
        nearest = std::min(nearest, {points_->key(point, node), node});
      return place(nearest.node);
    }
    case ViewKind::plane:
      return along_axes(point) / extent_;
    case ViewKind::sphere:
      return direction_of(along_axes(point));
    case ViewKind::query:
    case ViewKind::stacked: {
      if (std::ranges::equal(point, query_)) return glm::vec3(0);
      if (spread_) {
        const AngleSpread::Sample seen = seen_from_query(point);
        return {spread_->direction(seen) * seen.radius, 0};
      }
      const float key = key_between(points_->metric, query_, point);
      const float away =
          std::sqrt(points_->metric == Metric::inner_product ? key_between(Metric::l2, query_, point) : key);
      return direction_of(along_axes(point) - lean_ * away) * radius_of(distance_of_key(points_->metric, key));
    }
  }
  return {point[0], point[1], point.size() > 2 ? point[2] : 0};
}

glm::vec3 Projection::place(NodeId node) const {
  return layout_ ? vector_of(layout_->places[node]) : place((*points_)[node]);
}

std::span<const glm::vec3> Projection::all_places(const Job& job) const {
  if (layout_) return {reinterpret_cast<const glm::vec3*>(layout_->places.data()), points_->size()};
  if (const auto values = points_->vectors.contiguous(); true_sphere() && !values.empty()) {
    return {reinterpret_cast<const glm::vec3*>(values.data()), points_->size()};
  }
  const std::scoped_lock lock(places_mutex_);
  if (places_.empty()) {
    std::vector<glm::vec3> places(points_->size());
    parallel_for(places.size(), 2048, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
      for (std::size_t node = begin; node < end; ++node) places[node] = place(points_->vectors.peek(node));
    });
    points_->vectors.require_intact();
    places_ = std::move(places);
  }
  return places_;
}

glm::vec3 Projection::on_layer(glm::vec3 place, int layer) const {
  if (top_layer_ == 0) return place;
  // Most of the search happens in layer 0, so its plate is the deepest.
  const auto top = static_cast<float>(top_layer_);
  const float lowest_share = edition_ > 1 ? std::max(5.0F, 1.7F * top) : 2.8F;
  if (const float radius = glm::length(place); layer > 0 && lowest_reach_ < 1 && radius > 0)
    place *= bent(radius, lowest_layer_room, lowest_reach_) / radius;
  const float unit = 2.1F / (lowest_share + top);
  const float depth = layer == 0 ? lowest_share * unit : unit;
  const float bottom = -1.05F + (layer == 0 ? 0 : unit * (lowest_share + static_cast<float>(layer - 1)));
  return {place.x, bottom + depth / 2 + place.y * (depth - 0.12F * unit) / 2, 0};
}

float Projection::radius_of(double distance) const {
  const double beyond = std::max(0.0, distance - zero_);
  const auto radius = static_cast<float>(
      !log_radius_      ? beyond / outer_
      : beyond < inner_ ? innermost_radius * beyond / inner_
                        : std::lerp(innermost_radius, 1.0, std::log(beyond / inner_) / std::log(outer_ / inner_)));
  return lowest_reach_ < 1 ? bent(radius, lowest_reach_, lowest_layer_room) : radius;
}

double Projection::distance_at(float radius) const {
  if (lowest_reach_ < 1) radius = bent(radius, lowest_layer_room, lowest_reach_);
  if (!log_radius_) return zero_ + radius * outer_;
  if (radius < innermost_radius) return zero_ + inner_ * radius / innermost_radius;
  return zero_ + inner_ * std::pow(outer_ / inner_, (radius - innermost_radius) / (1 - innermost_radius));
}

std::vector<Projection::Ring> Projection::rings() const {
  std::vector<Ring> rings;
  for (const float wanted : {0.2F, 0.4F, 0.6F, 0.8F, 0.97F}) {
    // The roundest distance that is drawn near the wanted radius.
    const double distance = distance_at(wanted);
    double step = std::pow(10, std::ceil(std::log10(std::abs(distance) + outer_ * 1e-9)));
    for (int i = 0; i < 12; ++i, step /= i % 2 == 1 ? 2 : 5) {
      const double round = std::round(distance / step) * step;
      const float radius = radius_of(round);
      if (std::abs(radius - wanted) > 0.06F || radius > 1) continue;
      rings.push_back({radius, distance_in_words(points_->metric, round)});
      break;
    }
  }
  return rings;
}

NodeId Projection::dot_nearest(glm::vec3 world) const {
  Neighbour nearest{HUGE_VALF};
  for (NodeId node = 0; node < points_->size(); ++node)
    nearest = std::min(nearest, {glm::distance(place(node), world), node});
  return nearest.node;
}

std::optional<std::vector<float>> Projection::query_moved_to(glm::vec3 world) const {
  if (layout_) {
    const Row row = (*points_)[dot_nearest(world)];
    return std::vector(row.begin(), row.end());
  }
  if (kind_ == ViewKind::stacked || (glm::length(world) == 0 && !own_axes_)) return std::nullopt;
  std::vector<float> moved = query_;
  glm::vec3 shift = world * extent_ - along_axes(query_);
  if (kind_ == ViewKind::globe) {
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] = world[static_cast<int>(i)];
  } else if (kind_ == ViewKind::sphere) {
    shift = world * glm::length(along_axes(query_)) - along_axes(query_);
  } else if (kind_ == ViewKind::query) {
    const auto distance = static_cast<float>(distance_at(glm::length(world)) - zero_);
    const bool angular = points_->metric == Metric::angular;
    for (float& value : moved) value *= angular ? std::cos(distance) : 1;
    shift = glm::normalize(world) * (angular ? std::sin(distance) : distance);
  }
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] += shift[static_cast<int>(axis)] * axes_[axis][i];
  }
  if (points_->metric == Metric::angular) scale_to_unit(moved);
  return moved;
}

}  // namespace nearwalk
