#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "app/session/events.h"
#include "core/runtime/job.h"

namespace nearwalk {

struct TaskOptions {
  bool spare_time = false;  ///< It gives way to the single search and to the window.
  /// It writes files, so new work waits for the old and does not cancel it. A failure that `on_failure` does not hear,
  /// even after cancel(), goes to Events::tell_unsaved(); after the session's end, to standard error.
  bool saves = false;
};

/// One line of background work, on a thread of its own. Starting new work cancels the old, and nothing that cancelled
/// work delivers is ever run. All but the work itself happens on the owner's thread.
class Task {
 public:
  /// Hands a result to the owner's thread. Work may deliver any number of times.
  using Deliver = std::function<void(std::function<void()>)>;
  using Work = std::function<void(const Job&, const Deliver&)>;

  struct Progress {
    std::string activity;
    double share = 0;
  };

  explicit Task(Events& events, TaskOptions options = {}) : events_(events), options_(options) {}
  ~Task();
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;

  /// `work` must hold copies of what it needs.
  void start(Work work, int threads = 0);
  void cancel();
  [[nodiscard]] bool busy() const { return unfinished_ > 0; }
  [[nodiscard]] const Progress& progress() const { return progress_; }

  std::function<void()> on_progress;                           ///< Also when the work ends.
  std::function<void(const std::string& message)> on_failure;  ///< Without it, a failure is a notice.
  std::function<void(const std::string& curve, double x, double y)> on_plot;

 private:
  void serve(const std::stop_token& closing);
  void run(const Work& work, const std::stop_token& stop, int threads);
  void report_unsaved(std::string failure, const std::stop_token& stop);

  Events& events_;
  TaskOptions options_;
  std::stop_source current_;
  int unfinished_ = 0;
  Progress progress_;

  std::mutex mutex_;
  std::condition_variable_any waiting_;
  std::deque<std::function<void()>> queue_;
  std::jthread thread_;
};

}  // namespace nearwalk
