#include "render/drawing/answer_row.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>

#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

struct RowItem {
  std::optional<NodeId> node;  ///< Nothing for the query.
  bool marked = false;         ///< A true neighbour that was missed, or an answer that is not one.
};

struct RowGroup {
  std::string heading;
  std::vector<RowItem> items;
  bool of_truth = false;
};

/// The K best that the beam holds after a step; after the last, the answers.
std::vector<Neighbour> answers_after(const PlacedSearch& placed, std::size_t step) {
  const Trace& trace = placed.trace();
  if (step >= placed.last_step()) return trace.answers;
  std::vector<Neighbour> held;
  for (const Probe& probe : std::span(trace.probes).first(trace.probes_after(step))) {
    if (probe.in_beam_after(step) && !placed.points().is_deleted(probe.node) && placed.search.passes(probe.node))
      held.push_back({probe.key, probe.node});
  }
  std::ranges::sort(held);
  held.erase(std::unique(held.begin(), held.end()), held.end());
  held.resize(std::min(held.size(), placed.search.top));
  return held;
}

std::array<RowGroup, 2> groups_after(const PlacedSearch& placed, std::size_t step) {
  const std::vector<Neighbour>& nearest = placed.search.nearest;
  const std::vector<Neighbour> answers = answers_after(placed, step);
  const bool done = step >= placed.last_step();
  RowGroup given{!done ? "best yet" : answers.size() == 1 ? "answer" : "answers"};
  RowGroup truth{"true nearest", {}, true};

  // An answer that ties with a true neighbour stands in for it, as it does in the recall.
  std::vector<float> stand_ins;
  for (const Neighbour answer : answers) {
    const bool right = std::ranges::binary_search(nearest, answer.key, {}, &Neighbour::key);
    given.items.push_back({answer.node, done && !right});
    if (right && std::ranges::count(nearest, answer.node, &Neighbour::node) == 0) stand_ins.push_back(answer.key);
  }
  for (const Neighbour near : nearest) {
    bool missed = done && std::ranges::count(answers, near.node, &Neighbour::node) == 0;
    if (const auto tie = std::ranges::find(stand_ins, near.key); missed && tie != stand_ins.end()) {
      stand_ins.erase(tie);
      missed = false;
    }
    truth.items.push_back({near.node, missed});
  }
  if (const auto missed = std::ranges::count(truth.items, true, &RowItem::marked); missed > 0)
    truth.heading = nearest.size() == 1 ? "true nearest: missed" : fmt::format("true nearest: {} missed", missed);
  return {given, truth};
}

/// Keeps so many, in their order: the first, then those that are marked, then the earliest.
void keep_most_telling(std::vector<RowItem>& items, std::size_t count) {
  for (const bool marked : {false, true}) {
    for (std::size_t at = items.size(); at-- > 1 && items.size() > count;) {
      if (items[at].marked == marked) items.erase(items.begin() + static_cast<std::ptrdiff_t>(at));
    }
  }
}

std::size_t letters_in(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

/// The measures of a row. They do not change as the search plays.
struct RowShape {
  bool two_lines = false;  ///< The true neighbours are under the answers, and not beside them.
  glm::vec2 cell{0};
  std::size_t cells = 0;  ///< For each of the two groups.
  float heading = 0;
  float gap = 0;  ///< Between groups.

  RowShape(const PlacedSearch& placed, float width, float em) : heading(1.35F * em), gap(1.1F * em) {
    const Dataset& points = placed.points();
    const std::size_t wanted = std::max<std::size_t>(placed.search.nearest.size(), 1);
    std::size_t letters = std::max<std::size_t>(letters_in(placed.search.query_label), 7);
    for (const auto* list : {&placed.search.nearest, &placed.trace().answers}) {
      for (const Neighbour near : *list) letters = std::max(letters, letters_in(points.label(near.node)));
    }
    const float ideal =
        points.image ? 3.8F * em : em * (letter_width * static_cast<float>(std::min<std::size_t>(letters, 60)) + 1.2F);
    const float least = points.image ? 2.3F * em : std::min(ideal, 7.5F * em);
    width -= em;
    two_lines = (width - 2 * gap) / static_cast<float>(2 * wanted + 1) < (points.image ? least : ideal) && wanted > 1;
    const float groups = two_lines ? 1 : 2;
    const float room = width - groups * gap;
    cells = std::clamp<std::size_t>(static_cast<std::size_t>(std::max(0.0F, (room / least - 1) / groups)), 1, wanted);
    cell.x = std::clamp(room / (groups * static_cast<float>(cells) + 1), 1.0F, ideal);
    cell.y = points.image ? cell.x : 1.6F * em;
  }

  /// Of a small label, in ems.
  static constexpr float letter_width = 0.49F;

  [[nodiscard]] float line() const { return heading + cell.y; }
  [[nodiscard]] float height() const { return (two_lines ? 2 : 1) * line() + 0.3F * gap; }
};

class RowPainter {
 public:
  RowPainter(Drawing& drawing, const PlacedSearch& placed, const RowShape& shape, float em)
      : drawing_(drawing),
        layer_(drawing.layers.emplace_back(DrawingLayer{"answers"})),
        placed_(placed),
        shape_(shape),
        em_(em) {}

  void add(RowGroup group, glm::vec2 corner, float width) {
    if (const std::size_t all = group.items.size(); all > shape_.cells) {
      keep_most_telling(group.items, shape_.cells);
      group.heading += fmt::format(" ({} of {} shown)", shape_.cells, all);
    }
    // Over one narrow cell there is room for a word.
    if (RowShape::letter_width * em_ * static_cast<float>(group.heading.size()) > width + shape_.gap &&
        group.of_truth && placed_.search.nearest.size() == 1) {
      group.heading = group.items.front().marked ? "missed" : "nearest";
    }
    drawing_.labels.push_back({corner + glm::vec2(width / 2, 0.55F * shape_.heading), group.heading});
    corner.y += shape_.heading;
    for (const RowItem& item : group.items) {
      add(item, group.of_truth, corner + 0.14F * em_, shape_.cell - 0.28F * em_);
      corner.x += shape_.cell.x;
    }
  }

 private:
  void add(const RowItem& item, bool of_truth, glm::vec2 corner, glm::vec2 size) {
    const Dataset& points = placed_.points();
    if (points.image) {
      Thumbnail thumbnail = thumbnail_of(item.node ? points[*item.node] : Row{placed_.trace().query}, *points.image);
      const glm::vec2 pixels(thumbnail.width, thumbnail.height);
      // Thumbnails are painted over marks, so a marked one shrinks to let its frame show.
      thumbnail.size = (size - (item.marked ? 0.45F * em_ : 0)) * pixels / std::max(pixels.x, pixels.y);
      thumbnail.corner = corner + (size - thumbnail.size) / 2.0F;
      drawing_.thumbnails.push_back(std::move(thumbnail));
    } else {
      const std::string_view label = item.node ? points.label(*item.node) : placed_.search.query_label;
      const auto letters = static_cast<std::size_t>(std::max(2.0F, (size.x / em_ - 0.5F) / RowShape::letter_width));
      const std::string stand_in = item.node ? "node " + points.id_text(*item.node) : "no label";
      const std::string text =
          label.empty() ? stand_in : label_in_words(label, letters_in(label) > letters ? letters - 1 : letters);
      drawing_.labels.push_back({corner + size / 2.0F, text});
    }

    const std::vector<glm::vec2> outline = {corner, corner + glm::vec2(size.x, 0), corner + size,
                                            corner + glm::vec2(0, size.y), corner};
    const bool missed = item.marked && of_truth;
    if (missed || !points.image)
      layer_.areas.push_back({{outline}, missed ? Ink{Role::failure, 1, 0.2F} : Ink{Role::guide, 1, 0.3F}});
    if (!item.marked) return;
    layer_.lines.push_back({static_cast<std::uint32_t>(layer_.vertices.size()), 5,
                            missed ? Ink{Role::failure, 2.4F} : Ink{Role::pruned_edge}});
    layer_.vertices.insert(layer_.vertices.end(), outline.begin(), outline.end());
  }

  Drawing& drawing_;
  DrawingLayer& layer_;
  const PlacedSearch& placed_;
  const RowShape& shape_;
  float em_;
};

}  // namespace

Thumbnail thumbnail_of(Point row, ImageShape shape) {
  Thumbnail thumbnail{.width = shape.width, .height = shape.height};
  const auto [darkest, lightest] = std::ranges::minmax(row);
  const float range = lightest > darkest ? lightest - darkest : 1;
  for (int pixel = 0; pixel < shape.width * shape.height; ++pixel) {
    for (int channel = 0; channel < 3; ++channel) {
      const float value = row[pixel * shape.channels + (shape.channels >= 3 ? channel : 0)];
      thumbnail.rgba.push_back(static_cast<std::uint8_t>(std::lround(255 * (value - darkest) / range)));
    }
    thumbnail.rgba.push_back(255);
  }
  return thumbnail;
}

float answer_row_height(const PlacedSearches& searches, const Layers& layers, glm::vec2 size, float font_size) {
  const Dataset& points = searches.front()->points();
  if (!layers[Layer::answers] || (!points.image && points.labels.empty()) || size.x < 14 * font_size) return 0;
  float height = 0;
  for (const auto& placed : searches)
    height = std::max(height, std::ceil(RowShape(*placed, size.x, font_size).height()));
  return height < 0.4F * size.y ? height : 0;
}

void add_answer_row(Drawing& drawing, const PlacedSearch& placed, double playhead, glm::vec2 corner, glm::vec2 room,
                    float font_size) {
  if (room.y <= 0) return;
  const RowShape shape(placed, room.x, font_size);
  const float group = shape.cell.x * static_cast<float>(shape.cells);
  corner.x += (room.x - shape.cell.x - (shape.two_lines ? 1 : 2) * (shape.gap + group)) / 2;
  const auto [answers, truth] = groups_after(placed, static_cast<std::size_t>(playhead));

  RowPainter painter(drawing, placed, shape, font_size);
  painter.add({"query", {RowItem{}}}, corner + glm::vec2(0, shape.two_lines ? shape.line() / 2 : 0), shape.cell.x);
  corner.x += shape.cell.x + shape.gap;
  painter.add(answers, corner, group);
  painter.add(truth, corner + (shape.two_lines ? glm::vec2(0, shape.line()) : glm::vec2(group + shape.gap, 0)), group);
}

}  // namespace nearwalk
