#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "app/session/scene.h"

namespace nearwalk {

using Json = nlohmann::ordered_json;

/// Parses a stored document, and checks that it is a `format` of a version up to `newest`. Errors name no file.
[[nodiscard]] Json parse_document(std::string_view text, std::string_view format, int newest);

/// The fields of a scene, without its format, version and files.
[[nodiscard]] Json scene_to_json(const Scene& scene);

/// A field that is absent keeps its default; one that is damaged is an InputError that names it.
[[nodiscard]] Scene scene_from_json(const Json& object);

inline constexpr std::string_view scene_extension = ".nearwalk";

/// A scene as it was stored, before the files that it names have been looked for.
struct StoredScene {
  std::string path;  ///< Of the file that held it; the scene's own paths are relative to that file's folder.
  Scene state;
  std::map<std::string, std::string> checksums;  ///< By the name of the setting that names the file.
};

/// A scene to be kept in the file at `path`: its fields, with files named by relative path and checksum.
[[nodiscard]] Json stored_scene_json(Scene scene, const std::string& path, const Job& job = {});
[[nodiscard]] StoredScene stored_scene_from(const Json& object, const std::string& path);

/// A whole scene document, for a scene file or a figure at `path`.
[[nodiscard]] std::string scene_text(const Scene& scene, const std::string& path, const Job& job = {});

void save_scene(const Scene& scene, const std::string& path, const Job& job = {});

/// Reads a scene file, or the scene that a PNG, SVG or PDF carries.
[[nodiscard]] StoredScene read_scene(const std::string& path);

/// The scene with its files found. One that has moved or changed gets a warning, and one that is lost an InputError.
/// Settings named in `replaced` are about to be given other files, and are left alone.
[[nodiscard]] Scene locate_files(const StoredScene& stored, std::vector<std::string>& warnings, const Job& job = {},
                                 const std::vector<std::string>& replaced = {});

}  // namespace nearwalk
