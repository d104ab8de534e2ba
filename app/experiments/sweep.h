#pragma once

#include <span>
#include <string>
#include <vector>

#include "app/experiments/study.h"
#include "render/chart/chart.h"

namespace nearwalk {

inline constexpr std::string_view sweep_name = "sweep";

/// A part for each combination of the values, with the last setting changing fastest. Each of `variations` is
/// "k=12,16,20", where a value may be a range: "1..8" or "0.1..0.5:0.1". A setting that has no effect in any
/// combination gets a warning.
[[nodiscard]] Study plan_sweep(const Settings& base, std::span<const std::string> variations,
                               std::vector<std::string>& warnings);

/// Error against cost, and recall, cost and steps against one varied setting: the one with most values. The other
/// settings tell the curves apart.
[[nodiscard]] std::vector<Chart> sweep_charts(const Table& table);

}  // namespace nearwalk
