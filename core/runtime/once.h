#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>

#include "core/runtime/job.h"

namespace nearwalk {

/// A value that the first thread to ask for it makes. Unlike with std::call_once, those who wait can be cancelled,
/// and if the maker is, one of them takes over.
template <class T>
class Once {
 public:
  template <class Make>
  const T& get(const Job& job, Make&& make) const {
    std::unique_lock lock(mutex_);
    if (!idle_.wait(lock, job.stop, [&] { return !making_; })) throw Cancelled();
    if (value_) return *value_;
    making_ = true;
    lock.unlock();
    const Finish finish{*this};
    return value_.emplace(make());
  }

 private:
  struct Finish {
    const Once& once;
    ~Finish() {
      const std::scoped_lock lock(once.mutex_);
      once.making_ = false;
      once.idle_.notify_all();
    }
  };

  mutable std::mutex mutex_;
  mutable std::condition_variable_any idle_;
  mutable bool making_ = false;
  mutable std::optional<T> value_;
};

}  // namespace nearwalk
