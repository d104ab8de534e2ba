#include "render/drawing/placed_search.h"

#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

namespace nearwalk {
namespace {

constexpr double least_cropping_zoom = 1.6;  // A globe that is barely cropped looks like a mistake.

std::vector<std::size_t> best_by_step(const SearchRecord& search) {
  const Trace& trace = search.trace;
  const auto order = [&](std::size_t probe) {
    const NodeId node = trace.probes[probe].node;
    return std::pair(search.points->is_deleted(node) || !search.passes(node), trace.probes[probe].key);
  };
  std::vector<std::size_t> best;
  std::size_t leader = 0;
  for (std::size_t step = 0, probe = 0; step <= trace.steps.size(); ++step) {
    for (; probe < trace.probes_after(step); ++probe) {
      const bool kept = trace.probes[probe].entered || search.filtering == Filtering::answers;
      if (kept && order(probe) < order(leader)) leader = probe;
    }
    best.push_back(leader);
  }
  if (!trace.reranked.empty()) {
    // HNSW may have measured it in an upper layer too. It is the last time that put it in the beam.
    for (std::size_t probe = 0; probe < trace.probes.size(); ++probe) {
      if (trace.probes[probe].entered && trace.probes[probe].node == trace.reranked.front().node) leader = probe;
    }
    best.push_back(leader);
  }
  best.resize(best.size() + search.epilogue.size(), leader);
  return best;
}

std::vector<double> reach_by_step(const SearchRecord& search, const Job& job) {
  const Dataset& points = *search.points;
  const Graph& graph = *search.graph;
  std::vector<double> reach;
  for (const Step& step : search.trace.steps) {
    double farthest = graph.threshold.value_or(0);
    for (const NodeId end : graph.layer(step.layer).of(step.node, job)) {
      farthest = std::max(farthest, points.distance(points[step.node], end));
    }
    reach.push_back(farthest);
  }
  return reach;
}

/// Looks at the middle of the way between two points of the sphere, and wraps it if they would be near the limb.
Camera between(glm::dvec3 query, glm::dvec3 other) {
  constexpr double farthest_out = 1.02;
  const double half = angle_between(query, other) / 2;
  const double squeeze = std::pow(std::tan(farthest_out / 2) / std::tan(std::max(half, farthest_out) / 2), 2);
  return {.look = towards(query, other, half), .up = heading(query, {0, 1, 0}), .wrap = (1 - squeeze) / (1 + squeeze)};
}

/// Frames the query and everything within `radius` of it, leaning towards `other`.
Camera frame(const PlacedSearch& placed, glm::dvec3 other, double radius) {
  const glm::dvec3 query = placed.query;
  Camera camera;
  if (placed.projection->spherical()) {
    // The query stays well away from the limb, unless that would hide the other behind it.
    const double apart = angle_between(query, other);
    if (placed.edition >= 2 && apart > 1.4) return between(query, other);
    const double lean = std::max(std::min({apart / 2, radius / 3, 0.72}), std::min(apart - 1.3, 1.15));
    camera.look = towards(query, other, lean);
    // The query's own direction gives an `up` that cannot spin, since the camera never leans as far as that pole.
    camera.up = heading(query, {0, 1, 0});
    camera.zoom = 1 / std::sin(std::clamp(1.15 * (radius - lean / 2), 1e-6, std::numbers::pi / 2));
  } else {
    const double zoom = std::max(1.0, 1 / std::max(1.15 * radius, 1e-6));
    camera.pan = glm::dvec2(query) * std::min(1.0, zoom - 1);
    camera.zoom = zoom;
  }
  camera.zoom = std::min(camera.zoom, Camera::greatest_zoom);
  return camera;
}

double span_to(const PlacedSearch& placed, glm::dvec3 place) {
  return placed.projection->spherical() ? angle_between(placed.query, place)
                                        : glm::distance(glm::dvec3(placed.query), place);
}

/// How far from the query the things of interest at a step lie: its node and the ends of that node's local edges.
double radius_at(const PlacedSearch& placed, std::size_t step) {
  const Trace& trace = placed.trace();
  double radius = span_to(placed, placed.places[placed.current(step)]);
  // A late step may measure nothing new, so the steps just before it count too.
  for (std::size_t probe = trace.probes_after(step - std::min<std::size_t>(step, 2)); probe < trace.probes_after(step);
       ++probe) {
    if (trace.probes[probe].via == Via::local_edge) radius = std::max(radius, span_to(placed, placed.places[probe]));
  }
  // An insertion goes on to judge all of its last beam.
  if (!placed.search.epilogue.empty() && step >= trace.steps.size()) {
    for (const Neighbour& candidate : trace.beam_after(trace.steps.size()))
      radius = std::max(radius, span_to(placed, placed.projection->place(candidate.node)));
  }
  for (const Neighbour& nearest : placed.search.nearest) {
    radius = std::max(radius, 2 * span_to(placed, placed.projection->place(nearest.node)));
  }
  return radius;
}

Ending ending_of(const PlacedSearch& placed, const Job& job) {
  const SearchRecord& search = placed.search;
  Ending ending;
  if (search.nearest.empty() || !search.graph->local) return ending;
  const Projection& projection = *placed.projection;
  const auto place = [&](NodeId node) { return projection.on_layer(projection.place(node), 0); };
  const auto span = [&](glm::vec3 to) -> double { return glm::distance(projection.on_layer(placed.query, 0), to); };
  const auto star_of = [&](NodeId node) {
    Ending::Star star{place(node)};
    const NodeList ends = search.graph->local->of(node, job);
    for (const NodeId end : ends.first(std::min<std::size_t>(ends.size(), 64))) star.ends.push_back(place(end));
    std::ranges::sort(star.ends, {}, span);
    ending.radius = std::max(ending.radius, 1.3 * span(star.place));
    // A projection may throw a few ends far away.
    if (!star.ends.empty()) {
      const double usual = span(star.ends[star.ends.size() / 2]);
      ending.radius = std::max(ending.radius, std::min(span(star.ends.back()), 2 * usual));
    }
    return star;
  };
  ending.nearest = star_of(search.nearest.front().node);
  if (search.stopped_short()) ending.answer = star_of(search.trace.answers.front().node);
  for (const Neighbour& nearest : search.nearest) ending.radius = std::max(ending.radius, span(place(nearest.node)));
  return ending;
}

/// The start and the query on either side of the middle, with all that the search measured near its way.
Camera whole_search(const PlacedSearch& placed) {
  Camera camera = between(placed.query, placed.places[placed.best.front()]);
  double radius = angle_between(camera.look, placed.query) + radius_at(placed, placed.last_step());
  for (std::size_t i = 0; i < placed.places.size(); ++i) {
    const Probe& probe = placed.trace().probes[i];
    if (probe.via != Via::long_link || probe.entered)
      radius = std::max(radius, angle_between(camera.look, placed.places[i]));
  }
  const double zoom = 1 / std::sin(std::clamp(1.15 * radius, 1e-6, std::numbers::pi / 2));
  camera.zoom = zoom < least_cropping_zoom ? 1 : std::min(zoom, Camera::greatest_zoom);
  return camera;
}

Camera following(const PlacedSearch& placed, double playhead) {
  const auto at_step = [&](std::size_t step) {
    // A beam turns back to nodes that it passed. Looking ahead to them keeps the camera from pumping in and out.
    double radius = 0;
    for (std::size_t later = step; later <= std::min(placed.last_step(), step + 24); ++later) {
      radius = std::max(radius, radius_at(placed, later));
    }
    return frame(placed, placed.places[placed.best[step - std::min<std::size_t>(step, 1)]], radius);
  };
  const std::size_t before = std::min(static_cast<std::size_t>(playhead), placed.last_step());
  const Camera from = at_step(before);
  Camera to = at_step(std::min(before + 1, placed.last_step()));
  const double share = eased(playhead - static_cast<double>(before));
  // The shift keeps pace with the width of the picture, or the target would leave it on the way.
  const double zoom = from.zoom * std::pow(to.zoom / from.zoom, share);
  const double widths = 1 / to.zoom - 1 / from.zoom;
  const double shift = std::abs(widths) < 1e-9 ? share : (1 / zoom - 1 / from.zoom) / widths;
  return {glm::normalize(from.look + (to.look - from.look) * shift), to.up, from.pan + (to.pan - from.pan) * shift,
          zoom, std::lerp(from.wrap, to.wrap, share)};
}

}  // namespace

double PlacedSearch::nearest_distance() const {
  return search.nearest.empty() ? 0 : distance_of_key(points().metric, search.nearest.front().key);
}

PlacedSearches place_searches(std::vector<SearchRecord> searches, const View& view, const Job& job) {
  const auto projection = std::make_shared<const Projection>(searches, view, job);
  const auto cloud = std::make_shared<LazyCloud>();
  PlacedSearches all;
  for (SearchRecord& search : searches) {
    PlacedSearch placed{std::move(search), projection};
    const Trace& trace = placed.trace();
    placed.query = projection->place(trace.query);
    for (const Probe& probe : trace.probes) {
      placed.places.push_back(projection->place(probe.node));
      placed.distances.push_back(placed.points().distance(trace.query, probe.node));
    }
    placed.best = best_by_step(placed.search);
    if (view.layers[Layer::step_caps] && projection->true_sphere()) placed.reach = reach_by_step(placed.search, job);
    placed.ending = ending_of(placed, job);
    placed.cloud = cloud;
    placed.edition = view.edition;
    all.push_back(std::make_shared<const PlacedSearch>(std::move(placed)));
  }
  return all;
}

bool needs_placing_again(const View& made_for, const View& wanted) {
  const auto inputs = [](const View& view) {
    return std::tuple(view.kind, view.basis, view.log_radius, view.layers[Layer::step_caps],
                      view.layers[Layer::components], view.layers[Layer::pruned], view.layers[Layer::needed_path],
                      view.layers[Layer::failing_queries], view.layers[Layer::failing_starts],
                      view.layers[Layer::unreachable], view.colour, view.ramp, view.edition);
  };
  return inputs(made_for) != inputs(wanted);
}

Camera camera_of(const View& view, const PlacedSearch& placed, double playhead) {
  if (view.camera_mode == CameraMode::free) return view.camera;
  if (placed.projection->kind() == ViewKind::stacked) return {};
  if (view.camera_mode == CameraMode::follow) return following(placed, playhead);
  if (!placed.projection->spherical()) return {};
  if (placed.edition >= 2) return whole_search(placed);
  double radius = radius_at(placed, placed.last_step());
  for (std::size_t probe = 0; probe < placed.places.size(); ++probe) {
    if (placed.trace().probes[probe].via != Via::long_link)
      radius = std::max(radius, span_to(placed, placed.places[probe]));
  }
  Camera camera = frame(placed, placed.places[placed.best.front()], radius);
  if (camera.zoom < least_cropping_zoom) camera.zoom = 1;
  return camera;
}

}  // namespace nearwalk
