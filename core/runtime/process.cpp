#include "core/runtime/process.h"

#include <dlfcn.h>
#include <semaphore.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string_view>

namespace nearwalk {
namespace {

/// A signal handler can reach only a global, and of the ways to wake a thread may use only a semaphore.
sem_t interrupted;

}  // namespace

// On Linux niceness belongs to a thread.
void lower_thread_priority() {
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), getpriority(PRIO_PROCESS, 0) + 10);
}

bool standard_error_is_terminal() { return isatty(STDERR_FILENO) != 0; }

bool environment_has(const char* variable) {
  const char* value = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe): nothing here sets a variable.
  return value != nullptr && *value != '\0';
}

void survive_file_size_limit() { std::signal(SIGXFSZ, SIG_IGN); }

void exit_at_once(int status) { std::_Exit(status); }

Interruption::Interruption() {
  sem_init(&interrupted, 0, 0);
  struct sigaction action {};
  action.sa_handler = [](int) { sem_post(&interrupted); };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  watcher_ = std::jthread([this] {
    while (sem_wait(&interrupted) != 0) {
    }
    stop_.request_stop();
  });
}

Interruption::~Interruption() { sem_post(&interrupted); }

std::string user_cache_folder() {
  if (const char* named = std::getenv("XDG_CACHE_HOME"); named != nullptr && named[0] == '/') return named;
  return environment_has("HOME") ? std::getenv("HOME") + std::string("/.cache") : "";
}

std::string build_identity() {
  // For the installed library that is its own file; the program's may go by any name that the shell found it under.
  Dl_info holder{};
  const bool found = dladdr(reinterpret_cast<void*>(&build_identity), &holder) != 0;
  const bool library = found && std::string_view(holder.dli_fname).find(".so") != std::string_view::npos;
  struct stat file {};
  stat(library ? holder.dli_fname : "/proc/self/exe", &file);
  return std::to_string(file.st_size) + "@" + std::to_string(file.st_mtime);
}

}  // namespace nearwalk
