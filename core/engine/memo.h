#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "core/runtime/once.h"

namespace nearwalk {

/// Remembers one stage's values by key: the last that was asked for, and any other that is still held elsewhere.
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
