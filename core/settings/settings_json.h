#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/settings/settings.h"

namespace nearwalk {

/// Every setting that decides a result, by name. Defaults are written too, so a stored file outlives a change of one.
[[nodiscard]] nlohmann::ordered_json settings_to_json(const Settings& settings);

/// `base` with the settings that the object names. A name or value that is not accepted is an InputError.
[[nodiscard]] Settings settings_from_json(const nlohmann::ordered_json& object, Settings base = {});

}  // namespace nearwalk
