#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/search/beam.h"
#include "core/search/stored_ground.h"

namespace nearwalk {

/// The last step of a search, from its beam to its answers. It keeps its memory from one query to the next.
class Ranking {
 public:
  /// Takes the nodes of the beam that may be answers.
  void take(const Beam& beam) {
    ranked_.clear();
    reranked_ = false;
    for (const Beam::Entry& entry : beam.entries()) {
      if (entry.counts) ranked_.push_back({entry.key, entry.node});
    }
  }

  /// Orders them by their true keys, after a walk that saw only mapped points or codes.
  void rerank(const Dataset& points, Point query) {
    nodes_.resize(ranked_.size());
    keys_.resize(ranked_.size());
    std::ranges::transform(ranked_, nodes_.begin(), &Neighbour::node);
    measure_ahead(points, query, nodes_, keys_.data());
    for (std::size_t i = 0; i < ranked_.size(); ++i) ranked_[i].key = keys_[i];
    std::ranges::sort(ranked_);
    reranked_ = true;
  }

  /// Empty unless they were.
  [[nodiscard]] std::span<const Neighbour> reranked() const {
    return std::span(ranked_).first(reranked_ ? ranked_.size() : 0);
  }

  void best(std::size_t count, std::vector<Neighbour>& answers) const {
    answers.assign(ranked_.data(), ranked_.data() + std::min(count, ranked_.size()));
  }

 private:
  std::vector<Neighbour> ranked_;
  std::vector<NodeId> nodes_;
  std::vector<float> keys_;
  bool reranked_ = false;
};

}  // namespace nearwalk
