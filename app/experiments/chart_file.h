#pragma once

#include <span>
#include <string>

#include "render/chart/chart.h"

namespace nearwalk {

/// False in a build without Qt, where an experiment gives its CSV alone.
inline constexpr bool can_save_charts = NEARWALK_GUI != 0;

/// An InputError now, before long work, if save_charts() could not write to `path`.
void require_chart_place(const std::string& path);

/// Writes one chart, or several as lettered panels, as PNG, SVG or PDF.
void save_charts(std::span<const Chart> charts, const std::string& path, const std::string& footnote = {});

}  // namespace nearwalk
