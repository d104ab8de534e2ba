#pragma once

#include <vector>

#include "core/settings/setting.h"

namespace nearwalk {

/// The round values at which a setting's slider stops, in order: every small whole number, then ever wider steps.
[[nodiscard]] std::vector<double> slider_stops(const Setting& setting);

/// The setting's label, with the name that HNSW's users know where they would look for it.
[[nodiscard]] std::string slider_label(const Setting& setting, const Settings& settings);

/// The same with the paper's symbol, for an axis or a slide, which have no tooltip: "Neighbours k".
[[nodiscard]] std::string axis_title(const Setting& setting, const Settings& settings);

/// The value of a numeric setting.
[[nodiscard]] double number_of(const Setting& setting, const Settings& settings);

/// Its value, as it is shown beside a slider: "1,000,000", "all".
[[nodiscard]] std::string slider_text(const Setting& setting, const Settings& settings);

/// The position of the stop that is nearest to the setting's value.
[[nodiscard]] int nearest_stop(const std::vector<double>& stops, const Setting& setting, const Settings& settings);

}  // namespace nearwalk
