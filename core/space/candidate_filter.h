#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/runtime/job.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// A point of a tile that may be within a query's bound.
struct FilterHit {
  std::uint16_t point;
  std::uint16_t query;
  std::uint16_t score = 0;  ///< From a filter that scores: it grows with the distance.
};

/// A cheap test that rules out most of the points beyond a query's bound, and never one within it.
/// The points must outlive it.
class CandidateFilter {
 public:
  /// Some queries as the filter needs them. Their bounds begin infinite.
  class Queries {
   public:
    virtual ~Queries() = default;
    virtual void set_bound(std::size_t query, float key) = 0;
    /// Writes the hits among the tile's points, and returns their end.
    virtual FilterHit* candidates(std::size_t tile, FilterHit* hits) = 0;
    /// The greatest score of a point within the query's bound.
    [[nodiscard]] virtual std::uint16_t most_score(std::size_t /*query*/) const { return 0; }
  };

  virtual ~CandidateFilter() = default;
  /// Scores follow distances up to this key, and beyond it may be anything. 0 for a filter that gives none.
  [[nodiscard]] virtual float scores_up_to() const { return 0; }
  [[nodiscard]] bool scores() const { return scores_up_to() > 0; }

  /// Tile t holds the points from t times this.
  [[nodiscard]] virtual std::size_t tile_points() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Queries> load(std::span<const Point> queries) const = 0;
};

/// By inner products, with a query in each SIMD lane and a margin for rounding. For any metric and dimension.
[[nodiscard]] std::unique_ptr<CandidateFilter> product_filter(const Dataset& points, const Job& job);

/// By the distance to a point's cell in a grid of 16 intervals a coordinate, looked up for many points at once by byte
/// shuffles: the VA-file of Weber, Schek and Blott (1998), scanned as André, Kermarrec and Le Scouarnec (2015) scan
/// their codes. For a Euclidean key in a few tens of coordinates, where it is several times quicker than products.
[[nodiscard]] std::unique_ptr<CandidateFilter> grid_filter(const Dataset& points, const Job& job);

/// By the distance between points rounded to bytes, in their own coordinates or along their principal axes, under a
/// bound that allows for the rounding. It scores its hits. For a Euclidean key. Null if a trial on a sample shows that
/// product_filter() would be quicker, or if the processor or the memory is not up to it.
[[nodiscard]] std::unique_ptr<CandidateFilter> byte_filter(const Dataset& points, const Job& job);

}  // namespace nearwalk
