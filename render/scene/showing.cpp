#include "render/scene/showing.h"

#include <cmath>

#include "core/settings/setting.h"
#include "render/scene/framing.h"
#include "render/scene/narration.h"
#include "render/scene/wording.h"

namespace nearwalk {
namespace {

std::string setting_in_words(const Setting& setting, const Settings& settings) {
  if (setting.name == "llf") return settings.llf ? "LLF" : "no LLF";
  if (setting.name == "links")
    return settings.links == 0 ? "no long links" : counted(static_cast<std::size_t>(settings.links), "long link");
  if (setting.name == "beam" && settings.beam == 1) return "greedy";
  if (setting.field.kind == SettingKind::flag)
    return fmt::format("{}{}", std::get<bool>(setting.value(settings)) ? "" : "not ", setting.name);
  const std::string text = setting.text(settings);
  return fmt::format("{} {}", setting.name, text == "0" && !setting.when_zero.empty() ? setting.when_zero : text);
}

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

std::size_t Showing::length() const {
  std::size_t longest = 0;
  for (const auto& layout : layouts) longest = std::max(longest, layout->last_step());
  return longest;
}

double Showing::playhead_of(const Layout& layout) const {
  const auto last = static_cast<double>(layout.last_step());
  if (timeline == Timeline::steps || layouts.size() == 1 || playhead >= static_cast<double>(length()))
    return std::min(playhead, last);
  std::size_t most = 0;
  for (const auto& other : layouts) most = std::max(most, other->trace().probes.size());
  const double spent = playhead / static_cast<double>(length()) * static_cast<double>(most);
  for (std::size_t step = 1; step <= layout.trace().steps.size(); ++step) {
    const auto before = static_cast<double>(layout.trace().probes_after(step - 1));
    const auto after = static_cast<double>(layout.trace().probes_after(step));
    if (spent < after)
      return static_cast<double>(step - 1) + (spent > before ? (spent - before) / (after - before) : 0);
  }
  return last;
}

std::size_t Showing::step_of(const Layout& layout) const {
  return static_cast<std::size_t>(std::ceil(playhead_of(layout)));
}

Camera Showing::camera() const {
  // One camera serves all, so it goes by the search that needs the widest view.
  Camera widest = camera_of(view, main(), playhead_of(main()));
  for (const auto& layout : std::span(layouts).first(layouts.size() - 1)) {
    const Camera camera = camera_of(view, *layout, playhead_of(*layout));
    if (camera.zoom < widest.zoom) widest = camera;
  }
  return widest;
}

std::vector<std::string> Showing::titles() const {
  std::vector<std::string> titles(layouts.size());
  for (const Setting& setting : setting_table()) {
    std::vector<std::string> words(layouts.size());
    std::string first;
    bool differs = false;
    for (std::size_t i = 0; i < layouts.size(); ++i) {
      const Settings& settings = layouts[i]->search.engine->settings;
      if (!setting.in_effect(settings) || setting.stage == Stage::resources) continue;
      words[i] = setting_in_words(setting, settings);
      if (first.empty()) first = words[i];
      differs = differs || words[i] != first;
    }
    for (std::size_t i = 0; differs && i < layouts.size(); ++i) {
      if (!words[i].empty()) titles[i] += (titles[i].empty() ? "" : " · ") + words[i];
    }
  }
  for (std::size_t i = 0; i < titles.size(); ++i) {
    if (titles[i].empty()) titles[i] = i + 1 < titles.size() ? "pinned" : "change a setting";
  }
  return titles;
}

std::vector<Picture> Frame::pictures() const {
  std::vector<Picture> pictures;
  pictures.reserve(panes.size());
  for (const Pane& pane : panes) pictures.push_back(pane.picture);
  return pictures;
}

Frame frame_of(const Showing& showing, const Backdrops& backdrops, const Surface& surface) {
  Frame frame{.titles = {surface.size}};
  const std::size_t count = showing.layouts.size();
  if (count == 0) return frame;
  const std::size_t columns = columns_for(count, surface.size);
  const std::size_t rows = (count + columns - 1) / columns;
  const float heading = count > 1 ? std::ceil(3.2F * surface.font_size) : 0;
  const float gutter = count > 1 ? 4 : 0;
  glm::vec2 cell = surface.size / glm::vec2(columns, rows);
  if (count > 1) cell = {std::floor(cell.x), std::floor(std::min(cell.y, 1.1F * cell.x + heading))};
  const float top = std::floor((surface.size.y - cell.y * static_cast<float>(rows)) / 2);
  const Camera camera = showing.camera();
  const std::vector<std::string> titles = count > 1 ? showing.titles() : std::vector<std::string>();
  for (std::size_t i = 0; i < count; ++i) {
    const Layout& layout = *showing.layouts[i];
    const glm::vec2 corner = cell * glm::vec2(i % columns, i / columns) + glm::vec2(0, top);
    const Viewport viewport(camera, {std::max(1.0F, cell.x - 2 * gutter), std::max(1.0F, cell.y - heading)},
                            layout.projection->spherical());
    const Picture picture{layout,
                          i < backdrops.size() ? backdrops[i].get() : nullptr,
                          viewport,
                          showing.view.layers,
                          i + 1 == count ? std::span(showing.overlays) : std::span<const Overlay>(),
                          surface.font_size,
                          surface.mark_scale};
    frame.panes.push_back({picture, showing.playhead_of(layout), corner + glm::vec2(gutter, heading)});
    if (count == 1) break;
    const auto room = static_cast<std::size_t>(cell.x / (0.58F * surface.font_size));
    frame.titles.labels.push_back(
        {corner + glm::vec2(cell.x / 2, 0.32F * heading), shortened(titles[i], room), Role::current});
    frame.titles.labels.push_back(
        {corner + glm::vec2(cell.x / 2, 0.76F * heading), tally(layout, showing.step_of(layout))});
  }
  return frame;
}

Backdrops make_backdrops(const Showing& showing, const Surface& surface, const BackdropBudget& budget, const Job& job) {
  Backdrops backdrops;
  for (const Pane& pane : frame_of(showing, {}, surface).panes) {
    backdrops.push_back(std::make_shared<const Backdrop>(
        make_backdrop(pane.picture.layout, pane.picture.viewport, showing.view.layers, budget, job)));
  }
  return backdrops;
}

}  // namespace nearwalk
