#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wpsabi"
#endif
#include <simde/x86/avx512/setzero.h>
// SIMDe 0.7.4 needs that one first.
#include <simde/x86/avx512/add.h>
#include <simde/x86/avx512/cast.h>
#include <simde/x86/avx512/cvt.h>
#include <simde/x86/avx512/dpbusd.h>
#include <simde/x86/avx512/extract.h>
#include <simde/x86/avx512/insert.h>
#include <simde/x86/avx512/loadu.h>
#include <simde/x86/avx512/madd.h>
#include <simde/x86/avx512/set1.h>
#include <simde/x86/avx512/sub.h>
#include <simde/x86/avx512/xor.h>

// Its alias for this one has the wrong parameters.
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

#define NEARWALK_AVX512
#define NEARWALK_VNNI
#include "core/reduce/avx512_dots.h"

namespace nearwalk {

std::vector<CodeKernels> emulated_kernels() { return {{.dots = avx512_dots}, {.dots = vnni_dots}}; }

}  // namespace nearwalk
