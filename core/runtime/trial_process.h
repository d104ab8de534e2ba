#pragma once

#include <functional>

#include "core/runtime/job.h"

namespace nearwalk {

/// Runs `work` in a copy of this process, and tells whether it crashed there, or took more than so much processor time.
/// It may throw, and all that it does is lost. It must take no lock that another thread may hold, and start no thread.
/// If the system allows no further process, this is false.
[[nodiscard]] bool crashes_in_trial(const std::function<void()>& work, int most_seconds, const Job& job);

}  // namespace nearwalk
