#include "app/session/pointer.h"

#include <fmt/format.h>

#include <atomic>
#include <glm/geometric.hpp>

#include "core/runtime/job.h"
#include "render/drawing/answer_row.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr glm::vec2 nowhere(-1e6F);

glm::vec2 query_pixel(const Pane& pane) {
  const PlacedSearch& placed = pane.picture.placed;
  return pane.corner + pane.picture.viewport.to_screen(placed.projection->on_layer(placed.query, 0));
}

std::optional<glm::dvec3> world_at(const Picture& picture, glm::vec2 pixel) {
  if (const auto lens = lens_of(picture); lens && lens->picture.viewport.contains(pixel - lens->corner))
    return lens->picture.viewport.to_world(pixel - lens->corner);
  return picture.viewport.to_world(pixel);
}

/// 1 for the nearest point; those equally near share a rank.
std::size_t rank_of(const Dataset& points, Point query, NodeId node, const Job& job) {
  const float key = points.key(query, node);
  std::atomic<std::size_t> rank = 1;
  parallel_for(points.size(), 16384, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::size_t nearer = 0;
    for (auto other = static_cast<NodeId>(begin); other < end; ++other)
      nearer += points.key(query, other) < key ? 1 : 0;
    rank += nearer;
  });
  return rank;
}

/// Broken between words, where it has any, into lines of about 60 bytes.
std::string in_lines(std::string text) {
  for (std::size_t begin = 0; text.size() - begin > 60;) {
    std::size_t cut = text.rfind(' ', begin + 60);
    if (cut == std::string::npos || cut <= begin) {
      for (cut = begin + 60; cut > begin + 1 && (text[cut] & 0xC0) == 0x80;) --cut;
      text.insert(cut, " ");
    }
    text[cut] = '\n';
    begin = cut + 1;
  }
  return text;
}

std::string list_edges(const Dataset& points, const NodeList& ends, std::string_view kind) {
  std::string text = "\n" + counted(ends.size(), kind);
  for (std::size_t i = 0; i < std::min<std::size_t>(ends.size(), 6); ++i)
    text += fmt::format("{}{}", i == 0 ? ": " : ", ", points.id_text(ends[i]));
  return text + (ends.size() > 6 ? ", …" : "");
}

}  // namespace

std::string what_it_is(const Dataset& points, NodeId node) {
  constexpr std::size_t most_columns = 8;
  const std::string_view label = points.label(node);
  std::string text = "Node " + points.id_text(node);
  if (!label.empty()) text += (label.size() > 40 ? ":\n" : ": ") + in_lines(label_in_words(label, 400));
  std::size_t listed = 0;
  for (const Attribute& column : points.attributes.columns()) {
    const std::string value = column.shown(node);
    if (value.empty() || value == label) continue;
    if (++listed > most_columns) return text + "\n…";
    text += "\n" + in_lines(fmt::format("{}: {}", shortened(column.name()), shortened(value, 160)));
  }
  return text;
}

std::optional<Pane> Pointer::pane_at(glm::vec2 pixel) const {
  const Frame frame = session_.viewer.frame();
  for (const Pane& pane : frame.panes) {
    if (pane.picture.viewport.contains(pixel - pane.corner) || &pane == &frame.panes.back()) return pane;
  }
  return std::nullopt;
}

bool Pointer::over_query(glm::vec2 pixel) const {
  const auto pane = pane_at(pixel);
  return pane && glm::distance(query_pixel(*pane), pixel) < 14 * pane->picture.mark_scale;
}

std::optional<NodeId> Pointer::node_under(glm::vec2 pixel) const {
  const auto pane = pane_at(pixel);
  return pane ? node_at(pane->picture, pane->playhead, pixel - pane->corner) : std::nullopt;
}

void Pointer::press(glm::vec2 pixel) {
  hover({});
  gesture_ = Gesture::click;
  pressed_ = last_ = pixel;
}

void Pointer::drag(glm::vec2 pixel) {
  if (gesture_ == Gesture::click && glm::distance(pixel, pressed_) > 4)
    gesture_ = over_query(pressed_) ? Gesture::query : Gesture::turn;
  if (gesture_ == Gesture::turn) turn(pixel - std::exchange(last_, pixel));
  // Other views would shift under the mouse, or make the query jump from dot to dot, so there it moves on release.
  if (gesture_ != Gesture::query) return;
  if (const Projection& projection = *session_.viewer.shown().main().projection;
      projection.faithful() && !projection.is_map())
    place_query(pixel, "query");
}

void Pointer::release(glm::vec2 pixel) {
  const Gesture gesture = std::exchange(gesture_, Gesture::none);
  if (gesture == Gesture::click && on_pick) {
    if (const auto node = node_under(pixel)) on_pick(*node);
  } else if (gesture == Gesture::click || gesture == Gesture::query) {
    place_query(pixel, "query");
  }
  session_.request.end_gesture();
}

void Pointer::turn(glm::vec2 by) {
  if (const auto pane = pane_at(nowhere)) session_.viewer.move_camera(pane->picture.viewport.dragged(by));
}

void Pointer::zoom(double factor, std::optional<glm::vec2> pixel) {
  const auto pane = pane_at(pixel.value_or(nowhere));
  if (!pane) return;
  const Viewport& viewport = pane->picture.viewport;
  session_.viewer.move_camera(viewport.zoomed(factor, pixel ? *pixel - pane->corner : viewport.size() / 2.0F));
}

void Pointer::nudge_query(glm::vec2 by) {
  if (const auto pane = pane_at(nowhere)) place_query(query_pixel(*pane) + by);
}

void Pointer::place_query(glm::vec2 pixel, std::string_view gesture) {
  const auto pane = pane_at(pixel);
  const auto world = pane ? world_at(pane->picture, pixel - pane->corner) : std::nullopt;
  if (!pane || !world) return;
  const Projection& projection = *pane->picture.placed.projection;
  const auto query = projection.query_moved_to(*world);
  if (!query || (projection.query_centred() && glm::length(*world) > 1)) return;
  Settings settings = session_.request.settings();
  settings.query_at = fmt::format("{}", fmt::join(*query, ","));
  // The camera holds still under the hand, and the whole of each new search is shown.
  if (projection.faithful()) session_.viewer.move_camera(pane->picture.viewport.camera());
  session_.playback.seek(static_cast<double>(session_.viewer.shown().length()));
  session_.request.apply(settings, gesture);
}

void Pointer::start_at(NodeId node) { session_.request.set("start", session_.viewer.engine()->points->id_text(node)); }

std::optional<glm::vec2> Pointer::next_node_of_step() {
  const auto pane = pane_at(nowhere);
  if (!pane) return std::nullopt;
  const PlacedSearch& placed = pane->picture.placed;
  const std::size_t step = std::min(session_.viewer.shown().step_of(placed), placed.trace().steps.size());
  std::vector<std::size_t> probes = {placed.current(step)};
  for (std::size_t i = step == 0 ? 1 : placed.trace().probes_after(step - 1); i < placed.trace().probes_after(step);
       ++i) {
    probes.push_back(i);
  }
  // Nodes that are drawn on one spot are one stop, or the round would never get past them.
  std::vector<glm::vec2> stops;
  for (const std::size_t probe : probes) {
    const glm::vec2 at =
        pane->picture.viewport.to_screen(placed.projection->on_layer(placed.places[probe], placed.layer(step)));
    if (pane->picture.viewport.contains(at) && std::ranges::count(stops, at + pane->corner) == 0)
      stops.push_back(at + pane->corner);
  }
  if (stops.empty()) return std::nullopt;
  const auto last = std::ranges::find(stops, last_);
  return last_ = last == stops.end() || last + 1 == stops.end() ? stops.front() : *(last + 1);
}

std::optional<Thumbnail> Pointer::hovered_image() const {
  if (!hovered_ || !session_.viewer.ready()) return std::nullopt;
  const Dataset& points = session_.viewer.shown().main().points();
  if (!points.image || *hovered_ >= points.size()) return std::nullopt;
  return thumbnail_of(points[*hovered_], *points.image);
}

void Pointer::hover(std::optional<glm::vec2> pixel) {
  const auto pane = pixel ? pane_at(*pixel) : std::nullopt;
  const auto node = pixel ? node_under(*pixel) : std::nullopt;
  if (node == std::exchange(hovered_, node) || !on_hover) return;
  hover_task_.cancel();
  std::shared_ptr<const PlacedSearch> placed;
  for (const auto& each : session_.viewer.shown().searches)
    placed = pane && each.get() == &pane->picture.placed ? each : placed;
  session_.viewer.set_overlay("hover", {});
  if (!node || !placed) return on_hover("");

  const Dataset& points = placed->points();
  const std::string heading =
      fmt::format("{}\nDistance {}", what_it_is(points, *node),
                  distance_in_words(points.metric, points.distance(placed->trace().query, *node)));
  const std::string fate = fate_of(placed->trace(), *node);
  on_hover(heading + "\n" + fate);
  hover_task_.start([this, placed, heading, fate, at = *node](const Job& job, const Task::Deliver& deliver) {
    const SearchRecord& search = placed->search;
    std::string text =
        fmt::format("{}, rank {} of {}", heading, with_commas(rank_of(*search.points, placed->trace().query, at, job)),
                    with_commas(search.points->size()));
    const NodeList local = search.graph->local->of(at, job);
    text += list_edges(*search.points, local, "local edge");
    if (search.long_links) text += list_edges(*search.points, search.long_links->of(at, job), "long link");
    Overlay edges{.marks = {{Role::current, at}}};
    for (const NodeId end : local.first(std::min<std::size_t>(local.size(), 200)))
      edges.paths.push_back({Role::examined, {at, end}, false});
    deliver([this, placed, edges, text = text + "\n" + fate] {
      if (placed == session_.viewer.shown().searches.back()) session_.viewer.set_overlay("hover", edges);
      on_hover(text);
    });
  });
}

}  // namespace nearwalk
