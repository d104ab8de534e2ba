#pragma once

#include "app/figure/figure.h"
#include "app/session/scene_state.h"

namespace nearwalk {

/// Refuses a file name whose extension names no kind of figure.
void check_figure_path(const std::string& path);

/// Writes PNG, SVG or PDF, which carry `scene` with these options; an animation of the whole search as GIF or MP4; or
/// the charts' numbers as CSV.
void save_figure(FigureSubject subject, SceneState scene, const FigureOptions& options, const std::string& path,
                 const Job& job);

/// The line that draws the same figure.
[[nodiscard]] std::string figure_command_line(const SceneState& scene, const FigureOptions& options,
                                              const std::string& path);

}  // namespace nearwalk
