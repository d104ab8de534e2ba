#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"
#include "render/drawing/shown_searches.h"

namespace nearwalk {

struct Setting;

/// Whether every search of a comparison takes this setting from the last.
[[nodiscard]] bool shared_in_comparison(const Setting& setting);

/// The searches that are asked for: what undo goes back through.
struct Setup {
  Settings settings;
  std::vector<Settings> pinned;  ///< Compared with `settings`, on its points, query and start.

  /// The settings of every pane, with `settings` last.
  [[nodiscard]] std::vector<Settings> panes() const;
  bool operator==(const Setup&) const = default;
};

/// All that a scene file holds.
struct Scene {
  Setup setup;
  View view;
  Timeline timeline = Timeline::steps;
  std::optional<double> step;  ///< Nothing means the last.
  std::string figure;          ///< If it was made for a figure, that figure's options, as a JSON object.

  bool operator==(const Scene&) const = default;
};

/// A scene that has been run: its searches as they are drawn, and beside them as the engine gave them.
struct ShownScene : ShownSearches {
  std::shared_ptr<const std::vector<OneSearch>> runs;  ///< By pane; null before the first search.
  Setup setup;
  std::string figure;

  [[nodiscard]] const OneSearch& main_run() const { return runs->back(); }
  [[nodiscard]] const Engine& engine(std::size_t pane) const { return *(*runs)[pane].engine; }
};

struct SceneMemory;

/// Runs the searches of a scene and places them. This is where the engine's results become what is drawn. A window
/// gives its `memory`, and gets what can be shown now: a map that has yet to settle, or a note in place of colours.
[[nodiscard]] ShownScene run_scene(const Scene& scene, Pipeline& pipeline, const Job& job = {},
                                   SceneMemory* memory = nullptr);

struct NamedScene {
  std::string name;
  std::string help;
  Scene scene;
};

/// The scenes of assets/presets.json. A window opens on the first.
[[nodiscard]] std::vector<NamedScene> presets();

/// A first look at a file of vectors or an index, with the files that are distributed beside it.
[[nodiscard]] Scene scene_for_file(const std::string& path);

/// The flags, word by word, that give this scene to `nearwalk figure` or the workbench.
[[nodiscard]] std::vector<std::string> scene_as_flags(const Scene& scene);

/// One line for a POSIX shell, in which every word stays as it is.
[[nodiscard]] std::string shell_line(const std::vector<std::string>& words);

[[nodiscard]] std::vector<std::string> comma_separated(std::string_view text);

}  // namespace nearwalk
