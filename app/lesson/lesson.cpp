#include "app/lesson/lesson.h"

#include <fstream>
#include <nlohmann/json.hpp>

#include "app/session/scene_file.h"
#include "core/runtime/atomic_file.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

constexpr std::string_view lesson_format = "nearwalk-lesson";
constexpr int lesson_version = 1;

std::string text_field(const Json& object, const char* name, const std::string& otherwise = {}) {
  if (!object.contains(name)) return otherwise;
  if (!object[name].is_string()) throw InputError("the field \"{}\" must be text.", name);
  return object[name];
}

std::vector<std::string> slider_names(const Json& list) {
  std::vector<std::string> names;
  for (const Json& name : list) {
    if (!list.is_array() || list.size() > 3 || !name.is_string())
      throw InputError("the field \"sliders\" must list up to three settings.");
    const Setting& setting = setting_named(name.get<std::string>());
    if (setting.field.kind != SettingKind::integer && setting.field.kind != SettingKind::real) {
      throw InputError("the field \"sliders\" names {}, which is not a number.", setting.name);
    }
    names.emplace_back(setting.name);
  }
  return names;
}

Slide slide_from(const Json& object, const std::string& path, std::vector<std::string>& warnings, const Job& job) {
  if (!object.is_object() || !object.contains("scene")) throw InputError("the field \"scene\" is missing.");
  const Json play = object.value("play", Json(true));
  if (!play.is_boolean()) throw InputError("the field \"play\" must be true or false.");
  Slide slide{.title = text_field(object, "title"),
              .caption = text_field(object, "caption"),
              .play = play.get<bool>(),
              .sliders = slider_names(object.value("sliders", Json::array())),
              .aside = static_cast<Aside>(
                  choice_named(aside_choices(), text_field(object, "aside", "distance"), "in the field \"aside\","))};
  StoredScene stored = stored_scene_from(object["scene"], path);
  try {
    slide.scene = locate_files(stored, warnings, job);
  } catch (const InputError& lost) {
    warnings.emplace_back(lost.what());
    stored.checksums.clear();
    slide.scene = locate_files(stored, warnings, job);
  }
  return slide;
}

Lesson lesson_from(std::string_view text, const std::string& path, std::vector<std::string>& warnings, const Job& job) {
  std::string place = path;
  try {
    const Json document = parse_document(text, lesson_format, lesson_version);
    Lesson lesson{text_field(document, "title")};
    if (!document.contains("slides") || !document["slides"].is_array())
      throw InputError("the field \"slides\" must be a list.");
    for (const Json& slide : document["slides"]) {
      place = fmt::format("{}, slide {}", path, lesson.slides.size() + 1);
      lesson.slides.push_back(slide_from(slide, path, warnings, job));
    }
    warnings.erase(std::unique(warnings.begin(), warnings.end()), warnings.end());
    return lesson;
  } catch (const InputError& error) {
    throw InputError("{}: {}", place, error.what());
  }
}

}  // namespace

std::span<const Choice> aside_choices() {
  static constexpr Choice choices[] = {{"none", "Nothing"},
                                       {"distance", "Distance by step"},
                                       {"recall", "Recall"},
                                       {"steps", "Steps of many searches"},
                                       {"cost", "Error against cost"},
                                       {"code", "Pseudocode"},
                                       {"response", "What its slider does"}};
  return choices;
}

std::vector<Lesson> built_in_lessons() {
  static constexpr std::pair<const char*, const char*> files[] = {
#include "lessons.inc"
  };
  std::vector<Lesson> lessons;
  std::vector<std::string> warnings;
  for (const auto& [name, text] : files) lessons.push_back(lesson_from(text, fmt::format("/{}", name), warnings, {}));
  return lessons;
}

bool is_lesson_file(const std::string& path) {
  std::string head(200, ' ');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  return path.ends_with(lesson_extension) || head.find(fmt::format("\"{}\"", lesson_format)) != std::string::npos;
}

Lesson read_lesson(const std::string& path, std::vector<std::string>& warnings, const Job& job) {
  return lesson_from(read_whole_file(path), path, warnings, job);
}

void save_lesson(const Lesson& lesson, const std::string& path, const Job& job) {
  Json slides = Json::array();
  for (const Slide& slide : lesson.slides) {
    slides.push_back({{"title", slide.title},
                      {"caption", slide.caption},
                      {"play", slide.play},
                      {"sliders", slide.sliders},
                      {"aside", aside_choices()[static_cast<std::size_t>(slide.aside)].name},
                      {"scene", stored_scene_json(slide.scene, path, job)}});
  }
  const Json document = {
      {"format", lesson_format}, {"version", lesson_version}, {"title", lesson.title}, {"slides", slides}};
  write_atomically(path, document.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

Slide slide_of(const Scene& scene) {
  Slide slide{.title = "A search",
              .caption = "The search takes {steps} steps, computes {distances} distances, and {outcome}.",
              .scene = scene,
              .play = !scene.step};
  for (const char* name : {"k", "links", "beam"}) {
    if (setting_named(name).in_effect(scene.setup.settings)) slide.sliders.emplace_back(name);
  }
  return slide;
}

}  // namespace nearwalk
