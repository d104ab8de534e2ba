#pragma once

#include <cstddef>
#include <functional>

#include "core/runtime/job.h"

namespace nearwalk {

/// How many threads parallel_for would use here: 1 inside another parallel_for.
[[nodiscard]] std::size_t thread_count(const Job& job);

/// The job on no more threads than have room, if each takes so much memory of its own.
[[nodiscard]] Job on_threads_that_fit(Job job, double bytes_a_thread);

/// The body of a parallel loop: the range [begin, end), and which of the thread_count() threads is running it.
using RangeBody = std::function<void(std::size_t begin, std::size_t end, std::size_t thread)>;

/// Runs `body` over [0, count) in ranges of `grain`, checking the job before each. The first exception is rethrown.
/// It is built on std::jthread because ThreadSanitizer cannot see into the packaged oneTBB or OpenMP.
void parallel_for(std::size_t count, std::size_t grain, const Job& job, const RangeBody& body);

}  // namespace nearwalk
