#include "app/session/scene_file.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/io/file_kind.h"
#include "core/io/sealed_file.h"
#include "core/runtime/atomic_file.h"
#include "core/settings/setting.h"

#if NEARWALK_GUI
#include "render/paint/page.h"
#endif

namespace nearwalk {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view scene_format = "nearwalk-scene";
constexpr int scene_version = 1;

fs::path folder_of(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path), ignored).parent_path();
}

/// Calls `visit` with each setting that names a file, in each pane. A file that is out of effect is forgotten.
template <class Visit>
void for_each_file(Setup& setup, Visit visit) {
  const auto in = [&](Settings& settings, bool pinned) {
    for (const Setting& setting : setting_table()) {
      if (setting.field.kind != SettingKind::file || setting.text(settings).empty()) continue;
      const bool shared = shared_in_comparison(setting);
      setting.assign(settings, setting.in_effect(settings) && !(pinned && shared)
                                   ? visit(setting, setting.text(settings), pinned)
                                   : std::string());
    }
  };
  for (Settings& settings : setup.pinned) in(settings, true);
  in(setup.settings, false);
}

/// Where a file may be now: where the scene says, beside the scene, or, if the scene was moved away from data that
/// lives in a fixed place, the same path from the root.
std::vector<fs::path> places_to_look(const fs::path& folder, const fs::path& relative) {
  fs::path from_root = "/";
  for (const fs::path& part : relative) from_root /= part == ".." ? fs::path() : part;
  return {(folder / relative).lexically_normal(), folder / relative.filename(), from_root};
}

std::string text_of_figure([[maybe_unused]] const std::string& bytes) {
#if NEARWALK_GUI
  if (const auto text = embedded_text(bytes)) return *text;
  throw InputError("this figure carries no scene. It was exported without one, or saved again by another program.");
#else
  throw InputError("this build has no Qt, so it cannot read the scene in a figure.");
#endif
}

}  // namespace

Json stored_scene_json(Scene scene, const std::string& path, const Job& job) {
  Json checksums = Json::object();
  for_each_file(scene.setup, [&](const Setting& setting, const std::string& file, bool pinned) {
    if (!pinned && fs::exists(file)) checksums[std::string(setting.name)] = file_checksum(file, job);
    const fs::path whole = fs::weakly_canonical(fs::absolute(file).parent_path()) / fs::path(file).filename();
    return whole.lexically_relative(folder_of(path)).string();
  });
  Json object = scene_to_json(scene);
  object["checksums"] = checksums;
  return object;
}

StoredScene stored_scene_from(const Json& object, const std::string& path) {
  StoredScene stored{path, scene_from_json(object)};
  const Json checksums = object.value("checksums", Json::object());
  for (const auto& [name, checksum] : checksums.items()) {
    if (!checksums.is_object() || !checksum.is_string())
      throw InputError("the field \"checksums\" must be an object of texts.");
    stored.checksums[name] = checksum.get<std::string>();
  }
  return stored;
}

std::string scene_text(const Scene& scene, const std::string& path, const Job& job) {
  Json document = {{"format", scene_format}, {"version", scene_version}};
  document.update(stored_scene_json(scene, path, job));
  try {
    return document.dump(2) + "\n";
  } catch (const Json::type_error&) {
    throw InputError("{}: a scene cannot hold a file name or a label that is not UTF-8.", path);
  }
}

void save_scene(const Scene& scene, const std::string& path, const Job& job) {
  write_atomically(path, scene_text(scene, path, job));
}

StoredScene read_scene(const std::string& path) {
  const std::string bytes = read_whole_file(path);
  const bool figure = !bytes.empty() && kind_of_file(path) == FileKind::figure;
  try {
    return stored_scene_from(parse_document(figure ? text_of_figure(bytes) : bytes, scene_format, scene_version), path);
  } catch (const InputError& error) {
    throw InputError("{}: {}", path, error.what());
  }
}

Scene locate_files(const StoredScene& stored, std::vector<std::string>& warnings, const Job& job,
                   const std::vector<std::string>& replaced) {
  Scene scene = stored.state;
  for_each_file(scene.setup, [&](const Setting& setting, const std::string& relative, bool pinned) {
    const std::vector<fs::path> places = places_to_look(folder_of(stored.path), relative);
    std::string expected = places.front().string();
    const auto checksum = stored.checksums.find(std::string(setting.name));
    if (pinned || checksum == stored.checksums.end() || std::ranges::count(replaced, setting.name) > 0) return expected;
    std::error_code ignored;
    if (fs::exists(expected, ignored)) {
      if (file_checksum(expected, job) != checksum->second) {
        warnings.push_back(
            fmt::format("{} has changed since {} was saved, so the search may differ.", expected, stored.path));
      }
      return expected;
    }
    for (const fs::path& place : places) {
      if (!fs::is_regular_file(place, ignored) || file_checksum(place.string(), job) != checksum->second) continue;
      warnings.push_back(fmt::format("{} has moved since {} was saved; the same file was found at {}.", relative,
                                     stored.path, place.string()));
      return place.string();
    }
    throw InputError(
        "{}: its file {} has moved or is gone. Put it there or beside the scene, or name its new place with --{}.",
        stored.path, expected, setting.name);
  });
  return scene;
}

}  // namespace nearwalk
