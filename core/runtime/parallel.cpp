#include "core/runtime/job.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "core/runtime/memory.h"

namespace nearwalk {
namespace {

thread_local bool inside_parallel_loop = false;

/// Threads that wait for one thread's loops. They inherit its priority, so background work stays in the background.
class ThreadPool {
 public:
  ThreadPool() = default;
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
    wanted_.notify_all();
  }

  /// The calling thread's. After a fork the threads are gone, so the child abandons the pool that it inherited.
  static ThreadPool& own() {
    const auto close = [](ThreadPool* pool) {
      if (pool->process_ == getpid()) delete pool;
    };
    thread_local std::unique_ptr<ThreadPool, decltype(close)> pool;
    if (!pool || pool->process_ != getpid()) pool.reset(new ThreadPool);
    return *pool;
  }

  /// Calls work(0) here, and work(1) … work(threads − 1) on those threads that wake before it has returned.
  void run(std::size_t threads, const std::function<void(std::size_t)>& work) {
    std::unique_lock lock(mutex_);
    try {
      while (threads_.size() + 1 < threads) threads_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      threads = threads_.size() + 1;  // The system allows no more.
    }
    work_ = &work;
    places_ = threads - 1;
    lock.unlock();
    wanted_.notify_all();
    work(0);
    lock.lock();
    places_ = 0;
    finished_.wait(lock, [&] { return busy_ == 0; });
  }

 private:
  void serve() {
    for (std::unique_lock lock(mutex_);;) {
      wanted_.wait(lock, [&] { return places_ > 0 || closing_; });
      if (closing_) return;
      const std::size_t place = places_--;
      ++busy_;
      lock.unlock();
      (*work_)(place);
      lock.lock();
      if (--busy_ == 0) finished_.notify_one();
    }
  }

  pid_t process_ = getpid();
  std::mutex mutex_;
  std::condition_variable wanted_;
  std::condition_variable finished_;
  const std::function<void(std::size_t)>* work_ = nullptr;
  std::size_t places_ = 0;
  std::size_t busy_ = 0;
  bool closing_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace

std::size_t thread_count(const Job& job) {
  if (inside_parallel_loop) return 1;
  if (job.threads > 0) return static_cast<std::size_t>(job.threads);
  // A batch system hands out fewer cores than the machine has.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<std::size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

Job on_threads_that_fit(Job job, double bytes_a_thread) {
  job.threads = static_cast<int>(how_many_fit(thread_count(job), bytes_a_thread));
  return job;
}

void parallel_for(std::size_t count, std::size_t grain, const Job& job, const RangeBody& body) {
  grain = std::max<std::size_t>(grain, 1);
  const std::size_t threads = std::min(thread_count(job), (count + grain - 1) / grain);
  std::atomic<std::size_t> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;

  const auto work = [&](std::size_t thread) {
    const bool was_inside = std::exchange(inside_parallel_loop, inside_parallel_loop || threads > 1);
    try {
      for (std::size_t begin = next.fetch_add(grain); begin < count; begin = next.fetch_add(grain)) {
        job.check();
        body(begin, std::min(count, begin + grain), thread);
      }
    } catch (...) {
      next = count;
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
    inside_parallel_loop = was_inside;
  };

  static const std::size_t most_kept = std::max(4U, std::thread::hardware_concurrency());
  if (threads <= 1) {
    work(0);
  } else if (threads <= most_kept) {
    ThreadPool::own().run(threads, work);
  } else {
    ThreadPool().run(threads, work);  // Far more threads than cores would keep their stacks for nothing.
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace nearwalk
