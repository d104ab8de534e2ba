#pragma once

#include <cstddef>

#include "render/look/theme.h"

namespace nearwalk {

/// How many classes of the data can have a colour of their own.
inline constexpr std::size_t class_colour_count = 20;

/// The colour of a class of the data: quieter than any role's, and none of theirs. The first ten lie farthest apart.
[[nodiscard]] Colour class_colour(std::size_t index, const Theme& theme);

/// A scale of colours for a number.
enum class Ramp { viridis, cividis };

/// The published colour a share of the way along a ramp.
[[nodiscard]] Colour published_colour(Ramp ramp, float share);
/// The same without the end that would vanish against the theme's ground, and in grey for a grey theme.
[[nodiscard]] Colour ramp_colour(Ramp ramp, float share, const Theme& theme);

}  // namespace nearwalk
