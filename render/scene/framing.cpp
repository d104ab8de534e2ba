#include "render/scene/framing.h"

#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

namespace nearwalk {
namespace {

/// Frames the query and everything within `radius` of it, leaning towards `other`.
Camera frame(const Layout& layout, glm::dvec3 other, double radius) {
  const glm::dvec3 query = layout.query;
  Camera camera;
  if (layout.projection->spherical()) {
    // The query stays well away from the limb, unless that would hide the other behind it.
    const double apart = angle_between(query, other);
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

double span_to(const Layout& layout, glm::dvec3 place) {
  return layout.projection->spherical() ? angle_between(layout.query, place)
                                        : glm::distance(glm::dvec3(layout.query), place);
}

/// How far from the query the things of interest at a step lie: its node and the ends of that node's local edges.
double radius_at(const Layout& layout, std::size_t step) {
  const Trace& trace = layout.trace();
  double radius = span_to(layout, layout.places[layout.current(step)]);
  // A late step may measure nothing new, so the steps just before it count too.
  for (std::size_t probe = trace.probes_after(step - std::min<std::size_t>(step, 2)); probe < trace.probes_after(step);
       ++probe) {
    if (trace.probes[probe].via == Via::local_edge) radius = std::max(radius, span_to(layout, layout.places[probe]));
  }
  for (const Neighbour& nearest : layout.search.nearest) {
    radius = std::max(radius, 2 * span_to(layout, layout.projection->place(nearest.node)));
  }
  return radius;
}

Camera following(const Layout& layout, double playhead) {
  const auto at_step = [&](std::size_t step) {
    // A beam turns back to nodes that it passed. Looking ahead to them keeps the camera from pumping in and out.
    double radius = 0;
    for (std::size_t later = step; later <= std::min(layout.last_step(), step + 24); ++later) {
      radius = std::max(radius, radius_at(layout, later));
    }
    return frame(layout, layout.places[layout.best[step - std::min<std::size_t>(step, 1)]], radius);
  };
  const std::size_t before = std::min(static_cast<std::size_t>(playhead), layout.last_step());
  const Camera from = at_step(before);
  Camera to = at_step(std::min(before + 1, layout.last_step()));
  const double share = eased(playhead - static_cast<double>(before));
  // The shift keeps pace with the width of the picture, or the target would leave it on the way.
  const double zoom = from.zoom * std::pow(to.zoom / from.zoom, share);
  const double widths = 1 / to.zoom - 1 / from.zoom;
  const double shift = std::abs(widths) < 1e-9 ? share : (1 / zoom - 1 / from.zoom) / widths;
  return {glm::normalize(from.look + (to.look - from.look) * shift), to.up, from.pan + (to.pan - from.pan) * shift,
          zoom};
}

}  // namespace

Camera camera_of(const View& view, const Layout& layout, double playhead) {
  if (view.camera_mode == CameraMode::free) return view.camera;
  if (layout.projection->kind() == ViewKind::stacked) return {};
  if (view.camera_mode == CameraMode::follow) return following(layout, playhead);
  if (!layout.projection->spherical()) return {};
  double radius = radius_at(layout, layout.last_step());
  for (std::size_t probe = 0; probe < layout.places.size(); ++probe) {
    if (layout.trace().probes[probe].via != Via::long_link)
      radius = std::max(radius, span_to(layout, layout.places[probe]));
  }
  Camera camera = frame(layout, layout.places[layout.best.front()], radius);
  if (camera.zoom < 1.6) camera.zoom = 1;  // A globe that is barely cropped looks like a mistake.
  return camera;
}

}  // namespace nearwalk
