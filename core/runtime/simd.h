#pragma once

#include <initializer_list>

namespace nearwalk {

// The one place where instructions are chosen for the processor that the program runs on.

/// What this processor has. Every level gives the same bits, and ARM's NEON needs no choosing, so it is `portable`.
enum class Simd { portable, avx2, avx512, avx512_vnni };
extern const Simd best_simd;

/// Of one kernel's versions, listed from `portable` up, the best that `level` can run. Null stands for a missing one.
template <class Kernel>
[[nodiscard]] Kernel choose_kernel(std::initializer_list<Kernel> versions, Simd level = best_simd) {
  Kernel best = nullptr;
  for (int at = 0; const Kernel version : versions) {
    if (at++ <= static_cast<int>(level) && version != nullptr) best = version;
  }
  return best;
}

#if defined(__x86_64__)
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] auto compiled_for_avx2(const Loop& loop) {
  return loop();
}
#endif

/// Runs a loop that is written once, in plain C++, as compiled for this processor.
template <class Loop>
[[gnu::always_inline]] inline auto vectorised(const Loop& loop) {
#if defined(__x86_64__)
  if (best_simd >= Simd::avx2) return compiled_for_avx2(loop);
#endif
  return loop();
}

}  // namespace nearwalk
