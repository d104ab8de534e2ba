#include <bitset>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <limits>
#include <numbers>

#include "render/drawing/answer_row.h"
#include "render/drawing/picture.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

struct Box {
  glm::vec2 centre;
  glm::vec2 half;

  [[nodiscard]] bool meets(const Box& other) const {
    const glm::vec2 gap = glm::abs(centre - other.centre) - half - other.half;
    return gap.x < 0 && gap.y < 0;
  }
};

/// Whether the piece of line from `a` to `b` passes through a box.
bool crosses(glm::vec2 a, glm::vec2 b, const Box& box) {
  const glm::vec2 across(a.y - b.y, b.x - a.x);
  return box.meets({(a + b) / 2.0F, glm::abs(b - a) / 2.0F}) &&
         std::abs(glm::dot(across, box.centre - a)) < glm::dot(glm::abs(across), box.half);
}

/// Finds room for labels among what is already in a drawing.
class LabelPlacer {
 public:
  LabelPlacer(Drawing& drawing, const Picture& picture) : drawing_(drawing), picture_(picture) {}

  void keep_clear(Box box) { taken_.push_back(box); }
  void add_landmark(glm::vec2 at, Ink ink) {
    landmarks_.push_back(at);
    keep_clear({at, glm::vec2(picture_.placed.edition >= 2 ? 0.7F * radius_of(ink) : 8 * picture_.mark_scale)});
  }

  /// Puts a label exactly here, if there is room.
  bool put(glm::vec2 centre, const std::string& text, Role role) {
    const Box box{centre, half_size(text, role)};
    if (!has_room(box)) return false;
    taken_.push_back(box);
    drawing_.labels.push_back({centre, text, role});
    return true;
  }

  /// Puts a label as close to its mark as it can be without hiding another. One that stands off, or could be taken for
  /// another's, gets a leader line.
  void put_close(glm::vec2 anchor, Ink ink, const std::string& text, Role role) {
    const float scale = picture_.mark_scale;
    const glm::vec2 half = half_size(text, role) - picture_.font_size * glm::vec2(0.04F, 0.14F);
    const float reach = radius_of(ink) + 1.5F * scale;
    const Surroundings around = surroundings({anchor, 2.0F * half + reach + 40 * scale});
    std::optional<Box> best;
    float least_cost = std::numeric_limits<float>::max();
    bool led = false;
    for (const float gap : {0.0F, 4.0F, 11.0F, 20.0F, 32.0F}) {
      for (int i = 0; i < 16; ++i) {
        const float turn = std::numbers::pi_v<float> * static_cast<float>(i - 2) / 8;
        const glm::vec2 way(std::cos(turn), std::sin(turn));
        const Box box{anchor + way * (reach + gap * scale) + glm::clamp(way * 1.4F, -1.0F, 1.0F) * half, half};
        if (gap / 3 >= least_cost || !has_room(box)) continue;
        const float confused = confusion(anchor, box);
        const float cost = around.cost_of(box, anchor) + confused + gap / 3 + static_cast<float>(i) / 100;
        if (cost >= least_cost) continue;
        least_cost = cost;
        best = box;
        led = gap > 4 || confused > 0;
      }
    }
    if (!best) return;
    taken_.push_back(*best);
    drawing_.labels.push_back({best->centre, text, role});
    const glm::vec2 end = glm::clamp(anchor, best->centre - half, best->centre + half);
    if (led) add_leader(glm::mix(anchor, end, 0.5F * reach / glm::distance(anchor, end)), end);
  }

  /// As edition 1 does it: at one of three distances, whatever the size of the mark.
  void put_beside(glm::vec2 anchor, const std::string& text, Role role) {
    const glm::vec2 half = half_size(text, role);
    std::optional<std::pair<glm::vec2, glm::vec2>> best;  // The box's centre, and its point nearest the anchor.
    float least_cost = std::numeric_limits<float>::max();
    bool stands_off = false;
    for (const float gap : {12.0F, 26.0F, 44.0F}) {
      for (int i = 0; i < 12; ++i) {
        const float turn = std::numbers::pi_v<float> * (static_cast<float>(i) / 6 - 1.0F / 6);
        const glm::vec2 way(std::cos(turn), std::sin(turn));
        const glm::vec2 near = anchor + way * gap * picture_.mark_scale;
        const Box box{near + glm::clamp(way * 1.5F, -1.0F, 1.0F) * half, half};
        const float cost =
            has_room(box) ? clutter(box) + confusion(anchor, box) + gap / 5 + static_cast<float>(i) / 100 : least_cost;
        if (cost >= least_cost) continue;
        least_cost = cost;
        best = {box.centre, near};
        stands_off = gap > 12;
      }
    }
    if (best && put(best->first, text, role) && stands_off)
      add_leader(glm::mix(anchor, best->second, 0.25F), best->second);
  }

  /// Generous for Inter, so that the drawing needs no font.
  [[nodiscard]] glm::vec2 half_size(const std::string& text, Role role) const {
    const auto characters = std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
    return picture_.font_size * label_scale(role) * glm::vec2(0.3F * static_cast<float>(characters) + 0.1F, 0.62F);
  }

 private:
  /// The marks and the bold lines near a place.
  struct Surroundings {
    std::vector<std::pair<Box, float>> marks;  ///< With what it costs to hide each.
    std::vector<std::pair<glm::vec2, glm::vec2>> pieces;

    /// A label that only comes close to another mark than that at `anchor` costs a part of one that hides it.
    [[nodiscard]] float cost_of(const Box& box, glm::vec2 anchor) const {
      const Box near{box.centre, box.half + 0.6F * box.half.y};
      float total = 0;
      for (const auto& [mark, cost] : marks)
        total += box.meets(mark) ? cost : near.meets(mark) && glm::distance(mark.centre, anchor) > 2 ? cost / 4 : 0;
      const auto crossed = [&](const auto& piece) { return crosses(piece.first, piece.second, box); };
      return total + (std::ranges::any_of(pieces, crossed) ? 3.0F : 0.0F);
    }
  };

  [[nodiscard]] float radius_of(Ink ink) const {
    return Theme().look(ink.role).size * ink.scale * picture_.mark_scale / 2;
  }

  [[nodiscard]] Surroundings surroundings(const Box& region) const {
    Surroundings around;
    for (const DrawingLayer& layer : drawing_.layers) {
      const float cost = layer.name == "rejected" ? 0.8F : layer.name == "examined" ? 1.5F : 5;
      for (const Marker& marker : layer.markers) {
        if (region.meets({marker.at, glm::vec2(0)}))
          around.marks.emplace_back(Box{marker.at, glm::vec2(0.85F * radius_of(marker.ink))}, cost);
      }
      if (layer.name != "path" && layer.name != "leaders" && layer.name != "lens-outline") continue;
      for (const Line& line : layer.lines) {
        for (std::size_t i = line.first + 1; i < line.first + line.count; ++i) {
          if (crosses(layer.vertices[i - 1], layer.vertices[i], region))
            around.pieces.emplace_back(layer.vertices[i - 1], layer.vertices[i]);
        }
      }
    }
    return around;
  }

  void add_leader(glm::vec2 from, glm::vec2 to) {
    DrawingLayer& leaders = drawing_.layers.back();
    leaders.lines.push_back({static_cast<std::uint32_t>(leaders.vertices.size()), 2, {Role::current, 0.8F, 0.7F}});
    leaders.vertices.insert(leaders.vertices.end(), {from, to});
  }

  [[nodiscard]] bool has_room(const Box& box) const {
    return picture_.viewport.contains(box.centre - box.half) && picture_.viewport.contains(box.centre + box.half) &&
           std::ranges::none_of(taken_, [&](const Box& other) { return box.meets(other); });
  }

  /// A label that is nearer to another landmark than to its own would be read as that one's.
  [[nodiscard]] float confusion(glm::vec2 anchor, const Box& box) const {
    const auto gap = [&](glm::vec2 to) { return glm::length(glm::max(glm::abs(to - box.centre) - box.half, 0.0F)); };
    const auto rival = [&](glm::vec2 other) {
      return glm::distance(other, anchor) > 2 &&
             gap(other) < (picture_.placed.edition >= 2 ? 1.5F : 1) * gap(anchor) + 2;
    };
    return std::ranges::any_of(landmarks_, rival) ? 12 : 0;
  }

  [[nodiscard]] float clutter(const Box& box) const {
    float total = 0;
    for (const DrawingLayer& layer : drawing_.layers) {
      if (layer.name == "beam" || layer.name == "expanded") {
        for (const Marker& marker : layer.markers) total += box.meets({marker.at, glm::vec2(4)}) ? 2.0F : 0.0F;
      }
      for (std::size_t i = 0; layer.name == "path" && i < layer.lines.size(); ++i) {
        const auto line = std::span(layer.vertices).subspan(layer.lines[i].first, layer.lines[i].count);
        for (std::size_t j = 1; j < line.size(); ++j) {
          const Box piece{(line[j - 1] + line[j]) / 2.0F, glm::abs(line[j] - line[j - 1]) / 2.0F};
          total += box.meets(piece) ? 0.7F : 0.0F;
        }
      }
    }
    return total;
  }

  Drawing& drawing_;
  const Picture& picture_;
  std::vector<Box> taken_;
  std::vector<glm::vec2> landmarks_;
};

void add_thumbnails(Drawing& drawing, LabelPlacer& placer, const Picture& picture, std::size_t step,
                    const std::optional<Lens>& lens) {
  const PlacedSearch& placed = picture.placed;
  const Dataset& points = placed.points();
  if (!picture.layers[Layer::thumbnails] || !points.image || placed.search.nearest.empty()) return;
  const std::pair<const char*, Row> rows[] = {
      {"query", Row{placed.trace().query}},
      {step == placed.last_step() ? "answer" : "best yet", points[placed.trace().probes[placed.best[step]].node]},
      {"nearest", points[placed.search.nearest.front().node]}};
  // They stand in the corners, which a round picture leaves empty.
  const float side = std::max(0.125F * std::min(drawing.size.x, drawing.size.y), 3 * picture.font_size);
  const float margin = 0.7F * picture.font_size;
  const float caption = 1.4F * picture.font_size;
  const glm::vec2 far = drawing.size - side - glm::vec2(margin, margin + caption);
  std::vector<glm::vec2> corners = {{margin, margin}, {far.x, margin}, far, {margin, far.y}};
  if (lens) {
    std::erase_if(corners,
                  [&](glm::vec2 corner) { return lens->picture.viewport.contains(corner + side / 2 - lens->corner); });
  }
  for (std::size_t i = 0; i < std::min<std::size_t>(3, corners.size()); ++i) {
    Thumbnail thumbnail = thumbnail_of(rows[i].second, *points.image);
    thumbnail.size = side * glm::vec2(thumbnail.width, thumbnail.height) /
                     static_cast<float>(std::max(thumbnail.width, thumbnail.height));
    thumbnail.corner = corners[i] + (side - thumbnail.size) / 2.0F;
    placer.put(corners[i] + glm::vec2(side / 2, side + caption / 2), rows[i].first, Role::guide);
    placer.keep_clear({corners[i] + side / 2, glm::vec2(side / 2)});
    drawing.thumbnails.push_back(std::move(thumbnail));
  }
}

/// Writes the name of each class on a map, at the first of its places that is in sight and has room.
void label_classes(LabelPlacer& placer, const Picture& picture) {
  const Layers& on = picture.layers;
  if (!on[Layer::classes] || !on[Layer::points] || !on[Layer::labels] || picture.magnification > 0) return;
  std::bitset<256> named;
  for (const auto [place, entry] : picture.placed.projection->class_places()) {
    if (named[entry] || picture.viewport.to_eye(place).z < 0.25) continue;
    named[entry] =
        placer.put(picture.viewport.to_screen(place), picture.placed.search.colours->classes[entry], Role::guide);
  }
}

void label_guides(LabelPlacer& placer, const Picture& picture) {
  const Projection& projection = *picture.placed.projection;
  if (!projection.query_centred()) return;
  const auto pixel = [&](glm::vec3 place, int layer) {
    return picture.viewport.to_screen(projection.on_layer(place, layer));
  };
  for (int layer = 0; projection.top_layer() > 0 && layer <= projection.top_layer(); ++layer) {
    const std::string name = fmt::format("layer {}", layer);
    const glm::vec2 beside = pixel({-1, 0, 0}, layer) - glm::vec2(2.6F * picture.font_size, 0);
    if (!placer.put(beside, name, Role::guide)) placer.put(pixel({-0.88F, 0.8F, 0}, layer), name, Role::guide);
  }
  std::size_t count = 0;
  for (const Projection::Ring& ring : projection.rings()) {
    if (projection.top_layer() > 0 && ++count % 2 == 1) continue;  // A plate is too shallow to label every ring.
    for (const glm::vec3 way : {glm::vec3(0, -1, 0), glm::vec3(0, 1, 0), glm::vec3(1, 0, 0), glm::vec3(-1, 0, 0)}) {
      if (placer.put(pixel(way * ring.radius, 0), ring.label, Role::guide)) break;
    }
  }
}

/// Under the query's star, the mark of the true nearest grows until its corners show.
float scale_of_nearest(const Picture& picture) {
  const Projection& projection = *picture.placed.projection;
  const auto pixel = [&](glm::vec3 place) { return picture.viewport.to_screen(projection.on_layer(place, 0)); };
  const float apart =
      glm::distance(pixel(picture.placed.query), pixel(projection.place(picture.placed.search.nearest.front().node)));
  return picture.layers[Layer::query] ? std::clamp(2 - apart / (10 * picture.mark_scale), 1.0F, 1.9F) : 1;
}

std::string with_label(std::string_view name, std::string_view label) {
  return label.empty() ? std::string(name) : fmt::format("{}: {}", name, label_in_words(label, 18));
}

}  // namespace

glm::vec3 place_of(const Overlay::Mark& mark, const PlacedSearch& placed) {
  const Projection& projection = *placed.projection;
  const glm::vec3 place =
      mark.point.empty() || projection.is_map() ? projection.place(mark.node) : projection.place(mark.point);
  if (mark.layer > 0 && projection.top_layer() > 0)
    return projection.on_layer(place, std::min(mark.layer, projection.top_layer()));
  return placed.edition >= 2 ? within_sight(projection, place) : projection.on_layer(place, 0);
}

std::vector<Landmark> landmarks_of(const Picture& picture, std::size_t step) {
  const PlacedSearch& placed = picture.placed;
  const Projection& projection = *placed.projection;
  std::vector<Landmark> landmarks;
  const auto add = [&](Layer layer, Ink ink, NodeId node, int plate, std::string_view name) {
    if (!picture.layers[layer]) return;
    landmarks.push_back({layer_choices()[static_cast<std::size_t>(layer)].name,
                         projection.on_layer(projection.place(node), plate), ink, node,
                         name.empty() ? "" : with_label(name, placed.points().label(node))});
  };
  if (placed.search.filtering != Filtering::scan)
    add(Layer::start, {Role::start}, placed.trace().start(), placed.layer(0), "start");
  if (step == placed.last_step() && placed.search.stopped_short()) {
    add(Layer::local_optimum, {Role::local_optimum}, placed.trace().answers.front().node, 0,
        placed.edition >= 2 ? "local optimum" : "lo");
  }
  const std::vector<Neighbour>& nearest = placed.search.nearest;
  const bool judging = !placed.search.epilogue.empty() && step > placed.trace().steps.size();
  for (std::size_t i = judging ? 0 : nearest.size(); i-- > 0;) {
    add(Layer::nearest, {Role::nearest, i == 0 ? scale_of_nearest(picture) : 0.6F}, nearest[i].node, 0,
        i == 0 ? "nn" : "");
  }
  for (int plate = projection.top_layer(); picture.layers[Layer::query] && plate >= 0; --plate) {
    landmarks.push_back(
        {"query",
         projection.on_layer(placed.query, plate),
         {Role::query, plate == 0 ? 1 : 0.65F},
         {},
         plate == 0 ? with_label(placed.search.epilogue.empty() ? "q" : "new", placed.search.query_label) : ""});
  }
  return landmarks;
}

std::vector<Landmark> named_places(const Picture& picture, std::size_t step) {
  std::vector<Landmark> named = landmarks_of(picture, step);
  std::ranges::reverse(named);
  for (const auto overlays : {std::span<const Overlay>(picture.placed.search.extras), picture.overlays}) {
    for (const Overlay& overlay : overlays) {
      for (const Overlay::Mark& mark : overlay.marks) {
        if (mark.label.empty() || !mark.shown_at(step)) continue;
        const glm::dvec3 place = place_of(mark, picture.placed);
        const auto same = [&](const Landmark& other) { return other.place == place && other.label == mark.label; };
        if (std::ranges::none_of(named, same)) named.push_back({"", place, {mark.role}, {}, mark.label});
      }
    }
  }
  return named;
}

void annotate(Drawing& drawing, const Picture& picture, std::size_t step) {
  const std::optional<Lens> lens = lens_of(picture);
  const float enlarged = lens ? outline_lens(drawing, picture, *lens) : 0;
  if (picture.magnification > 0) frame_lens(drawing, picture);
  drawing.layers.push_back({"leaders"});
  LabelPlacer placer(drawing, picture);
  for (const Label& label : drawing.labels) placer.keep_clear({label.centre, placer.half_size(label.text, label.role)});
  if (lens) {
    const glm::vec2 half = lens->picture.viewport.size() / 2.0F;
    placer.keep_clear({lens->corner + half, half});
  }
  add_thumbnails(drawing, placer, picture, step, lens);
  for (const DrawingLayer& layer : drawing.layers) {
    if (picture.placed.edition >= 2 && layer.name == "current" && !layer.markers.empty())
      placer.keep_clear({layer.markers.front().at, glm::vec2(7 * picture.mark_scale)});
  }
  std::vector<Landmark> named = named_places(picture, step);
  const Viewport& viewport = picture.viewport;
  std::erase_if(named,
                [&](const Landmark& landmark) { return !viewport.contains(viewport.to_screen(landmark.place)); });
  for (const Landmark& landmark : named) placer.add_landmark(viewport.to_screen(landmark.place), landmark.ink);
  const glm::vec2 query = viewport.to_screen(picture.placed.projection->on_layer(picture.placed.query, 0));
  for (const Landmark& landmark : named) {
    if (!picture.layers[Layer::labels] || landmark.label.empty()) continue;
    const bool hidden = Viewport::behind_globe(viewport.to_eye(landmark.place));
    if (hidden && picture.magnification > 0) continue;
    const glm::vec2 at = viewport.to_screen(landmark.place);
    const std::string text = landmark.label + (hidden ? " (far side)" : "");
    const Role role = hidden ? Role::guide : landmark.ink.role;
    if (picture.placed.edition < 2) {
      placer.put_beside(at, text, role);
    } else if (role == Role::query || hidden || !lens || glm::distance(at, query) > enlarged ||
               !lens->picture.viewport.contains(lens->picture.viewport.to_screen(landmark.place)) ||
               Viewport::behind_globe(lens->picture.viewport.to_eye(landmark.place))) {
      placer.put_close(at, landmark.ink, text, role);  // The others are named within the lens.
    }
  }
  label_guides(placer, picture);
  label_classes(placer, picture);
}

}  // namespace nearwalk
