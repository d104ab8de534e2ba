#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "core/runtime/job.h"

namespace nearwalk {

/// Carries work from background threads to the thread that owns the session.
class Mailbox {
 public:
  /// `wake` is called, from any thread, when open() has something to do.
  explicit Mailbox(std::function<void()> wake) : wake_(std::move(wake)) {}

  void post(std::function<void()> letter);
  /// Runs what was posted, in order.
  void open();

 private:
  std::function<void()> wake_;
  std::mutex mutex_;
  std::vector<std::function<void()>> letters_;
};

/// One line of background work, on a thread of its own. Starting new work cancels the old, and nothing that cancelled
/// work delivers is ever run. All but the work itself happens on the owner's thread.
class Task {
 public:
  /// Hands a result to the owner's thread. Work may deliver any number of times.
  using Deliver = std::function<void(std::function<void()>)>;
  using Work = std::function<void(const Job&, const Deliver&)>;

  enum class Priority { first, spare_time };

  struct Progress {
    std::string activity;
    double share = 0;
  };

  explicit Task(Mailbox& mailbox, Priority priority = Priority::first) : mailbox_(mailbox), priority_(priority) {}
  ~Task();
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;

  /// `work` must hold copies of what it needs.
  void start(Work work, int threads = 0);
  void cancel();
  [[nodiscard]] bool busy() const { return busy_; }
  [[nodiscard]] const Progress& progress() const { return progress_; }

  std::function<void()> on_progress;  ///< Also when the work ends.
  std::function<void(const std::string& message)> on_failure;
  std::function<void(const std::string& curve, double x, double y)> on_plot;

 private:
  void serve(const std::stop_token& closing);
  void run(const Work& work, const std::stop_token& stop, int threads);

  Mailbox& mailbox_;
  Priority priority_;
  std::stop_source current_;
  bool busy_ = false;
  Progress progress_;

  std::mutex mutex_;
  std::condition_variable_any waiting_;
  std::function<void()> next_;
  std::jthread thread_;
};

}  // namespace nearwalk
