#include <cmath>
#include <glm/geometric.hpp>

#include "render/drawing/drawing_builder.h"
#include "render/drawing/picture.h"
#include "render/drawing/placed_search.h"

namespace nearwalk {
namespace {

/// A step is animated in three parts: the search moves to its node, measures the neighbours, and takes the verdict.
class SearchMarks {
 public:
  SearchMarks(const Picture& picture, double playhead, Drawing& drawing)
      : picture_(picture),
        placed_(picture.placed),
        trace_(placed_.trace()),
        projection_(*placed_.projection),
        builder_(drawing, picture.viewport, picture.magnification > 0 ? 0 : 0.25F, picture.mark_scale),
        step_(std::min(static_cast<std::size_t>(std::ceil(playhead)), placed_.last_step())) {
    const double phase = step_ == 0 ? 1 : playhead - static_cast<double>(step_ - 1);
    moved_ = static_cast<float>(eased(phase / 0.25));
    measured_ = static_cast<float>(eased((phase - 0.25) / 0.35));
    judged_ = static_cast<float>(eased((phase - 0.65) / 0.35));
    settled_ = judged_ > 0 ? step_ : step_ - 1;
    // Where a search measures thousands of nodes, or takes steps of a few pixels, their marks give way.
    crowding_ = trace_.probes.size() > 1500 ? 0.62F : trace_.probes.size() > 400 ? 0.8F : 1;
    if (picture.magnification > 0) crowding_ = 1;
  }

  void draw() {
    const Layers& on = picture_.layers;
    if (!placed_.search.epilogue.empty() && step_ > trace_.steps.size()) return draw_epilogue();
    if (on[Layer::cap]) cap_through_best();
    if (on[Layer::step_caps] && !placed_.reach.empty()) caps_of_step();
    if (on[Layer::local_edges] && !projection_.true_sphere()) edges_tried();
    if (picture_.magnification > 0) edges_of_ending();
    if (on[Layer::rejected]) rejected();
    if (on[Layer::examined]) examined();
    builder_.layer("overlays");
    for (const Overlay& extra : placed_.search.extras) overlay(extra);
    if (on[Layer::path]) path();
    builder_.layer("diagnosis");
    for (const Overlay& extra : picture_.overlays) overlay(extra);
    if (on[Layer::beam]) beam();
    if (on[Layer::expanded]) expanded();
    landmarks();
  }

  [[nodiscard]] std::size_t settled() const { return settled_; }

 private:
  void draw_epilogue() {
    builder_.layer("overlays");
    for (const Overlay& extra : placed_.search.extras) overlay(extra);
    settled_ = step_;
    landmarks();
  }

  /// What fails the filter is faded.
  [[nodiscard]] float strength_of(const Probe& probe) const { return placed_.search.passes(probe.node) ? 1 : 0.35F; }

  [[nodiscard]] glm::dvec3 at(std::size_t probe, std::size_t step) const {
    return projection_.on_layer(placed_.places[probe], placed_.layer(step));
  }
  [[nodiscard]] glm::dvec3 where_measured(std::size_t probe) const { return at(probe, trace_.probes[probe].step); }
  [[nodiscard]] glm::dvec3 where_expanded(std::size_t step) const { return at(placed_.current(step), step); }
  [[nodiscard]] bool in_beam(const Probe& probe) const {
    return probe.in_beam_after(std::min(settled_, trace_.steps.size()));
  }

  /// The edge along which a node was measured.
  void edge_to(std::size_t probe, Ink ink, EdgeShape shape) {
    const Probe& measured = trace_.probes[probe];
    if (measured.via == Via::start) return;
    shape.raised = measured.via == Via::long_link || measured.via == Via::two_hops;
    builder_.edge(where_expanded(measured.step), where_measured(probe), ink, shape);
  }

  void cap_through_best() {
    builder_.layer("cap");
    const std::size_t before = placed_.best[step_ - std::min<std::size_t>(step_, 1)];
    const double distance = std::lerp(placed_.distances[before], placed_.distances[placed_.best[step_]], judged_);
    if (projection_.true_sphere()) {
      builder_.cap({placed_.query, distance}, placed_.places[placed_.best[step_]], {Role::cap}, 0.09F);
    } else if (projection_.query_centred()) {
      builder_.region(ring_outline(projection_, projection_.radius_of(distance), placed_.layer(step_)), {Role::cap},
                      0.09F);
    }
  }

  void caps_of_step() {
    if (step_ == 0 || step_ > placed_.reach.size()) return;
    builder_.layer("step-caps");
    const std::size_t node = placed_.current(step_);
    const Cap reach{placed_.places[node], placed_.reach[step_ - 1]};
    const Cap nearer{placed_.query, placed_.distances[node]};
    builder_.cap(reach, placed_.query, {Role::neighbourhood, 1, moved_}, 0.1F);
    builder_.cap(nearer, reach.centre, {Role::cap, 0.8F, 0.6F * moved_}, 0.05F);
    builder_.cap_intersection(reach, nearer, {Role::progress, 1, moved_}, 0.4F);
  }

  void edges_tried() {
    builder_.layer("edges-tried", placed_.edition >= 2);
    for (std::size_t probe = 0; probe < trace_.probes_after(settled_); ++probe) {
      if (trace_.probes[probe].entered || trace_.probes.size() <= 400) edge_to(probe, {Role::local_edge, 1, 0.7F}, {});
    }
  }

  void edges_of_ending() {
    builder_.layer("last-edges");
    const auto add = [&](const Ending::Star& star, Role role) {
      for (const glm::vec3 end : star.ends) builder_.edge(star.place, end, {role, 1, 0.6F});
    };
    if (picture_.layers[Layer::nearest]) add(placed_.ending.nearest, Role::nearest);
    if (picture_.layers[Layer::local_optimum] && settled_ == placed_.last_step())
      add(placed_.ending.answer, Role::local_optimum);
  }

  void rejected() {
    builder_.layer("rejected", placed_.edition >= 2);
    for (std::size_t i = 0; i < trace_.probes_after(settled_); i += placed_.probe_stride()) {
      const Probe& probe = trace_.probes[i];
      if (in_beam(probe)) continue;
      const float opacity = strength_of(probe) * (probe.step == step_ ? judged_ : crowding_);
      builder_.marker(where_measured(i), {probe.entered ? Role::evicted : Role::rejected, crowding_, opacity},
                      probe.node);
    }
  }

  void examined() {
    builder_.layer("examined");
    const bool reranking = step_ > trace_.steps.size();
    for (std::size_t i = 0; reranking && i < trace_.probes.size(); ++i) {
      if (in_beam(trace_.probes[i]))
        builder_.edge(projection_.on_layer(placed_.query, 0), where_measured(i), {Role::examined, 0.8F, 0.45F},
                      {.extent = measured_});
    }
    const std::size_t count = trace_.probes_of(std::min(step_, trace_.steps.size())).size();
    const float strength = std::clamp(std::sqrt(24.0F / static_cast<float>(count + 1)), 0.15F, 0.8F);
    for (std::size_t i = trace_.probes_after(step_) - count; !reranking && step_ > 0 && i < trace_.probes_after(step_);
         ++i) {
      const Probe& probe = trace_.probes[i];
      const Role role = probe.via == Via::long_link ? Role::long_link : Role::examined;
      edge_to(i, {role, 1, strength * (1 - 0.25F * judged_)}, {.extent = measured_});
      if (measured_ > 0.9F && step_ > 0)
        builder_.marker(where_measured(i), {Role::examined, crowding_ * 1.2F, strength}, probe.node);
    }
  }

  /// The chain of edges that led to the best node is bold; the other branches that a beam tried are thin.
  void path() {
    builder_.layer("path");
    std::vector<bool> on_chain(trace_.probes.size(), false);
    for (std::size_t probe = placed_.best[settled_];; probe = placed_.current(trace_.probes[probe].step)) {
      on_chain[probe] = true;
      if (trace_.probes[probe].step == 0) break;
    }
    const auto role = [&](std::size_t probe) {
      return trace_.probes[probe].via == Via::long_link ? Role::long_link : Role::path;
    };
    const auto width = [&](std::size_t probe) { return role(probe) == Role::long_link ? 2.2F : 1.0F; };
    for (std::size_t step = 1; step <= std::min(step_, trace_.steps.size()); ++step) {
      const std::size_t probe = placed_.current(step);
      const float extent = step == step_ ? moved_ : 1;
      if (!on_chain[probe]) edge_to(probe, {role(probe), 0.42F * width(probe), 0.75F}, {.extent = extent});
      if (step > 1 && projection_.top_layer() > 0 && placed_.layer(step) != placed_.layer(step - 1)) {
        builder_.edge(at(probe, step - 1), at(probe, step), {Role::path, 0.6F}, {.arrow = true, .extent = extent});
      }
    }
    for (std::size_t probe = 0; probe < on_chain.size(); ++probe) {
      if (on_chain[probe])
        edge_to(probe, {role(probe), width(probe)},
                {.arrow = true, .extent = trace_.probes[probe].step == step_ ? judged_ : 1});
    }
  }

  void overlay(const Overlay& overlay) {
    for (const Overlay::Path& path : overlay.paths) {
      const auto place = [&](NodeId node) { return place_of({.node = node, .layer = path.layer}, placed_); };
      for (std::size_t i = 1; i < path.nodes.size() && path.shown_at(step_); ++i) {
        builder_.edge(place(path.nodes[i - 1]), place(path.nodes[i]), {path.role, 1, 1, path.category},
                      {.arrow = path.arrows});
      }
    }
    for (const Overlay::Mark& mark : overlay.marks) {
      if (mark.shown_at(step_))
        builder_.marker(place_of(mark, placed_), {mark.role, 1, 1, mark.category},
                        mark.point.empty() ? std::optional(mark.node) : std::nullopt);
    }
  }

  void beam() {
    builder_.layer("beam");
    const float scale = placed_.search.beam > 24 ? 0.8F : 1;
    for (std::size_t i = 0; i < trace_.probes_after(settled_); ++i) {
      const Probe& probe = trace_.probes[i];
      const bool takes_place = placed_.search.passes(probe.node) || placed_.search.filtering != Filtering::beam;
      if (in_beam(probe) && takes_place)
        builder_.marker(at(i, settled_), {Role::beam, scale * (probe.step == step_ ? judged_ : 1), strength_of(probe)},
                        probe.node);
    }
  }

  void expanded() {
    builder_.layer("expanded");
    for (std::size_t step = 1; step <= std::min(settled_, trace_.steps.size()); ++step) {
      // Inside a beam's square the disc is smaller, so that both can be seen.
      const Probe& probe = trace_.probes[placed_.current(step)];
      builder_.marker(
          where_expanded(step),
          {Role::expanded,
           picture_.layers[Layer::beam] && in_beam(probe) && placed_.search.passes(probe.node) ? 0.55F : crowding_,
           strength_of(probe)},
          probe.node);
    }
  }

  void landmarks() {
    if (picture_.layers[Layer::examined] && step_ > 0 &&
        (placed_.search.epilogue.empty() || step_ <= trace_.steps.size())) {
      builder_.layer("current");
      const std::size_t probe = placed_.current(step_);
      const bool raised = trace_.probes[probe].via == Via::long_link && trace_.probes[probe].step + 1 == step_;
      builder_.marker(builder_.along(where_expanded(step_ - 1), where_expanded(step_), moved_, raised), {Role::current},
                      trace_.probes[probe].node);
    }
    std::string_view open;
    for (const Landmark& landmark : landmarks_of(picture_, settled_)) {
      if (landmark.layer != open) builder_.layer(open = landmark.layer);
      builder_.marker(landmark.place, landmark.ink, landmark.node);
    }
  }

  const Picture& picture_;
  const PlacedSearch& placed_;
  const Trace& trace_;
  const Projection& projection_;
  DrawingBuilder builder_;
  std::size_t step_;         ///< The step under way, or just completed.
  std::size_t settled_ = 0;  ///< The last step whose verdict is shown.
  float moved_ = 1;
  float measured_ = 1;
  float judged_ = 1;
  float crowding_ = 1;
};

}  // namespace

Drawing search_drawing(const Picture& picture, double playhead) {
  Drawing drawing{picture.viewport.size()};
  if (picture.in_world) drawing.world.emplace();
  SearchMarks marks(picture, std::max(playhead, 0.0), drawing);
  marks.draw();
  if (!picture.in_world) annotate(drawing, picture, marks.settled());
  return drawing;
}

std::optional<NodeId> node_at(const Picture& picture, double playhead, glm::vec2 pixel) {
  if (const auto lens = lens_of(picture); lens && lens->picture.viewport.contains(pixel - lens->corner))
    return node_at(lens->picture, playhead, pixel - lens->corner);
  std::optional<NodeId> found;
  float nearest = 9 * picture.mark_scale;
  const auto look_in = [&](const Drawing& drawing, float handicap) {
    for (const DrawingLayer& layer : drawing.layers) {
      if (const auto node =
              layer.cloud ? layer.cloud->cloud->node_at(picture.viewport, pixel, nearest - handicap) : std::nullopt) {
        found = node;
        nearest =
            handicap + glm::distance(picture.viewport.to_screen(place_of({.node = *node}, picture.placed)), pixel);
      }
      for (const Marker& marker : layer.markers) {
        const float distance = glm::distance(marker.at, pixel) + handicap + (marker.ink.opacity <= 0.25F ? 3.0F : 0.0F);
        if (marker.node && distance < nearest) std::tie(found, nearest) = std::pair(marker.node, distance);
      }
    }
  };
  Picture points_only = picture;
  for (const Layer layer : {Layer::local_edges, Layer::long_links}) points_only.layers.set(layer, false);
  look_in(search_drawing(picture, playhead), 0);
  look_in(still_drawing(points_only), found ? 3 : 0);
  return found;
}

}  // namespace nearwalk
