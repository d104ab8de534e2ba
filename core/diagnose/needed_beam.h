#pragma once

#include "core/diagnose/explanation.h"
#include "core/diagnose/flood.h"

namespace nearwalk {

/// Whether the walk sees only approximate keys, and re-ranks its beam.
[[nodiscard]] bool walks_on_estimates(const OneSearch& search);

/// Whether a wider beam takes the same steps as a narrower one and then more, so that it can only do better.
[[nodiscard]] bool wider_is_never_worse(const OneSearch& search);

/// For such a search: read off a flood that has just met the last of the true neighbours.
[[nodiscard]] NeededBeam beam_from_flood(const OneSearch& search, const Flood& flood, const Job& job);

/// For any search: tries each beam in turn while that is cheap, then doubles and bisects.
[[nodiscard]] NeededBeam beam_by_trial(const OneSearch& search, const Job& job);

}  // namespace nearwalk
