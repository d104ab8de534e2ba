#include "app/session/presets.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/session/scene_json.h"
#include "core/io/file_kind.h"

namespace nearwalk {

std::vector<NamedScene> presets() {
  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "presets.inc"
  };
  std::vector<NamedScene> found;
  for (const Json& preset : Json::parse(files[0].second)) {
    if (!preset.contains("file")) {
      found.push_back({preset.at("name"), preset.at("help"), scene_from_json(preset)});
    } else if (const std::string file = preset.at("file"); std::filesystem::exists(file)) {
      found.push_back({preset.at("name"), preset.at("help"), scene_for_file(file)});
    }
  }
  return found;
}

SceneState scene_for_file(const std::string& path) {
  SceneState scene;
  Settings& settings = scene.setup.settings;
  settings = settings_for_file(path, {}).value_or(settings);
  settings.beam = 10;
  if (settings.index.empty()) {
    settings.k = 16;
    settings.links = 8;
    settings.llf = true;
    settings.long_steps = 7;
  }
  // On a lazy graph, ten thousand queries would keep the statistics busy for minutes.
  if (!settings.queries.empty()) settings.query_count = 1000;
  return scene;
}

}  // namespace nearwalk
