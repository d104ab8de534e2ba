#include "app/session/task.h"

#include <atomic>
#include <chrono>
#include <cstdio>

#include "core/runtime/process.h"

namespace nearwalk {

Task::~Task() { current_.request_stop(); }

void Task::cancel() {
  current_.request_stop();
  if (std::exchange(unfinished_, 0) > 0 && on_progress) on_progress();
}

void Task::start(Work work, int threads) {
  if (!options_.saves || !busy()) {
    current_.request_stop();
    current_ = {};
    unfinished_ = 0;
    progress_ = {};
  }
  ++unfinished_;
  {
    const std::scoped_lock lock(mutex_);
    if (!options_.saves) queue_.clear();
    queue_.emplace_back(
        [this, work = std::move(work), stop = current_.get_token(), threads] { run(work, stop, threads); });
  }
  if (!thread_.joinable()) thread_ = std::jthread([this](const std::stop_token& closing) { serve(closing); });
  waiting_.notify_one();
  if (on_progress) on_progress();
}

void Task::serve(const std::stop_token& closing) {
  if (options_.spare_time) lower_thread_priority();
  for (;;) {
    std::unique_lock lock(mutex_);
    if (!waiting_.wait(lock, closing, [&] { return !queue_.empty(); })) return;
    const std::function<void()> next = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    next();
  }
}

void Task::run(const Work& work, const std::stop_token& stop, int threads) {
  // The token is asked on the owner's thread, where it is also stopped; a task that is gone has stopped it too.
  const Deliver deliver = [this, stop](std::function<void()> result) {
    events_.post([stop, result = std::move(result)] {
      if (!stop.stop_requested()) result();
    });
  };
  using Clock = std::chrono::steady_clock;
  std::atomic<Clock::time_point> reported = Clock::now();
  const auto listen = [&](std::string_view activity, double share) {
    if (Clock::now() - reported.load() < std::chrono::milliseconds(100)) return;
    reported = Clock::now();
    deliver([this, progress = Progress{std::string(activity), share}] {
      progress_ = progress;
      if (on_progress) on_progress();
    });
  };
  const auto plot = [&](std::string_view curve, double x, double y) {
    deliver([this, name = std::string(curve), x, y] {
      if (on_plot) on_plot(name, x, y);
    });
  };

  const auto failure = failure_of([&] {
    try {
      work({stop, listen, plot, threads}, deliver);
    } catch (const Cancelled&) {
      if (!stop.stop_requested()) throw;
    }
  });
  if (failure && options_.saves) report_unsaved(*failure, stop);
  deliver([this, failure] {
    --unfinished_;
    if (failure && !options_.saves) on_failure ? on_failure(*failure) : events_.tell({Notice::Kind::error, *failure});
    if (on_progress) on_progress();
  });
}

void Task::report_unsaved(std::string failure, const std::stop_token& stop) {
  // What is posted is dropped unread when the session ends.
  const std::shared_ptr<std::string> unheard(new std::string(std::move(failure)), [](const std::string* text) {
    if (!text->empty()) std::fprintf(stderr, "nearwalk: %s\n", text->c_str());
    delete text;
  });
  events_.post([this, &events = events_, stop, unheard] {
    const std::string text = std::exchange(*unheard, {});
    !stop.stop_requested() && on_failure ? on_failure(text) : events.tell_unsaved(text);
  });
}

}  // namespace nearwalk
