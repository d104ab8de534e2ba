// Highway compiles this file once for each instruction set, and choose_kernel() picks one.

#include "core/space/filter_kernels.h"

#include <algorithm>
#include <bit>

#include "core/runtime/simd.h"

// Only the baseline and the levels of Simd are compiled. Lower bits stand for later instruction sets.
#if defined(__x86_64__)
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | (HWY_AVX3 - 1))
#else
#define HWY_COMPILE_ONLY_STATIC
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/space/filter_kernels.cpp"
#include <hwy/foreach_target.h>

// It must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace nearwalk::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using ScoreLanes = hn::CappedTag<float, 16>;
using Scores = hn::Vec<ScoreLanes>;

std::size_t panel_width() { return 2 * hn::Lanes(ScoreLanes()); }

HWY_INLINE void add_products(float coordinate, Scores left, Scores right, Scores& left_sum, Scores& right_sum) {
  const Scores spread = hn::Set(ScoreLanes(), coordinate);
  left_sum = hn::MulAdd(spread, left, left_sum);
  right_sum = hn::MulAdd(spread, right, right_sum);
}

HWY_INLINE std::uint32_t lanes_reaching(Scores scores, Scores floors) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(ScoreLanes(), hn::Ge(scores, floors), bytes);
  return bytes[0] | (std::uint32_t{bytes[1]} << 8);
}

HWY_INLINE void note_hits(const ProductTile& tile, std::size_t point, Scores left, Scores right, FilterHit*& hits) {
  if (point >= tile.point_count) return;
  const ScoreLanes d;
  const std::size_t half = hn::Lanes(d);
  std::uint32_t lanes = lanes_reaching(left, hn::LoadU(d, tile.floors)) |
                        (lanes_reaching(right, hn::LoadU(d, tile.floors + half)) << half);
  for (; lanes != 0; lanes &= lanes - 1) {
    *hits++ = {static_cast<std::uint16_t>(point),
               static_cast<std::uint16_t>(tile.first_query + std::countr_zero(lanes))};
  }
}

// Six points against two vectors of queries: the twelve sums and three operands fill AVX2's sixteen registers.
// The sums never reach memory, which is what a matrix product followed by a selection spends its time on.
FilterHit* product_hits(const ProductTile& tile, FilterHit* hits) {
  const ScoreLanes d;
  const std::size_t half = hn::Lanes(d);
  const std::size_t dim = tile.dim;
  for (std::size_t first = 0; first < tile.point_count; first += 6) {
    const auto row = [&](std::size_t i) { return std::min(first + i, tile.point_count - 1); };
    const float *p0 = tile.points[row(0)], *p1 = tile.points[row(1)], *p2 = tile.points[row(2)];
    const float *p3 = tile.points[row(3)], *p4 = tile.points[row(4)], *p5 = tile.points[row(5)];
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
    note_hits(tile, first, l0, r0, hits);
    note_hits(tile, first + 1, l1, r1, hits);
    note_hits(tile, first + 2, l2, r2, hits);
    note_hits(tile, first + 3, l3, r3, hits);
    note_hits(tile, first + 4, l4, r4, hits);
    note_hits(tile, first + 5, l5, r5, hits);
  }
  return hits;
}

#if HWY_TARGET == HWY_SCALAR

// A vector of one byte cannot hold a table.
FilterHit* grid_hits(const GridTile& tile, FilterHit* hits) {
  for (std::size_t point = 0; point < tile.point_count; ++point) {
    const std::size_t place = point % grid_block_points;
    const std::uint8_t* intervals = tile.intervals + (point - place) * tile.dim + place;
    int sum = 0;
    for (std::size_t j = 0; j < tile.dim; ++j) sum += tile.costs[j * grid_intervals + intervals[j * grid_block_points]];
    if (std::min(sum, 255) <= tile.most) *hits++ = {static_cast<std::uint16_t>(point), tile.query};
  }
  return hits;
}

#else

using CostLanes = hn::CappedTag<std::uint8_t, grid_block_points / 4>;
using Costs = hn::Vec<CostLanes>;

HWY_INLINE Costs add_costs(Costs sums, Costs table, const std::uint8_t* intervals) {
  return hn::SaturatedAdd(sums, hn::TableLookupBytes(table, hn::Load(CostLanes(), intervals)));
}

HWY_INLINE auto at_most(Costs sums, Costs most) { return hn::Eq(hn::Min(sums, most), sums); }

HWY_INLINE void note_hits(const GridTile& tile, std::size_t first, Costs sums, Costs most, FilterHit*& hits) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(CostLanes(), at_most(sums, most), bytes);
  for (auto lanes = std::bit_cast<std::uint64_t>(bytes); lanes != 0; lanes &= lanes - 1) {
    const std::size_t point = first + std::countr_zero(lanes);
    if (point < tile.point_count) *hits++ = {static_cast<std::uint16_t>(point), tile.query};
  }
}

FilterHit* grid_hits(const GridTile& tile, FilterHit* hits) {
  const CostLanes d;
  const std::size_t lanes = hn::Lanes(d);
  const Costs most = hn::Set(d, tile.most);
  const std::uint8_t* const last_table = tile.costs + tile.dim * grid_intervals;
  for (std::size_t first = 0; first < tile.point_count; first += 4 * lanes) {
    const std::size_t place = first % grid_block_points;
    const std::uint8_t* intervals = tile.intervals + (first - place) * tile.dim + place;
    Costs s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
#pragma GCC unroll 8
    for (const std::uint8_t* costs = tile.costs; costs != last_table; costs += grid_intervals) {
      const Costs table = hn::LoadDup128(d, costs);
      s0 = add_costs(s0, table, intervals);
      s1 = add_costs(s1, table, intervals + lanes);
      s2 = add_costs(s2, table, intervals + 2 * lanes);
      s3 = add_costs(s3, table, intervals + 3 * lanes);
      intervals += grid_block_points;
    }
    if (HWY_LIKELY(hn::AllFalse(d, at_most(hn::Min(hn::Min(s0, s1), hn::Min(s2, s3)), most)))) continue;
    note_hits(tile, first, s0, most, hits);
    note_hits(tile, first + lanes, s1, most, hits);
    note_hits(tile, first + 2 * lanes, s2, most, hits);
    note_hits(tile, first + 3 * lanes, s3, most, hits);
  }
  return hits;
}

#endif

}  // namespace nearwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearwalk {

#define NEARWALK_BEST(kernel)                            \
  choose_kernel<decltype(&HWY_STATIC_DISPATCH(kernel))>( \
      {&HWY_STATIC_DISPATCH(kernel), HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel)})

std::size_t product_panel_width() { return NEARWALK_BEST(panel_width)(); }
FilterHit* filter_products(const ProductTile& tile, FilterHit* hits) { return NEARWALK_BEST(product_hits)(tile, hits); }
FilterHit* filter_grid(const GridTile& tile, FilterHit* hits) { return NEARWALK_BEST(grid_hits)(tile, hits); }

}  // namespace nearwalk
#endif
