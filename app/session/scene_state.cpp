#include "app/session/scene_state.h"

#include "core/settings/setting.h"

namespace nearwalk {

bool shared_in_comparison(const Setting& setting) {
  return setting.stage == Stage::points || setting.stage == Stage::queries || setting.stage == Stage::one_query ||
         setting.stage == Stage::resources || setting.name == "start";
}

std::vector<Settings> Setup::panes() const {
  std::vector<Settings> panes = pinned;
  for (Settings& pane : panes) {
    for (const Setting& setting : setting_table()) {
      if (shared_in_comparison(setting)) setting.assign(pane, setting.value(settings));
    }
  }
  panes.push_back(settings);
  return panes;
}

Showing showing_of(const SceneState& scene, Pipeline& pipeline, const Job& job) {
  std::vector<OneSearch> searches;
  for (const Settings& settings : scene.setup.panes())
    searches.push_back(search_once(pipeline.build(settings, job), job));
  Showing showing{lay_out(searches, scene.view, job), scene.view, scene.timeline};
  const auto length = static_cast<double>(showing.length());
  showing.playhead = std::min(scene.step.value_or(length), length);
  return showing;
}

}  // namespace nearwalk
