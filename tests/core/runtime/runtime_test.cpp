#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <thread>
#include <utility>

#include "core/runtime/job.h"
#include "core/runtime/memory.h"
#include "core/runtime/once.h"
#include "core/runtime/trial_process.h"

namespace nearwalk {
namespace {

TEST(ParallelFor, VisitsEachIndexOnce) {
  for (const std::size_t count : {0, 1, 7, 1000}) {
    std::vector<int> visits(count);
    parallel_for(count, 3, {.threads = 4}, [&](std::size_t begin, std::size_t end, std::size_t thread) {
      EXPECT_LT(thread, 4U);
      for (std::size_t i = begin; i < end; ++i) ++visits[i];
    });
    EXPECT_EQ(visits, std::vector(count, 1));
  }
}

TEST(ParallelFor, KeepsItsThreadsFromOneLoopToTheNext) {
  std::atomic<int> newcomers = 0;
  for (int loop = 0; loop < 20; ++loop) {
    std::latch both(2);
    parallel_for(2, 1, {.threads = 2}, [&](std::size_t, std::size_t, std::size_t) {
      thread_local bool seen = false;
      newcomers += std::exchange(seen, true) ? 0 : 1;
      both.arrive_and_wait();
    });
  }
  EXPECT_LT(newcomers, 20);
}

TEST(ParallelFor, DoesNotMultiplyThreadsWhenNested) {
  parallel_for(4, 1, {.threads = 2}, [](auto, auto, auto) { EXPECT_EQ(thread_count({.threads = 2}), 1U); });
  EXPECT_EQ(thread_count({.threads = 2}), 2U);
}

TEST(ParallelFor, PassesOnAFailureAndStopsWhenAsked) {
  const auto fail_once = [](std::size_t begin, auto, auto) {
    if (begin == 50) throw InputError("bad");
  };
  EXPECT_THROW(parallel_for(100, 1, {.threads = 3}, fail_once), InputError);

  std::stop_source stop;
  std::atomic<int> ranges = 0;
  const auto ask_to_stop = [&](auto, auto, auto) {
    ++ranges;
    stop.request_stop();
  };
  EXPECT_THROW(parallel_for(100, 1, {.stop = stop.get_token(), .threads = 3}, ask_to_stop), Cancelled);
  EXPECT_LE(ranges, 3);
}

TEST(Once, MakesOneValueAndTriesAgainAfterAFailure) {
  const Once<int> once;
  EXPECT_THROW(once.get({}, []() -> int { throw Cancelled(); }), Cancelled);
  std::atomic<int> made = 0;
  parallel_for(8, 1, {.threads = 4}, [&](auto, auto, auto) { EXPECT_EQ(once.get({}, [&] { return ++made; }), 1); });
}

TEST(Once, LetsAWaiterBeCancelledWhileAnotherMakesTheValue) {
  const Once<int> once;
  std::latch making(1);
  std::latch may_finish(1);
  const std::jthread maker([&] {
    once.get({}, [&] {
      making.count_down();
      may_finish.wait();
      return 1;
    });
  });
  making.wait();
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW(once.get({.stop = stop.get_token()}, [] { return 2; }), Cancelled);
  may_finish.count_down();
  EXPECT_EQ(once.get({}, [] { return 3; }), 1);
}

TEST(Memory, IsRefusedBeforeItIsTaken) {
  EXPECT_THROW(require_memory(1e18, "this"), InputError);
  EXPECT_NO_THROW(require_memory(2e7, "this"));
  EXPECT_EQ(bytes_in_words(1.5e9), "1.5 GB");
}

TEST(Memory, LimitsThreadsThatEachNeedMuchOfIt) {
  const Job many{.threads = 1024};
  EXPECT_EQ(thread_count(on_threads_that_fit(many, 1000)), 1024U);
  EXPECT_NEAR(static_cast<double>(thread_count(on_threads_that_fit(many, available_memory() / 21))), 10, 3);
  EXPECT_EQ(thread_count(on_threads_that_fit(many, 1e18)), 1U);
}

TEST(TrialProcess, TellsACrashFromAnErrorAndKeepsNoChange) {
  int changed = 0;
  EXPECT_FALSE(crashes_in_trial([&] { changed = 1; }, 10, {}));
  EXPECT_EQ(changed, 0);
  EXPECT_FALSE(crashes_in_trial([] { throw InputError("refused"); }, 10, {}));
  EXPECT_TRUE(crashes_in_trial([] { std::abort(); }, 10, {}));
  const std::stop_source stopper;
  stopper.request_stop();
  EXPECT_THROW((void)crashes_in_trial([] { std::this_thread::sleep_for(std::chrono::hours(1)); }, 10,
                                      {.stop = stopper.get_token()}),
               Cancelled);
}

}  // namespace
}  // namespace nearwalk
