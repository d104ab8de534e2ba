#pragma once

#include "core/build/builders.h"
#include "core/index/index_file.h"
#include "core/settings/settings.h"

namespace nearwalk {

// The settings as the small structs that the layers below take.

[[nodiscard]] SphereOptions sphere_options(const Settings& settings);
/// Those of the settings that apply to a file in this role.
[[nodiscard]] ReadOptions read_options(const Settings& settings, FileRole role);
[[nodiscard]] IndexOptions index_options(const Settings& settings);
[[nodiscard]] ReductionOptions reduction_options(const Settings& settings);
[[nodiscard]] BuildOptions hnsw_options(const Settings& settings);
/// Nothing for auto.
[[nodiscard]] std::optional<Metric> metric_asked_for(const Settings& settings);

/// `settings` turned to an index, or to a file of vectors with the labels, queries and truth that lie beside it, and
/// rid of all that described the files before it. Nothing if the file is a scene or a figure.
[[nodiscard]] std::optional<Settings> settings_for_file(const std::string& path, Settings settings);

}  // namespace nearwalk
