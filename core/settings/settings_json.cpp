#include "core/settings/settings_json.h"

#include <nlohmann/json.hpp>

#include "core/runtime/error.h"
#include "core/settings/setting.h"

namespace nearwalk {

nlohmann::ordered_json settings_to_json(const Settings& settings) {
  auto object = nlohmann::ordered_json::object();
  for (const Setting& setting : setting_table()) {
    if (setting.stage == Stage::resources) continue;
    std::visit([&](const auto& value) { object[std::string(setting.name)] = value; }, setting.value(settings));
  }
  return object;
}

Settings settings_from_json(const nlohmann::ordered_json& object, Settings base) {
  if (!object.is_object()) throw InputError("the settings must be an object of names and values.");
  for (const auto& [name, value] : object.items()) {
    const Setting& setting = setting_named(name);
    if (value.is_boolean()) {
      setting.assign(base, value.get<bool>());
    } else if (value.is_number()) {
      setting.assign(base, value.get<double>());
    } else if (value.is_string()) {
      setting.assign(base, value.get<std::string>());
    } else {
      throw InputError("\"{}\" must be {}.", name, setting.accepted());
    }
  }
  return base;
}

}  // namespace nearwalk
