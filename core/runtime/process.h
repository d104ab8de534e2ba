#pragma once

#include <stop_token>
#include <string>
#include <thread>

namespace nearwalk {

/// Lets the calling thread, and those that it starts, give way to the rest of the program.
void lower_thread_priority();

[[nodiscard]] bool standard_error_is_terminal();
/// Whether the variable is set, and not empty.
[[nodiscard]] bool environment_has(const char* variable);

/// $XDG_CACHE_HOME, or else ~/.cache. Empty if there is neither.
[[nodiscard]] std::string user_cache_folder();

/// Text that differs between builds of this code: the size and time of the file that holds it.
[[nodiscard]] std::string build_identity();

/// From now on a write past a limit on file size fails, as on a full disk, where it would end the process.
void survive_file_size_limit();

/// Ends the process without running any destructor.
[[noreturn]] void exit_at_once(int status);

/// While it lives, Ctrl-C or SIGTERM is a request to stop; the same signal again ends the process. Make one at a time.
class Interruption {
 public:
  Interruption();
  ~Interruption();

  [[nodiscard]] std::stop_token token() const { return stop_.get_token(); }

 private:
  std::stop_source stop_;
  std::jthread watcher_;
};

}  // namespace nearwalk
