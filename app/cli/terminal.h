#pragma once

#include <thread>

#include <string>
#include <vector>
#include "core/runtime/job.h"

namespace nearwalk {

/// Progress on standard error, and Ctrl-C as a request to stop, so that no draft of a file is left behind.
class Terminal {
 public:
  Terminal();
  ~Terminal();

  [[nodiscard]] Job job() const;

  /// Takes the line of progress off the screen, before something else is printed.
  static void clear_progress();

 private:
  std::stop_source stop_;
  std::jthread watcher_;
};

/// Prints each warning on standard error.
void print_warnings(const std::vector<std::string>& warnings);

}  // namespace nearwalk
