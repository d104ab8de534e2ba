#pragma once

#include "app/workbench/workbench.h"

namespace nearwalk {

// The parts of the window around the view, from top to bottom.

/// The choice of view and camera, the layers, and pinning.
[[nodiscard]] QWidget* make_view_bar(Session& session);
/// The session's notice, while it has one.
[[nodiscard]] QWidget* make_notice_bar(Session& session);
/// The legend, and what the view leaves out.
[[nodiscard]] QWidget* make_key_bar(Session& session);
/// The sentence about the step, and the controls of playback.
[[nodiscard]] QWidget* make_transport_bar(Session& session);
/// What is being searched, and the work in flight.
[[nodiscard]] QWidget* make_status_line(Session& session);

/// Puts a few words for a newcomer above the view, unless they have been dismissed once.
void show_welcome(Workbench& workbench);

/// A menu of the layers, which is kept up to date.
void add_layer_items(QMenu* menu, Session& session);

}  // namespace nearwalk
