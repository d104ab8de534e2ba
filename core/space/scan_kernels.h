#pragma once

#include <cstddef>
#include <cstdint>

namespace nearwalk {

/// Some consecutive points, and a panel of queries laid out with one in each SIMD lane.
struct ScanTile {
  const float* points;
  const float* biases;  ///< One a point.
  std::size_t point_count;
  std::size_t dim;
  const float* panel;   ///< Coordinate j of lane l is panel[j · width + l].
  const float* floors;  ///< One a lane.
};

struct ScanHit {
  std::uint16_t point;
  std::uint16_t lane;
};

/// How many queries a panel holds on this processor.
[[nodiscard]] std::size_t scan_panel_width();

/// Writes the pairs for which ⟨point, query⟩ + bias ≥ floor, and returns how many there are.
[[nodiscard]] std::size_t scan_tile(const ScanTile& tile, ScanHit* hits);

}  // namespace nearwalk
