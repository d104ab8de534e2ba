#include "core/runtime/simd.h"

#include <hwy/targets.h>

namespace nearwalk {
namespace {

Simd detect_simd() {
#if defined(__x86_64__)
  // Some kernels are written with Highway, so a level must have all that Highway means by it.
  const auto targets = hwy::SupportedTargets();
  __builtin_cpu_init();
  if ((targets & HWY_AVX3) != 0) return __builtin_cpu_supports("avx512vnni") ? Simd::avx512_vnni : Simd::avx512;
  if ((targets & HWY_AVX2) != 0) return Simd::avx2;
#endif
  return Simd::portable;
}

}  // namespace

const Simd best_simd = detect_simd();

}  // namespace nearwalk
