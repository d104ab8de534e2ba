// Highway compiles this file once for each instruction set, and picks one at run time.

#include "core/space/scan_kernels.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/space/scan_kernels.cpp"
#include <hwy/foreach_target.h>

// It must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace nearwalk::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using ScanLanes = hn::CappedTag<float, 16>;
using Scores = hn::Vec<ScanLanes>;

std::size_t panel_width() { return 2 * hn::Lanes(ScanLanes()); }

HWY_INLINE void add_products(float coordinate, Scores left, Scores right, Scores& left_sum, Scores& right_sum) {
  const Scores spread = hn::Set(ScanLanes(), coordinate);
  left_sum = hn::MulAdd(spread, left, left_sum);
  right_sum = hn::MulAdd(spread, right, right_sum);
}

HWY_INLINE std::uint32_t lanes_reaching(Scores scores, Scores floors) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(ScanLanes(), hn::Ge(scores, floors), bytes);
  return bytes[0] | (std::uint32_t{bytes[1]} << 8);
}

HWY_INLINE void note_hits(const ScanTile& tile, std::size_t point, Scores left, Scores right, ScanHit*& hits) {
  if (point >= tile.point_count) return;
  const ScanLanes d;
  const std::size_t half = hn::Lanes(d);
  std::uint32_t lanes = lanes_reaching(left, hn::LoadU(d, tile.floors)) |
                        (lanes_reaching(right, hn::LoadU(d, tile.floors + half)) << half);
  for (; lanes != 0; lanes &= lanes - 1) {
    *hits++ = {static_cast<std::uint16_t>(point), static_cast<std::uint16_t>(std::countr_zero(lanes))};
  }
}

// Six points against two vectors of queries: the twelve sums and three operands fill AVX2's sixteen registers.
// The sums never reach memory, which is what a matrix product followed by a selection spends its time on.
std::size_t filter_tile(const ScanTile& tile, ScanHit* hits) {
  const ScanLanes d;
  const std::size_t half = hn::Lanes(d);
  const std::size_t dim = tile.dim;
  ScanHit* end = hits;
  for (std::size_t first = 0; first < tile.point_count; first += 6) {
    const auto row = [&](std::size_t i) { return std::min(first + i, tile.point_count - 1); };
    const float *p0 = tile.points + row(0) * dim, *p1 = tile.points + row(1) * dim, *p2 = tile.points + row(2) * dim;
    const float *p3 = tile.points + row(3) * dim, *p4 = tile.points + row(4) * dim, *p5 = tile.points + row(5) * dim;
    Scores l0 = hn::Set(d, tile.biases[row(0)]), r0 = l0, l1 = hn::Set(d, tile.biases[row(1)]), r1 = l1;
    Scores l2 = hn::Set(d, tile.biases[row(2)]), r2 = l2, l3 = hn::Set(d, tile.biases[row(3)]), r3 = l3;
    Scores l4 = hn::Set(d, tile.biases[row(4)]), r4 = l4, l5 = hn::Set(d, tile.biases[row(5)]), r5 = l5;
    const float* queries = tile.panel;
    for (std::size_t j = 0; j < dim; ++j, queries += 2 * half) {
      const Scores left = hn::LoadU(d, queries);
      const Scores right = hn::LoadU(d, queries + half);
      add_products(p0[j], left, right, l0, r0);
      add_products(p1[j], left, right, l1, r1);
      add_products(p2[j], left, right, l2, r2);
      add_products(p3[j], left, right, l3, r3);
      add_products(p4[j], left, right, l4, r4);
      add_products(p5[j], left, right, l5, r5);
    }
    const Scores left = hn::Max(hn::Max(hn::Max(l0, l1), hn::Max(l2, l3)), hn::Max(l4, l5));
    const Scores right = hn::Max(hn::Max(hn::Max(r0, r1), hn::Max(r2, r3)), hn::Max(r4, r5));
    const auto reached =
        hn::Or(hn::Ge(left, hn::LoadU(d, tile.floors)), hn::Ge(right, hn::LoadU(d, tile.floors + half)));
    if (HWY_LIKELY(hn::AllFalse(d, reached))) continue;
    note_hits(tile, first, l0, r0, end);
    note_hits(tile, first + 1, l1, r1, end);
    note_hits(tile, first + 2, l2, r2, end);
    note_hits(tile, first + 3, l3, r3, end);
    note_hits(tile, first + 4, l4, r4, end);
    note_hits(tile, first + 5, l5, r5, end);
  }
  return static_cast<std::size_t>(end - hits);
}

}  // namespace nearwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearwalk {

HWY_EXPORT(panel_width);
HWY_EXPORT(filter_tile);

std::size_t scan_panel_width() { return HWY_DYNAMIC_DISPATCH(panel_width)(); }
std::size_t scan_tile(const ScanTile& tile, ScanHit* hits) { return HWY_DYNAMIC_DISPATCH(filter_tile)(tile, hits); }

}  // namespace nearwalk
#endif
