#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/runtime/error.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

constexpr const char* left_to_index = "left-to-index";

/// A scene without the list is from a release whose searches took no beam from an index, left the other defaults to it,
/// and replayed faiss 1.7.3.
void mark_what_was_asked(const nlohmann::ordered_json& object, Settings& settings) {
  const bool listed = object.contains(left_to_index);
  if (!listed && settings.faiss_version == FaissVersion::automatic) settings.faiss_version = FaissVersion::up_to_1_7_3;
  const auto left = object.value(left_to_index, nlohmann::ordered_json::array({"seed", "links", "law", "phi"}));
  if (!left.is_array()) throw InputError("\"{}\" must be a list of settings.", left_to_index);
  for (const Setting& setting : setting_table()) {
    if (setting.from_index && std::count(left.begin(), left.end(), std::string(setting.name)) == 0) {
      setting.parse(settings, setting.text(settings));
    }
  }
}

}  // namespace

nlohmann::ordered_json settings_to_json(const Settings& settings) {
  auto object = nlohmann::ordered_json::object();
  auto left = nlohmann::ordered_json::array();
  for (const Setting& setting : setting_table()) {
    if (setting.from_index && !setting.asked(settings)) left.push_back(std::string(setting.name));
    const bool telling = setting.asked(settings) || (setting.name == "method-edition" && setting.in_effect(settings));
    if (setting.stage == Stage::resources || (setting.added && !telling)) continue;
    std::visit([&](const auto& value) { object[std::string(setting.name)] = value; }, setting.value(settings));
  }
  if (!settings.index.empty()) object[left_to_index] = left;
  return object;
}

Settings settings_from_json(const nlohmann::ordered_json& object, Settings base) {
  if (!object.is_object()) throw InputError("the settings must be an object of names and values.");
  for (const auto& [name, value] : object.items()) {
    if (name == left_to_index) continue;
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
  if (object.contains("index") && !base.index.empty()) mark_what_was_asked(object, base);
  if (!object.contains("method-edition") && setting_named("method-edition").in_effect(base))
    base.edition = Edition::first;
  return base;
}

}  // namespace nearwalk
