#pragma once

#include <string>
#include <vector>

#include "core/engine/source.h"

namespace nearwalk {

/// For --index beside --data: refuses an index that nearwalk build did not make from these very vectors.
void require_index_of_data(const Source& index, const Settings& settings, const Job& job);

/// An index has its own graph, map and codes: the settings with what it says of them in place of what was asked.
[[nodiscard]] Settings settings_under_index(Settings settings, const Source& source,
                                            std::vector<std::string>& warnings);

}  // namespace nearwalk
