#pragma once

#include "core/engine/engine.h"

namespace nearwalk {

/// `wanted`, with the settings that its change has made impossible brought back into range. A command refuses such
/// settings; someone at a slider would be stuck, as the control to put them right may not be in view yet.
[[nodiscard]] Settings adjusted(Settings wanted, const Settings& before, const Engine* shown);

}  // namespace nearwalk
