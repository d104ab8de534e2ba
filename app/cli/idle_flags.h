#pragma once

#include <string>
#include <vector>

#include "app/cli/command.h"
#include "core/settings/setting.h"

namespace nearwalk {

/// A warning for each typed setting that the others leave without effect, such as --M on a kNN graph.
[[nodiscard]] inline std::vector<std::string> idle_flag_warnings(const Invocation& invocation) {
  std::vector<std::string> warnings;
  for (const auto& typed : invocation.typed_settings) {
    const Setting& setting = setting_named(typed.first);
    if (setting.in_effect(invocation.settings) || setting.value(invocation.settings) == setting.value({})) continue;
    warnings.push_back(fmt::format("--{} has no effect with the other settings.", setting.name));
  }
  return warnings;
}

}  // namespace nearwalk
