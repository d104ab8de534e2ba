#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/engine/pipeline.h"
#include "render/scene/showing.h"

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
struct SceneState {
  Setup setup;
  View view;
  Timeline timeline = Timeline::steps;
  std::optional<double> step;  ///< Nothing means the last.
  std::string figure;          ///< If it was made for a figure, that figure's options, as a JSON object.

  bool operator==(const SceneState&) const = default;
};

/// Runs the searches of a scene and lays them out.
[[nodiscard]] Showing showing_of(const SceneState& scene, Pipeline& pipeline, const Job& job = {});

}  // namespace nearwalk
