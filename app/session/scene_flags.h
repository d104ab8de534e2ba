#pragma once

#include <string>
#include <vector>

#include "app/session/scene_state.h"

namespace nearwalk {

/// The flags, word by word, that give this scene to `nearwalk figure` or the workbench.
[[nodiscard]] std::vector<std::string> scene_as_flags(const SceneState& scene);

/// One line for a POSIX shell, in which every word stays as it is.
[[nodiscard]] std::string shell_line(const std::vector<std::string>& words);

[[nodiscard]] std::vector<std::string> comma_separated(std::string_view text);

}  // namespace nearwalk
