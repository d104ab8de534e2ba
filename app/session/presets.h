#pragma once

#include <string>
#include <vector>

#include "app/session/scene_state.h"

namespace nearwalk {

struct NamedScene {
  std::string name;
  std::string help;
  SceneState scene;
};

/// The scenes of assets/presets.json. A window opens on the first.
[[nodiscard]] std::vector<NamedScene> presets();

/// A first look at a file of vectors or an index, with the files that are distributed beside it.
[[nodiscard]] SceneState scene_for_file(const std::string& path);

}  // namespace nearwalk
