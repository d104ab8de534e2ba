#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <stop_token>
#include <string_view>

#include "core/runtime/error.h"

namespace nearwalk {

/// What long work is handed: a way to be stopped, a way to tell how far it is, and its share of the cores.
struct Job {
  std::stop_token stop;
  /// Hears what is being done and the share finished, from any thread.
  std::function<void(std::string_view activity, double share)> listener;
  /// Hears the points of a curve worth watching, such as the loss while a map is trained.
  std::function<void(std::string_view curve, double x, double y)> plotter;
  int threads = 0;  ///< 0 means every core.

  /// Throws Cancelled if the work is no longer wanted.
  void check() const {
    if (stop.stop_requested()) throw Cancelled();
  }

  /// Reports progress, and checks.
  void progress(std::string_view activity, std::size_t done, std::size_t total) const {
    check();
    if (listener) listener(activity, total == 0 ? 0.0 : static_cast<double>(done) / static_cast<double>(total));
  }

  /// The same job for a part of the work whose own progress would only be noise.
  [[nodiscard]] Job quietly() const { return {.stop = stop, .threads = threads}; }
};

/// Wall time since it was made.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }

 private:
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

/// How many threads parallel_for would use here: 1 inside another parallel_for.
[[nodiscard]] std::size_t thread_count(const Job& job);

/// The job on no more threads than have room, if each takes so much memory of its own.
[[nodiscard]] Job on_threads_that_fit(Job job, double bytes_a_thread);

/// The body of a parallel loop: the range [begin, end), and which of the thread_count() threads is running it.
using RangeBody = std::function<void(std::size_t begin, std::size_t end, std::size_t thread)>;

/// Runs `body` over [0, count) in ranges of `grain`, checking the job before each. The first exception is rethrown.
/// Its pool of threads is our own because ThreadSanitizer cannot see into the packaged oneTBB or OpenMP.
void parallel_for(std::size_t count, std::size_t grain, const Job& job, const RangeBody& body);

}  // namespace nearwalk
