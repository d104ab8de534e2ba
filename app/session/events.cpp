#include "app/session/events.h"

#include <utility>

namespace nearwalk {

std::optional<std::string> failure_of(const std::function<void()>& work) {
  try {
    work();
    return std::nullopt;
  } catch (const std::bad_alloc&) {
    return "There is not enough memory for these settings.";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "Something failed, and gave no reason.";
  }
}

Events::Subscription Events::subscribe(std::function<void(unsigned)> listener) {
  auto subscription = std::make_shared<std::function<void(unsigned)>>(std::move(listener));
  listeners_.emplace_back(subscription);
  return subscription;
}

void Events::announce(unsigned changes) {
  const Batch batch(*this);
  unannounced_ |= changes;
}

Events::Batch::~Batch() {
  if (events_.batches_ == 1) events_.tell_listeners();
  --events_.batches_;
}

void Events::tell_listeners() {
  // A listener may give commands of its own; what they change is announced after this round, not inside it.
  bool failed = false;
  while (const unsigned round = std::exchange(unannounced_, 0)) {
    listeners_.remove_if([](const auto& listener) { return listener.expired(); });
    for (const auto& weak : listeners_) {
      const auto listener = weak.lock();
      const auto failure = listener ? failure_of([&] { (*listener)(round); }) : std::nullopt;
      // Only the first is told, since the same listener hears of the notice and may throw again.
      if (failure && !std::exchange(failed, true)) tell({Notice::Kind::error, *failure});
    }
  }
}

void Events::post(std::function<void()> result) {
  std::unique_lock lock(mutex_);
  posted_.push_back(std::move(result));
  const bool first = posted_.size() == 1;
  lock.unlock();
  if (first && wake_) wake_();
}

void Events::poll() {
  std::unique_lock lock(mutex_);
  const std::vector<std::function<void()>> results = std::exchange(posted_, {});
  lock.unlock();
  const Batch batch(*this);
  for (const auto& result : results) {
    if (const auto failure = failure_of(result)) tell({Notice::Kind::error, *failure});
  }
}

void Events::tell(Notice notice) {
  if (!unsaved_.empty()) notice = {Notice::Kind::error, unsaved_ + (notice.text.empty() ? "" : " ") + notice.text};
  notice_ = std::move(notice);
  announce(change::notice);
}

void Events::tell_unsaved(const std::string& failure) {
  if (unsaved_.find(failure) == std::string::npos) unsaved_ = unsaved_.empty() ? failure : failure + " " + unsaved_;
  tell({});
}

void Events::dismiss() {
  unsaved_.clear();
  tell({});
}

}  // namespace nearwalk
