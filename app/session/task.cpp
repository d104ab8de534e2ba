#include "app/session/task.h"

#include <atomic>
#include <chrono>

#include "core/runtime/process.h"

namespace nearwalk {

void Mailbox::post(std::function<void()> letter) {
  std::unique_lock lock(mutex_);
  letters_.push_back(std::move(letter));
  const bool first = letters_.size() == 1;
  lock.unlock();
  if (first && wake_) wake_();
}

void Mailbox::open() {
  std::unique_lock lock(mutex_);
  const std::vector<std::function<void()>> letters = std::exchange(letters_, {});
  lock.unlock();
  for (const auto& letter : letters) letter();
}

Task::~Task() { current_.request_stop(); }

void Task::cancel() {
  current_.request_stop();
  if (std::exchange(busy_, false) && on_progress) on_progress();
}

void Task::start(Work work, int threads) {
  current_.request_stop();
  current_ = {};
  busy_ = true;
  progress_ = {};
  {
    const std::scoped_lock lock(mutex_);
    next_ = [this, work = std::move(work), stop = current_.get_token(), threads] { run(work, stop, threads); };
  }
  if (!thread_.joinable()) thread_ = std::jthread([this](const std::stop_token& closing) { serve(closing); });
  waiting_.notify_one();
  if (on_progress) on_progress();
}

void Task::serve(const std::stop_token& closing) {
  if (priority_ == Priority::spare_time) lower_thread_priority();
  for (;;) {
    std::unique_lock lock(mutex_);
    if (!waiting_.wait(lock, closing, [&] { return next_ != nullptr; })) return;
    const std::function<void()> next = std::exchange(next_, nullptr);
    lock.unlock();
    next();
  }
}

void Task::run(const Work& work, const std::stop_token& stop, int threads) {
  // The token is asked on the owner's thread, where it is also stopped; a task that is gone has stopped it too.
  const Deliver deliver = [this, stop](std::function<void()> result) {
    mailbox_.post([stop, result = std::move(result)] {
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

  std::optional<std::string> failure;
  try {
    work({stop, listen, plot, threads}, deliver);
  } catch (const std::bad_alloc&) {
    failure = "There is not enough memory for these settings.";
  } catch (const std::exception& error) {
    failure = error.what();
  }
  deliver([this, failure] {
    busy_ = false;
    if (failure && on_failure) on_failure(*failure);
    if (on_progress) on_progress();
  });
}

}  // namespace nearwalk
