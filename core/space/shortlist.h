#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include "core/space/metric.h"

namespace nearwalk {

/// What an exact search is after: the first `count` of the points whose key is at most `key`.
struct Wanted {
  std::size_t count = std::numeric_limits<std::size_t>::max();
  float key = std::numeric_limits<float>::infinity();
};

/// The order of Neighbour, in a form that compiles to fewer branches than its three-way comparison.
inline constexpr auto comes_before = [](const Neighbour& a, const Neighbour& b) {
  return a.key < b.key || (a.key == b.key && a.node < b.node);
};

/// Keeps what is wanted of the neighbours offered to it. It lets them pile up and culls them now and then,
/// which for long lists is several times cheaper than a heap.
class Shortlist {
 public:
  explicit Shortlist(Wanted wanted) : count_(wanted.count), last_{wanted.key, std::numeric_limits<NodeId>::max()} {}

  /// No neighbour with a greater key will be kept.
  [[nodiscard]] float bound() const { return last_.key; }

  void offer(Neighbour candidate) {
    if (!comes_before(candidate, last_)) return;
    kept_.push_back(candidate);
    if (kept_.size() / 2 >= count_) cull();
  }

  /// Brings the bound up to date.
  void settle() {
    if (kept_.size() >= count_) cull();
  }

  /// Nearest first.
  [[nodiscard]] std::vector<Neighbour> take() {
    if (kept_.size() > count_) cull();
    std::sort(kept_.begin(), kept_.end(), comes_before);
    return std::move(kept_);
  }

 private:
  void cull() {
    std::nth_element(kept_.begin(), kept_.begin() + static_cast<std::ptrdiff_t>(count_ - 1), kept_.end(), comes_before);
    kept_.resize(count_);
    last_ = kept_.back();
  }

  std::size_t count_;  ///< At least 1.
  Neighbour last_;
  std::vector<Neighbour> kept_;
};

}  // namespace nearwalk
