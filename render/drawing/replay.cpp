#include "render/drawing/replay.h"

#include <algorithm>
#include <glm/geometric.hpp>
#include <unordered_map>
#include <unordered_set>

#include "core/space/random.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr glm::vec2 usual_size{800, 800};

/// Equal for marks that look the same in the same layer.
std::string identity_of(const WorldMark& mark, std::string_view layer) {
  std::string bytes(layer);
  const auto add = [&](const auto& value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); };
  for (const float value : {mark.ink.scale, mark.ink.opacity, mark.angle}) add(value);
  for (const int value :
       {static_cast<int>(mark.kind), static_cast<int>(mark.ink.role), mark.ink.category, int{mark.arrow}})
    add(value);
  for (const glm::vec3 place : mark.places) add(place);
  return bytes;
}

std::vector<WorldMark> marks_in(Drawing& drawing) {
  return std::move(drawing.world).value_or(std::vector<WorldMark>());
}

void add_frames(Replay& replay, Picture picture, ShownSearches shown, std::span<const double> playheads,
                const Job& job) {
  picture.in_world = true;
  std::vector<std::string_view> layers;
  std::unordered_map<std::string, std::size_t> latest;
  for (std::size_t frame = 0; frame < playheads.size(); ++frame) {
    job.progress("Recording the search", frame, playheads.size());
    shown.playhead = playheads[frame];
    const std::size_t step = shown.step_of(picture.placed);
    Drawing drawing = search_drawing(picture, static_cast<double>(step));
    // A layer that a frame is the first to have goes after the one that it follows there.
    auto place = layers.begin();
    for (const DrawingLayer& layer : drawing.layers) {
      const auto known = std::ranges::find(layers, layer.name);
      place = 1 + (known != layers.end() ? known : layers.insert(place, layer.name));
    }
    const auto add = [&](WorldMark mark, std::string_view layer, const std::string& label) {
      const auto [known, is_new] = latest.try_emplace(identity_of(mark, layer) + label, replay.marks.size());
      if (!is_new && replay.marks[known->second].last + 1 >= frame) {
        replay.marks[known->second].last = frame;
        return;
      }
      known->second = replay.marks.size();
      replay.marks.push_back({std::move(mark), frame, frame, label, layer});
    };
    for (WorldMark& mark : marks_in(drawing)) {
      const std::string_view layer = drawing.layers[mark.layer].name;
      add(std::move(mark), layer, "");
    }
    for (const Landmark& landmark :
         picture.layers[Layer::labels] ? named_places(picture, step) : std::vector<Landmark>()) {
      if (!landmark.label.empty()) add({.ink = landmark.ink, .places = {landmark.place}}, "labels", landmark.label);
    }
  }
  std::ranges::stable_sort(replay.marks, {}, [&](const Replay::Mark& mark) {
    return std::pair(std::ranges::find(layers, mark.layer_name) - layers.begin(), mark.kind == WorldMark::Kind::marker);
  });
}

/// A backdrop has only what one camera sees, so those of several are put together.
void add_still(Replay& replay, Picture picture, const std::vector<Camera>& cameras, const Job& job) {
  constexpr std::size_t most_marks = 40'000;
  picture.in_world = true;
  picture.layers.set(Layer::lens, false);
  std::unordered_set<std::string> known;
  for (const Camera& camera : cameras) {
    picture.viewport = {camera, usual_size, picture.viewport.spherical()};
    const Backdrop backdrop = make_backdrop(picture.placed, picture.viewport, picture.layers, {.edges = 16'000}, job);
    picture.backdrop = &backdrop;
    Drawing drawing = still_drawing(picture);
    for (WorldMark& mark : marks_in(drawing)) {
      const WorldMark bare{.kind = mark.kind, .ink = {mark.ink.role}, .places = mark.places};
      if (replay.still.size() < most_marks && known.insert(identity_of(bare, "")).second)
        replay.still.push_back(std::move(mark));
    }
  }
}

/// The numbers on rings and axes, and the axes' lines, which are laid out in pixels.
void add_guides(Replay& replay, const Picture& picture) {
  const Viewport& viewport = picture.viewport;
  const auto in_world = [&](glm::vec2 pixel) { return glm::vec3(viewport.to_world(pixel).value_or(glm::dvec3(0))); };
  Drawing drawing = search_drawing(picture, 0);
  drawing.layers.clear();
  add_axes(drawing, picture);
  for (const Label& label : drawing.labels) {
    if (label.role == Role::guide && viewport.to_world(label.centre) && !label.text.ends_with("(far side)"))
      replay.guide_labels.emplace_back(in_world(label.centre), label.text);
  }
  for (const DrawingLayer& layer : drawing.layers) {
    for (const Line& line : layer.lines) {
      WorldMark& mark = replay.still.emplace_back(WorldMark{.kind = WorldMark::Kind::curve, .ink = line.ink});
      for (const glm::vec2 pixel : std::span(layer.vertices).subspan(line.first, line.count))
        mark.places.push_back(in_world(pixel));
    }
  }
}

void add_points(Replay& replay, const Cloud& cloud, glm::vec3 query, std::size_t most) {
  const std::span<const Cloud::Speck> specks = cloud.specks();
  std::vector<float> gaps;
  std::vector<float> spacings;
  for (const Cloud::Speck& speck : specks) {
    gaps.push_back(glm::distance(speck.place, query));
    spacings.push_back(speck.spacing);
  }
  const bool thins = specks.size() > most;
  const std::size_t few = std::min(most / 8, specks.size() - 1);
  std::ranges::nth_element(gaps, gaps.begin() + static_cast<std::ptrdiff_t>(few));
  std::ranges::nth_element(spacings, spacings.begin() + static_cast<std::ptrdiff_t>(few), std::greater());
  const float lone = std::max(spacings[few], 6 / usual_size.x);
  const double share = 0.75 * static_cast<double>(most) / static_cast<double>(specks.size());
  for (const Cloud::Speck& speck : specks) {
    const bool always = !thins || speck.spacing > lone || Random(1, Purpose::sample, speck.node).uniform() < share;
    if (always || glm::distance(speck.place, query) < gaps[few])
      replay.points.push_back({speck.place, speck.node, !always});
  }
  if (!thins) return;
  replay.legend.notes +=
      fmt::format(" This page holds {} of the {} points: a sample, and all that lie alone or near the query.",
                  with_commas(replay.points.size()), with_commas(specks.size()));
}

}  // namespace

Replay record_replay(const ShownSearches& shown, std::size_t pane, std::span<const double> playheads,
                     std::size_t most_points, const Job& job) {
  const PlacedSearch& placed = *shown.searches[pane];
  const bool spherical = placed.projection->spherical();
  ShownSearches moment = shown;
  moment.playhead = 0;
  Picture picture{placed, nullptr, {moment.camera(), usual_size, spherical}, shown.view.layers};
  if (pane + 1 == shown.searches.size()) picture.overlays = shown.overlays;
  const Backdrop backdrop = make_backdrop(placed, picture.viewport, picture.layers, {.edges = 16'000}, job);
  picture.backdrop = &backdrop;

  Replay replay{.legend = legend_of({&picture, 1})};
  std::vector<Camera> cameras{moment.camera()};
  if (const auto lens = lens_of(picture)) cameras.push_back(replay.lens.emplace(lens->picture.viewport.camera()));
  moment.playhead = playheads.back();
  cameras.push_back(moment.camera());
  for (int side = 0; side < 6 && spherical && placed.points().size() <= 3000; ++side) {
    glm::dvec3 look(0);
    look[side / 2] = side % 2 == 0 ? 1 : -1;
    cameras.push_back({.look = look});
  }
  add_still(replay, picture, cameras, job);
  add_frames(replay, picture, shown, playheads, job);
  if (backdrop.cloud && picture.layers[Layer::points])
    add_points(replay, *backdrop.cloud, placed.projection->on_layer(placed.query, 0), most_points);
  picture.layers.set(Layer::lens, false);
  picture.layers.set(Layer::thumbnails, false);
  add_guides(replay, picture);
  return replay;
}

}  // namespace nearwalk
