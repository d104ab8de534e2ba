#pragma once

#include <string>

#include "app/session/scene_state.h"

namespace nearwalk {

/// What the window opens on.
struct Opening {
  std::string file;  ///< Opened as File ▸ Open would, if it is not empty.
  SceneState scene;  ///< Shown otherwise.
  bool play = true;
  bool welcome = false;  ///< Say what is going on, to someone who has not dismissed that before.
};

/// Refuses, with the name of the command that needs none, if there is no display to open a window on.
void require_display();

/// Runs the workbench until it is closed, or `stop` is requested.
void run_workbench(const Opening& opening, const std::stop_token& stop);

}  // namespace nearwalk
