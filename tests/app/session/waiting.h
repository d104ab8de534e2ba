#pragma once

#include <chrono>
#include <stdexcept>
#include <thread>

#include "app/session/session.h"

namespace nearwalk::test {

inline const Settings small_world{.n = 800, .query_count = 60, .k = 6};

/// Takes in the session's results until `done` holds.
template <class Done>
void poll_until(Session& session, Done done) {
  const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(5);
  for (session.events.poll(); !done(); session.events.poll()) {
    if (std::chrono::steady_clock::now() > limit) throw std::runtime_error("the session hangs");
    std::this_thread::sleep_for(std::chrono::microseconds(300));
  }
}

inline void settle(Session& session) {
  poll_until(session, [&] { return session.idle(); });
}

inline void show_settled(Session& session, const Settings& settings) {
  session.request.show({{settings}}, false);
  settle(session);
}

}  // namespace nearwalk::test
