#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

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

/// Remembers values by key: the last that was asked for, and any other that is still held elsewhere.
template <class T>
class Memo {
 public:
  /// `make` returns a T. While one thread makes a value, others that want the same wait for it.
  template <class Make>
  std::shared_ptr<const T> get(const std::string& key, const Job& job, Make&& make) {
    const Slot slot = slot_for(key);
    return {slot, &slot->get(job, make)};
  }

  /// Keeps only the values that are held elsewhere.
  void forget_last() {
    const std::scoped_lock lock(mutex_);
    last_.reset();
  }

 private:
  using Slot = std::shared_ptr<const Once<T>>;

  /// Lets go of the last value before a new one is made, so that the two need not fit in memory together.
  Slot slot_for(const std::string& key) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(held_, [](const auto& entry) { return entry.second.expired(); });
    Slot slot = held_[key].lock();
    if (!slot) held_[key] = slot = std::make_shared<Once<T>>();
    return last_ = slot;
  }

  std::mutex mutex_;
  std::map<std::string, std::weak_ptr<const Once<T>>> held_;
  Slot last_;
};

}  // namespace nearwalk
