#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

#include "app/session/scene_state.h"

namespace nearwalk {

using Json = nlohmann::ordered_json;

/// Parses a stored document, and checks that it is a `format` of a version up to `newest`. Errors name no file.
[[nodiscard]] Json parse_document(std::string_view text, std::string_view format, int newest);

/// The fields of a scene, without its format, version and files.
[[nodiscard]] Json scene_to_json(const SceneState& scene);

/// A field that is absent keeps its default; one that is damaged is an InputError that names it.
[[nodiscard]] SceneState scene_from_json(const Json& object);

}  // namespace nearwalk
