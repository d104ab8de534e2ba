#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/space/dataset.h"

namespace nearwalk {

/// "1,000,000"
[[nodiscard]] std::string with_commas(std::size_t count);

/// "1 step", "2,400 steps"
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// To three or four digits. Angles are in radians, as the commands give them.
[[nodiscard]] std::string distance_in_words(Metric metric, double distance);

/// A user's text on one line, cut after so many characters.
[[nodiscard]] std::string shortened(std::string_view text, std::size_t characters = 28);

/// A row's label, shortened. A bare digit or two reads "class 9", so that it is not taken for an id.
[[nodiscard]] std::string label_in_words(std::string_view label, std::size_t characters = 28);

/// "node 12", or "node 12 (king)"
[[nodiscard]] std::string node_in_words(const Dataset& points, NodeId node);

}  // namespace nearwalk
