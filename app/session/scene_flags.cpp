#include <cctype>

#include "app/session/scene.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

void append_to_list(std::string& list, std::string_view item) { list.append(list.empty() ? "" : ",").append(item); }

std::string layers_switched(const Layers& layers, bool on) {
  std::string names;
  for (std::size_t i = 0; i < layer_choices().size(); ++i) {
    const auto layer = static_cast<Layer>(i);
    if (layers[layer] == on && Layers::usual()[layer] != on) append_to_list(names, layer_choices()[i].name);
  }
  return names;
}

std::string differences(const Settings& pane, const Settings& from) {
  std::string changes;
  for (const Setting& setting : setting_table()) {
    // What is out of effect in `from` is not among its flags, so the pane would find the default there.
    const std::string inherited = setting.text(setting.in_effect(from) ? from : Settings{});
    const bool overrides_index = !pane.index.empty() && setting.asked(pane) && !setting.asked(from);
    if (setting.in_effect(pane) && (setting.text(pane) != inherited || overrides_index))
      append_to_list(changes, fmt::format("{}={}", setting.name, setting.text(pane)));
  }
  if (!changes.empty()) return changes;
  return pane.index.empty() ? fmt::format("beam={}", pane.beam) : fmt::format("top={}", pane.top);
}

}  // namespace

std::vector<std::string> scene_as_flags(const Scene& scene) {
  std::vector<std::string> words = settings_as_flags(scene.setup.settings);
  const auto add = [&](bool needed, const char* flag, std::string_view value) {
    if (needed) words.insert(words.end(), {flag, std::string(value)});
  };
  const std::vector<Settings> panes = scene.setup.panes();
  for (std::size_t i = 0; i + 1 < panes.size(); ++i) add(true, "--compare", differences(panes[i], panes.back()));
  const View& view = scene.view;
  add(scene.timeline == Timeline::distances, "--timeline", "distances");
  add(view.kind != ViewKind::automatic, "--view", view_choices()[static_cast<std::size_t>(view.kind)].name);
  add(view.basis == Basis::data, "--basis", "data");
  add(!view.log_radius, "--radius", "linear");
  add(!view.colour.empty(), "--colour", view.colour);
  add(view.ramp != Ramp::viridis, "--ramp", ramp_choices()[static_cast<std::size_t>(view.ramp)].name);
  add(view.edition != latest_edition, "--edition", std::to_string(view.edition));
  for (const bool on : {true, false})
    add(!layers_switched(view.layers, on).empty(), on ? "--show" : "--hide", layers_switched(view.layers, on));
  add(view.camera_mode == CameraMode::follow, "--camera", "follow");
  if (const Camera& at = view.camera; view.camera_mode == CameraMode::free) {
    words.push_back(fmt::format("--camera={},{},{},{},{},{},{},{},{}", at.look.x, at.look.y, at.look.z, at.up.x,
                                at.up.y, at.up.z, at.pan.x, at.pan.y, at.zoom));
    if (at.wrap > 0) words.back() += fmt::format(",{}", at.wrap);
  }
  add(scene.step.has_value(), "--step", fmt::format("{}", scene.step.value_or(0)));
  return words;
}

std::string shell_line(const std::vector<std::string>& words) {
  const auto harmless = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("-_./,=+:").find(c) != std::string_view::npos;
  };
  std::string line;
  for (const std::string& word : words) {
    if (!line.empty()) line += ' ';
    if (!word.empty() && std::ranges::all_of(word, harmless)) {
      line += word;
      continue;
    }
    line += '\'';
    for (const char c : word) line += c == '\'' ? std::string("'\\''") : std::string(1, c);
    line += '\'';
  }
  return line;
}

std::vector<std::string> comma_separated(std::string_view text) {
  std::vector<std::string> parts;
  for (std::size_t from = 0; from < text.size(); from += parts.back().size() + 1)
    parts.emplace_back(text.substr(from, text.find(',', from) - from));
  return parts;
}

}  // namespace nearwalk
