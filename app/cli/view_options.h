#pragma once

#include "app/cli/command.h"
#include "app/session/scene_state.h"

namespace nearwalk {

/// The flags of the commands that show a search: its view, layers, camera, step and comparison.
[[nodiscard]] std::vector<Option> view_options();

/// Reads the scene in a file, and looks for those of its files that no flag replaces.
[[nodiscard]] std::shared_ptr<const SceneState> scene_of_flag(const std::string& path, const Invocation& invocation);

/// The scene of --scene, or else `base`, with the settings and view flags that were typed.
[[nodiscard]] SceneState scene_with_view_options(const Invocation& invocation, const SceneState& base = {});

}  // namespace nearwalk
