#pragma once

#include "app/figure/slide_painter.h"
#include "app/session/session.h"

namespace nearwalk {

/// The slide's sliders, as Dear ImGui widgets. The `chosen` one, which the keyboard moves, is marked.
void show_sliders(Session& session, const std::vector<std::string>& names, std::size_t chosen,
                  const SlideLayout& layout);

/// Moves a setting by so many stops of its slider.
void nudge_slider(Session& session, const std::string& name, int by);

}  // namespace nearwalk
