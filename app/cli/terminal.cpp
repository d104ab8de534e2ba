#include "app/cli/terminal.h"

#include <semaphore.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <mutex>

#include "app/cli/command.h"

namespace nearwalk {
namespace {

/// A signal handler can reach only a global, and of the ways to wake a thread may use only a semaphore.
sem_t interrupted;

bool on_screen() { return isatty(STDERR_FILENO) != 0; }

class ProgressLine {
 public:
  void show(std::string_view activity, double share) {
    using namespace std::chrono_literals;
    const std::scoped_lock lock(mutex_);
    const auto now = std::chrono::steady_clock::now();
    if (now - shown_ < (on_screen_ ? 250ms : 10s) || share >= 1) return;
    shown_ = now;
    // The cursor goes back to the start of the line, so that whatever is printed next covers it.
    fmt::print(stderr, "{}: {:.0f}%{}", activity, 100 * share, on_screen_ ? "\033[K\r" : "\n");
  }

 private:
  std::mutex mutex_;
  bool on_screen_ = on_screen();
  std::chrono::steady_clock::time_point shown_ = std::chrono::steady_clock::now();
};

}  // namespace

Terminal::Terminal() {
  sem_init(&interrupted, 0, 0);
  struct sigaction action {};
  action.sa_handler = [](int) { sem_post(&interrupted); };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);  // A second signal ends the process at once.
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  watcher_ = std::jthread([this] {
    while (sem_wait(&interrupted) != 0) {
    }
    stop_.request_stop();
  });
}

Terminal::~Terminal() {
  sem_post(&interrupted);
  clear_progress();
}

Job Terminal::job() const {
  return {.stop = stop_.get_token(),
          .listener = [line = std::make_shared<ProgressLine>()](std::string_view activity, double share) {
            line->show(activity, share);
          }};
}

void Terminal::clear_progress() {
  if (on_screen()) fmt::print(stderr, "\033[K");
}

void print_warnings(const std::vector<std::string>& warnings) {
  Terminal::clear_progress();
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
}

}  // namespace nearwalk
