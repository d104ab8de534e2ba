#pragma once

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

}  // namespace nearwalk
