#pragma once

#include <cstddef>
#include <cstdint>

#include "core/space/candidate_filter.h"

namespace nearwalk {

/// Some consecutive points, and a panel of queries laid out with one in each SIMD lane.
struct ProductTile {
  const float* const* points;
  const float* biases;  ///< One a point.
  std::size_t point_count;
  std::size_t dim;
  const float* panel;       ///< Coordinate j of lane l is panel[j · width + l].
  const float* floors;      ///< One a lane.
  std::size_t first_query;  ///< The one in lane 0.
};

/// How many queries a panel holds on this processor.
[[nodiscard]] std::size_t product_panel_width();

/// Writes the pairs for which ⟨point, query⟩ + bias ≥ floor, and returns their end.
[[nodiscard]] FilterHit* filter_products(const ProductTile& tile, FilterHit* hits);

inline constexpr std::size_t grid_intervals = 16;
inline constexpr std::size_t grid_block_points = 128;

/// Some consecutive points as intervals of a grid, and one query.
struct GridTile {
  const std::uint8_t* intervals;  ///< By block of grid_block_points, then by coordinate, then by point.
  std::size_t point_count;
  std::size_t dim;
  const std::uint8_t* costs;  ///< By coordinate, then by interval.
  std::uint8_t most;
  std::uint16_t query;
};

/// Writes the points whose costs add up to `most` or less, with sums held at 255, and returns their end.
[[nodiscard]] FilterHit* filter_grid(const GridTile& tile, FilterHit* hits);

}  // namespace nearwalk
