#include "render/drawing/shown_searches.h"

#include <cmath>

#include "render/drawing/answer_row.h"
#include "render/drawing/placed_search.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

/// The number of columns that gives round pictures the most room.
std::size_t columns_for(std::size_t panes, glm::vec2 size) {
  const auto side = [&](std::size_t columns) {
    const std::size_t rows = (panes + columns - 1) / columns;
    return std::min(size.x / static_cast<float>(columns), 0.85F * size.y / static_cast<float>(rows));
  };
  std::size_t best = panes;
  for (std::size_t columns = panes; columns >= 1; --columns) best = side(columns) > side(best) ? columns : best;
  return best;
}

}  // namespace

std::span<const Choice> timeline_choices() {
  static constexpr Choice choices[] = {
      {"steps", "By step", "Every search of a comparison is at the same step."},
      {"distances", "By distances spent", "Every search of a comparison has computed the same number of distances."},
  };
  return choices;
}

std::size_t ShownSearches::length() const {
  std::size_t longest = 0;
  for (const auto& placed : searches) longest = std::max(longest, placed->last_step());
  return longest;
}

double ShownSearches::playhead_of(const PlacedSearch& placed) const {
  const auto last = static_cast<double>(placed.last_step());
  if (timeline == Timeline::steps || searches.size() == 1 || playhead >= static_cast<double>(length()))
    return std::min(playhead, last);
  std::size_t most = 0;
  for (const auto& other : searches) most = std::max(most, other->trace().probes.size());
  const double spent = playhead / static_cast<double>(length()) * static_cast<double>(most);
  for (std::size_t step = 1; step <= placed.trace().steps.size(); ++step) {
    const auto before = static_cast<double>(placed.trace().probes_after(step - 1));
    const auto after = static_cast<double>(placed.trace().probes_after(step));
    if (spent < after)
      return static_cast<double>(step - 1) + (spent > before ? (spent - before) / (after - before) : 0);
  }
  return last;
}

std::size_t ShownSearches::step_of(const PlacedSearch& placed) const {
  return static_cast<std::size_t>(std::ceil(playhead_of(placed)));
}

Camera ShownSearches::camera() const {
  // One camera serves all, so it goes by the search that needs the widest view.
  Camera widest = camera_of(view, main(), playhead_of(main()));
  for (const auto& placed : std::span(searches).first(searches.size() - 1)) {
    const Camera camera = camera_of(view, *placed, playhead_of(*placed));
    if (camera.zoom < widest.zoom) widest = camera;
  }
  return widest;
}

std::vector<Picture> Frame::pictures() const {
  std::vector<Picture> pictures;
  pictures.reserve(panes.size());
  for (const Pane& pane : panes) pictures.push_back(pane.picture);
  return pictures;
}

Frame frame_of(const ShownSearches& shown, const Backdrops& backdrops, const Surface& surface) {
  Frame frame{.titles = {surface.size}};
  const std::size_t count = shown.searches.size();
  if (count == 0) return frame;
  const std::size_t columns = columns_for(count, surface.size);
  const std::size_t rows = (count + columns - 1) / columns;
  const float heading = count > 1 ? std::ceil(3.2F * surface.font_size) : 0;
  const float gutter = count > 1 ? 4 : 0;
  glm::vec2 cell = surface.size / glm::vec2(columns, rows);
  if (count > 1) cell = {std::floor(cell.x), std::floor(std::min(cell.y, 1.1F * cell.x + heading))};
  const float top = std::floor((surface.size.y - cell.y * static_cast<float>(rows)) / 2);
  const Camera camera = shown.camera();
  const float row =
      answer_row_height(shown.searches, shown.view.layers, cell - glm::vec2(2 * gutter, heading), surface.font_size);

  for (std::size_t i = 0; i < count; ++i) {
    const PlacedSearch& placed = *shown.searches[i];
    const glm::vec2 corner = cell * glm::vec2(i % columns, i / columns) + glm::vec2(0, top);
    const Viewport viewport(camera, {std::max(1.0F, cell.x - 2 * gutter), std::max(1.0F, cell.y - heading - row)},
                            placed.projection->spherical());
    const Picture picture{placed,
                          i < backdrops.size() ? backdrops[i].get() : nullptr,
                          viewport,
                          layers_above_row(shown.view.layers, row),
                          i + 1 == count ? std::span(shown.overlays) : std::span<const Overlay>(),
                          surface.font_size,
                          surface.mark_scale};
    frame.panes.push_back({picture, shown.playhead_of(placed), corner + glm::vec2(gutter, heading)});
    add_answer_row(frame.titles, placed, shown.playhead_of(placed), corner + glm::vec2(gutter, cell.y - row),
                   {viewport.size().x, row}, surface.font_size);
    if (count == 1) break;
    const auto room = static_cast<std::size_t>(cell.x / (0.58F * surface.font_size));
    frame.titles.labels.push_back(
        {corner + glm::vec2(cell.x / 2, 0.32F * heading), shortened(placed.search.title, room), Role::current});
    frame.titles.labels.push_back(
        {corner + glm::vec2(cell.x / 2, 0.76F * heading), tally(placed, shown.step_of(placed))});
  }
  return frame;
}

Backdrops make_backdrops(const ShownSearches& shown, const Surface& surface, const BackdropBudget& budget,
                         const Job& job) {
  Backdrops backdrops;
  for (const Pane& pane : frame_of(shown, {}, surface).panes) {
    backdrops.push_back(std::make_shared<const Backdrop>(
        make_backdrop(pane.picture.placed, pane.picture.viewport, shown.view.layers, budget, job)));
  }
  return backdrops;
}

}  // namespace nearwalk
