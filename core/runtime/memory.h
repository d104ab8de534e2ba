#pragma once

#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace nearwalk {

/// Bytes that this process can still take: the least of what the system, its control group and its limits leave.
[[nodiscard]] double available_memory();

/// Refuses with an InputError, before anything is allocated, if `what` ("--n 100000000 at --d 64") would not fit.
/// Sizes are doubles so that a product of numbers from a damaged header cannot wrap around.
void require_memory(double bytes, std::string_view what);

/// How many of `wanted` things of this size fit in half of the available memory; at least one, unless none is wanted.
[[nodiscard]] std::size_t how_many_fit(std::size_t wanted, double bytes_each);

/// "1.5 GB"
[[nodiscard]] std::string bytes_in_words(double bytes);

/// Memory aligned to a cache line, and on huge pages when it is large. Release it with std::free.
[[nodiscard]] void* allocate_aligned(std::size_t bytes);

/// Takes memory from allocate_aligned, and leaves new elements uninitialised.
template <class T>
struct BulkAllocator {
  using value_type = T;
  BulkAllocator() = default;
  template <class U>
  explicit BulkAllocator(const BulkAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) { std::free(memory); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BulkAllocator&) const = default;
};

template <class T>
using BulkVector = std::vector<T, BulkAllocator<T>>;

/// Asks for every cache line of a range of memory, without waiting for any. It must be inlined: GCC takes a function
/// that only prefetches for one without effect, and drops the call.
[[gnu::always_inline]] inline void prefetch(const void* first, std::size_t bytes) {
  const char* start = static_cast<const char*>(first);
  for (std::size_t at = 0; at < bytes; at += 64) __builtin_prefetch(start + at);
  __builtin_prefetch(start + bytes - 1);
  asm volatile("");
}

}  // namespace nearwalk
