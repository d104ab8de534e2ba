#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/space/dataset.h"

namespace nearwalk::test {

/// An index that the real library builds, saves and searches.
class LibraryIndex {
 public:
  virtual ~LibraryIndex() = default;
  [[nodiscard]] virtual std::string saved() = 0;
  /// Nearest first, and fewer than `top` if it finds fewer.
  [[nodiscard]] virtual std::vector<std::int64_t> search(Point query, int ef, int top) = 0;
};

struct Recipe {
  int m = 4;
  int ef_construction = 24;
  int seed = 100;
};

/// Both take the points' metric and ids; hnswlib also their deletions.
[[nodiscard]] std::unique_ptr<LibraryIndex> hnswlib_index(const Dataset& points, const Recipe& recipe = {});
/// `wrapper` is "", "IDMap," or "IDMap2,".
[[nodiscard]] std::unique_ptr<LibraryIndex> faiss_index(const Dataset& points, const std::string& wrapper = "");

[[nodiscard]] bool faiss_is_later_than_1_7_3();

/// An empty index of dimension 8 from faiss's index_factory.
[[nodiscard]] std::string faiss_file_of_type(const std::string& description);

/// Normally distributed coordinates.
[[nodiscard]] Dataset gaussian_points(std::size_t count, std::size_t dim, Metric metric, std::int64_t seed);

}  // namespace nearwalk::test
