#pragma once

#include "render/paint/page.h"
#include "render/paint/pen.h"
#include "render/scene/showing.h"

namespace nearwalk {

/// What a showing looks like as a figure, with its legend below. The page keeps all that it needs.
[[nodiscard]] Page view_page(const Showing& showing, QSizeF size, const PaintStyle& style = {}, const Job& job = {});

}  // namespace nearwalk
