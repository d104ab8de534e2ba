#pragma once

#include <cstddef>

namespace nearwalk {

/// Asks for every cache line of a range of memory, without waiting for any. It must be inlined: GCC takes a function
/// that only prefetches for one without effect, and drops the call.
[[gnu::always_inline]] inline void prefetch(const void* first, std::size_t bytes) {
  const char* start = static_cast<const char*>(first);
  for (std::size_t at = 0; at < bytes; at += 64) __builtin_prefetch(start + at);
  __builtin_prefetch(start + bytes - 1);
  asm volatile("");
}

}  // namespace nearwalk
