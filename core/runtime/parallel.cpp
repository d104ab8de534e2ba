#include "core/runtime/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "core/runtime/memory.h"

namespace nearwalk {
namespace {

thread_local bool inside_parallel_loop = false;

}  // namespace

std::size_t thread_count(const Job& job) {
  if (inside_parallel_loop) return 1;
  if (job.threads > 0) return static_cast<std::size_t>(job.threads);
  // A batch system hands out fewer cores than the machine has.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<std::size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

Job on_threads_that_fit(Job job, double bytes_a_thread) {
  job.threads = static_cast<int>(how_many_fit(thread_count(job), bytes_a_thread));
  return job;
}

void parallel_for(std::size_t count, std::size_t grain, const Job& job, const RangeBody& body) {
  grain = std::max<std::size_t>(grain, 1);
  const std::size_t threads = std::min(thread_count(job), (count + grain - 1) / grain);
  std::atomic<std::size_t> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;

  const auto work = [&](std::size_t thread) {
    const bool was_inside = std::exchange(inside_parallel_loop, inside_parallel_loop || threads > 1);
    try {
      for (std::size_t begin = next.fetch_add(grain); begin < count; begin = next.fetch_add(grain)) {
        job.check();
        body(begin, std::min(count, begin + grain), thread);
      }
    } catch (...) {
      next = count;
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
    inside_parallel_loop = was_inside;
  };

  {
    std::vector<std::jthread> others;
    try {
      for (std::size_t thread = 1; thread < threads; ++thread) others.emplace_back(work, thread);
    } catch (const std::system_error&) {
      // The system allows no more threads. Those that it gave share the ranges.
    }
    work(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace nearwalk
