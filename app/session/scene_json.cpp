#include <cmath>
#include <glm/geometric.hpp>
#include <nlohmann/json.hpp>

#include "app/session/scene_file.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

/// A value with the path that leads to it, for errors.
struct Field {
  const Json& value;
  std::string path;

  [[noreturn]] void refuse(std::string_view wanted) const {
    throw InputError("the field \"{}\" must be {}.", path, wanted);
  }

  [[nodiscard]] std::optional<Field> operator[](const char* name) const {
    if (!value.is_object()) refuse("an object");
    if (!value.contains(name)) return std::nullopt;
    return Field{value.at(name), path.empty() ? name : path + "." + name};
  }

  [[nodiscard]] std::vector<Field> items(std::size_t least, std::size_t most) const {
    if (!value.is_array() || value.size() < least || value.size() > most) {
      refuse(least == most ? fmt::format("a list of {}", most) : fmt::format("a list of at most {}", most));
    }
    std::vector<Field> items;
    for (const Json& item : value) items.push_back({item, fmt::format("{}[{}]", path, items.size())});
    return items;
  }

  [[nodiscard]] double number(double least, double greatest) const {
    if (!value.is_number() || !(value.get<double>() >= least && value.get<double>() <= greatest)) {
      refuse(fmt::format("a number from {:g} to {:g}", least, greatest));
    }
    return value.get<double>();
  }

  template <class Enumeration>
  [[nodiscard]] Enumeration choice(std::span<const Choice> choices) const {
    if (!value.is_string()) refuse("a name");
    return static_cast<Enumeration>(
        choice_named(choices, value.get<std::string>(), fmt::format("in the field \"{}\",", path)));
  }

  [[nodiscard]] glm::dvec3 vector() const {
    const auto parts = items(3, 3);
    return {parts[0].number(-1e9, 1e9), parts[1].number(-1e9, 1e9), parts[2].number(-1e9, 1e9)};
  }

  [[nodiscard]] glm::dvec3 direction() const {
    if (glm::length(vector()) == 0) refuse("a direction");
    return vector();
  }

  [[nodiscard]] Settings settings() const {
    try {
      return settings_from_json(value);
    } catch (const InputError& error) {
      throw InputError("in the field \"{}\": {}", path, error.what());
    }
  }
};

template <class Enumeration>
std::string name_in(std::span<const Choice> choices, Enumeration value) {
  return std::string(choices[static_cast<std::size_t>(value)].name);
}

Json view_to_json(const View& view) {
  Json layers = Json::array();
  for (std::size_t i = 0; i < layer_choices().size(); ++i) {
    if (view.layers[static_cast<Layer>(i)]) layers.push_back(name_in(layer_choices(), i));
  }
  const Camera& at = view.camera;
  Json camera = {{"mode", name_in(camera_choices(), view.camera_mode)},
                 {"look", {at.look.x, at.look.y, at.look.z}},
                 {"up", {at.up.x, at.up.y, at.up.z}},
                 {"pan", {at.pan.x, at.pan.y}},
                 {"zoom", at.zoom}};
  if (at.wrap > 0) camera["wrap"] = at.wrap;
  Json object = {{"kind", name_in(view_choices(), view.kind)},
                 {"basis", name_in(basis_choices(), view.basis)},
                 {"log_radius", view.log_radius},
                 {"layers", layers},
                 {"camera", camera}};
  if (!view.colour.empty()) object["colour"] = view.colour;
  if (view.ramp != Ramp::viridis) object["ramp"] = name_in(ramp_choices(), view.ramp);
  if (view.edition > 1) object["edition"] = view.edition;
  return object;
}

/// What a scene means by the fields that it lacks.
View first_edition_view() {
  View view{.edition = 1};
  view.layers.set(Layer::lens, false);
  view.layers.set(Layer::answers, false);
  return view;
}

View view_from(const Field& stored) {
  View view = first_edition_view();
  if (const auto field = stored["edition"]) {
    if (!field->value.is_number_integer()) field->refuse("a whole number");
    if (const auto edition = static_cast<int>(field->number(1, latest_edition)); edition > 1)
      view = {.edition = edition};
  }
  if (const auto field = stored["colour"]) {
    if (!field->value.is_string()) field->refuse("the name of a column");
    view.colour = field->value.get<std::string>();
  }
  if (const auto field = stored["ramp"]) view.ramp = field->choice<Ramp>(ramp_choices());
  if (const auto field = stored["kind"]) view.kind = field->choice<ViewKind>(view_choices());
  if (const auto field = stored["basis"]) view.basis = field->choice<Basis>(basis_choices());
  if (const auto field = stored["log_radius"]) {
    if (!field->value.is_boolean()) field->refuse("true or false");
    view.log_radius = field->value.get<bool>();
  }
  if (const auto field = stored["layers"]) {
    view.layers = {};
    for (const Field& layer : field->items(0, 100)) view.layers.set(layer.choice<Layer>(layer_choices()), true);
  }
  if (const auto camera = stored["camera"]) {
    if (const auto field = (*camera)["mode"]) view.camera_mode = field->choice<CameraMode>(camera_choices());
    if (const auto field = (*camera)["look"]) view.camera.look = field->direction();
    if (const auto field = (*camera)["up"]) view.camera.up = field->vector();
    if (const auto field = (*camera)["zoom"])
      view.camera.zoom = field->number(Camera::least_zoom, Camera::greatest_zoom);
    if (const auto field = (*camera)["wrap"]) view.camera.wrap = field->number(0, Camera::greatest_wrap);
    if (const auto field = (*camera)["pan"])
      view.camera.pan = {field->items(2, 2)[0].number(-1e9, 1e9), field->items(2, 2)[1].number(-1e9, 1e9)};
  }
  return view;
}

}  // namespace

Json parse_document(std::string_view text, std::string_view format, int newest) {
  Json document;
  try {
    document = Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      if (depth > 64) throw InputError("its JSON is nested more than 64 deep.");
      return true;
    });
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw InputError("it is damaged or cut short: {}.", cause.substr(cause.find("] ") + 2, 200));
  }
  if (!document.is_object() || !document.contains("format") || document["format"] != std::string(format)) {
    throw InputError("the field \"format\" must be \"{}\".", format);
  }
  const Json version = document.value("version", Json());
  if (!version.is_number_integer() || version < 1)
    throw InputError("the field \"version\" must be a whole number from 1.");
  if (version > newest) {
    throw InputError(
        "it has version {} of the format, and this Nearwalk reads up to version {}. Open it with a newer release.",
        version.dump(), newest);
  }
  return document;
}

Json scene_to_json(const Scene& scene) {
  Json pinned = Json::array();
  const std::vector<Settings> panes = scene.setup.panes();
  for (std::size_t i = 0; i + 1 < panes.size(); ++i) pinned.push_back(settings_to_json(panes[i]));
  Json object = {{"settings", settings_to_json(scene.setup.settings)},
                 {"pinned", pinned},
                 {"timeline", name_in(timeline_choices(), scene.timeline)},
                 {"step", scene.step ? Json(*scene.step) : Json("last")},
                 {"view", view_to_json(scene.view)}};
  if (!scene.figure.empty()) object["figure"] = Json::parse(scene.figure);
  return object;
}

Scene scene_from_json(const Json& object) {
  if (!object.is_object()) throw InputError("a scene must be an object.");
  const Field stored{object, ""};
  Scene scene;
  const auto settings = stored["settings"];
  if (!settings) throw InputError("the field \"settings\" is missing.");
  scene.setup.settings = settings->settings();
  if (const auto field = stored["pinned"]) {
    for (const Field& pane : field->items(0, ShownSearches::most_panes - 1))
      scene.setup.pinned.push_back(pane.settings());
  }
  if (const auto field = stored["timeline"]) scene.timeline = field->choice<Timeline>(timeline_choices());
  if (const auto field = stored["step"]; field && field->value != "last") scene.step = field->number(0, 1e9);
  const auto view = stored["view"];
  scene.view = view ? view_from(*view) : first_edition_view();
  if (const auto field = stored["figure"]) {
    if (!field->value.is_object()) field->refuse("an object");
    scene.figure = field->value.dump();
  }
  return scene;
}

}  // namespace nearwalk
