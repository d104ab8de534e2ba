#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/session/scene.h"
#include "app/session/scene_file.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

std::string names_of(std::span<const Choice> choices, std::string_view between = "|") {
  std::string names;
  for (const Choice& choice : choices) names += fmt::format("{}{}", names.empty() ? "" : between, choice.name);
  return names;
}

template <class Enumeration>
void choose(Enumeration& value, const Invocation& invocation, std::string_view option,
            std::span<const Choice> choices) {
  if (const auto name = invocation.value(option))
    value = static_cast<Enumeration>(choice_named(choices, *name, fmt::format("--{}", option)));
}

void switch_layers(Layers& layers, const Invocation& invocation, std::string_view option, bool on) {
  for (const std::string& name : comma_separated(invocation.value(option).value_or(""))) {
    layers.set(static_cast<Layer>(choice_named(layer_choices(), name, "The layer")), on);
  }
}

/// Reads "x,y,z,x,y,z,x,y,zoom", which a wrap may follow, or the name of a mode.
void place_camera(View& view, const Invocation& invocation) {
  const std::string text = invocation.value("camera").value_or("");
  const std::vector<std::string> parts = comma_separated(text);
  if (parts.size() <= 1) return choose(view.camera_mode, invocation, "camera", camera_choices());
  std::vector<double> at;
  at.reserve(parts.size());
  for (const std::string& part : parts) at.push_back(number_of_flag("camera", part, -1e9, 1e9));
  if (at.size() == 9) at.push_back(0);
  if (at.size() != 10 || at[9] < 0 || at[9] > Camera::greatest_wrap || at[8] < Camera::least_zoom ||
      at[8] > Camera::greatest_zoom || at[0] * at[0] + at[1] * at[1] + at[2] * at[2] == 0) {
    throw InputError(
        "--camera {} is not accepted: give fit, follow, or nine numbers: where it looks (x,y,z), up (x,y,z), pan (x,y) "
        "and a zoom from {} to {}. A tenth, from 0 to {}, widens the globe.",
        text, Camera::least_zoom, Camera::greatest_zoom, Camera::greatest_wrap);
  }
  view.camera_mode = CameraMode::free;
  view.camera = {{at[0], at[1], at[2]}, {at[3], at[4], at[5]}, {at[6], at[7]}, at[8], at[9]};
}

Settings with_changes(Settings settings, const std::string& changes) {
  for (const std::string& change : comma_separated(changes)) {
    const std::size_t equals = change.find('=');
    if (equals == std::string::npos)
      throw InputError("--compare {} is not accepted: give NAME=VALUE, such as beam=1,links=0.", changes);
    const Setting& setting = setting_named(change.substr(0, equals));
    if (shared_in_comparison(setting))
      throw InputError("--compare cannot change {}: the searches share their points, query and start.", setting.name);
    setting.parse(settings, change.substr(equals + 1));
  }
  return settings;
}

}  // namespace

std::vector<Option> view_options() {
  return {
      {"view", names_of(view_choices()),
       "The globe, query-centred, projected onto a sphere or the plane, HNSW's layers stacked, or a map of the data on "
       "the plane or the sphere. [auto]"},
      {"step", "N", "The step that is shown: 0 is the start, and a fraction is a moment within the next step. [last]"},
      {"basis", names_of(basis_choices()), "Whose principal components a projection uses. [search]"},
      {"radius", "log|linear", "The scale of the query-centred view. [log]"},
      {"colour", "NAME", "The column that colours the points, by category or by number. [label]"},
      {"ramp", names_of(ramp_choices()), "The colours of a number. [viridis]"},
      {"edition", "1|2", "The rules of drawing. Scenes and figures keep the edition that they were saved with. [2]"},
      {"camera", "fit|follow|NUMBERS",
       "Frame the whole search, close in on the step, or stand at nine numbers: look, up, pan, zoom. A tenth, up to "
       "0.6, shows more than half of the globe. [fit]"},
      {"layers", "LIST", "Draw only these: " + names_of(layer_choices(), ", ") + "."},
      {"show", "LIST", "Draw these layers too."},
      {"hide", "LIST", "Leave these layers out."},
      {"compare", "NAME=VALUE,...", "Put the same search beside it with these settings changed; up to three times.",
       true},
      {"timeline", names_of(timeline_choices()), "What compared searches have in common at each moment. [steps]"},
  };
}

std::shared_ptr<const Scene> scene_of_flag(const std::string& path, const Invocation& invocation) {
  std::vector<std::string> typed;
  for (const auto& [name, text] : invocation.typed_settings) typed.push_back(name);
  std::vector<std::string> warnings;
  auto scene = std::make_shared<const Scene>(locate_files(read_scene(path), warnings, invocation.job, typed));
  print_warnings(warnings);
  return scene;
}

Scene scene_with_view_options(const Invocation& invocation, const Scene& base) {
  Scene scene = invocation.scene ? *invocation.scene : base;
  scene.setup.settings = invocation.typed_over(scene.setup.settings);
  View& view = scene.view;
  choose(view.kind, invocation, "view", view_choices());
  if (invocation.scene && view.kind != invocation.scene->view.kind && view.camera_mode == CameraMode::free)
    view.camera_mode = CameraMode::fit;
  choose(view.basis, invocation, "basis", basis_choices());
  static constexpr Choice scales[] = {{"linear"}, {"log"}};
  choose(view.log_radius, invocation, "radius", scales);
  view.colour = invocation.value("colour").value_or(view.colour);
  choose(view.ramp, invocation, "ramp", ramp_choices());
  static constexpr Choice editions[] = {{"1"}, {"2"}};
  if (const auto edition = invocation.value("edition"))
    view.edition = 1 + static_cast<int>(choice_named(editions, *edition, "--edition"));
  place_camera(view, invocation);
  if (invocation.has("layers")) view.layers = {};
  switch_layers(view.layers, invocation, "layers", true);
  switch_layers(view.layers, invocation, "show", true);
  switch_layers(view.layers, invocation, "hide", false);
  choose(scene.timeline, invocation, "timeline", timeline_choices());
  if (const auto step = invocation.value("step"))
    scene.step = *step == "last" ? std::nullopt : invocation.number("step", 0, 1e9);
  if (const auto compared = invocation.options.find("compare"); compared != invocation.options.end()) {
    if (compared->second.size() >= ShownSearches::most_panes)
      throw InputError("--compare may be given up to {} times.", ShownSearches::most_panes - 1);
    scene.setup.pinned.clear();
    for (const std::string& changes : compared->second)
      scene.setup.pinned.push_back(with_changes(scene.setup.settings, changes));
  }
  return scene;
}

}  // namespace nearwalk
