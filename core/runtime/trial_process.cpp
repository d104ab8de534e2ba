#include "core/runtime/trial_process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

namespace nearwalk {
namespace {

[[noreturn]] void run_trial(const std::function<void()>& work, int most_seconds, int report) {
  close(STDERR_FILENO);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) std::signal(fault, SIG_DFL);
  const rlimit no_core{0, 0};
  const rlimit time{static_cast<rlim_t>(most_seconds), static_cast<rlim_t>(most_seconds)};
  setrlimit(RLIMIT_CORE, &no_core);
  setrlimit(RLIMIT_CPU, &time);
  try {
    work();
  } catch (...) {  // NOLINT(bugprone-empty-catch): the real run will meet the same error, and tell it.
  }
  std::_Exit(write(report, "", 1) == 1 ? 0 : 1);
}

}  // namespace

// The answer comes by a pipe, since a program that uses the library may reap or ignore its children.
bool crashes_in_trial(const std::function<void()>& work, int most_seconds, const Job& job) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return false;
  const pid_t child = fork();
  if (child == 0) run_trial(work, most_seconds, ends[1]);
  close(ends[1]);
  bool crashed = false;
  if (child > 0) {
    pollfd report{ends[0], POLLIN, 0};
    while (poll(&report, 1, 50) <= 0) {
      if (job.stop.stop_requested()) kill(child, SIGKILL);
    }
    crashed = (report.revents & POLLIN) == 0;
    waitpid(child, nullptr, 0);
  }
  close(ends[0]);
  job.check();
  return crashed;
}

}  // namespace nearwalk
